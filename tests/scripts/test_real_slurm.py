"""The job script under a real Slurm, if one is installed. See with_slurm."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import BIN, ENVIRONMENT, ROOT, execute, wait_for

import ddsnes

PLUGIN = {"SLURM_MPI_TYPE": "pmix"}


def submit(line, flags="", **variables):
    words = [
        "sbatch",
        "--parsable",
        "-n2",
        *flags.split(),
        ROOT / "scripts/job.slurm",
        *line.split(),
    ]
    environment = ENVIRONMENT | {"DDSNES": str(BIN / "ddsnes")} | variables
    return execute(words, env=environment).stdout.strip()


def ask(job, field):
    return execute(["squeue", "-h", "-t", "all", "-j", job, "-O", field]).stdout.split()


def outcomes(job):
    wait_for(lambda: set(ask(job, "State")) <= {"COMPLETED", "FAILED", "TIMEOUT"}, 180)
    return set(ask(job, "State"))


def stop_and_requeue():
    """Slurm looks at the limits every 30 s, and signals at the first look, since 300 s > 2 min."""
    job = submit("run.h5 -cells 40,40 -dt 1e-5 -t_end 1e4 -overwrite", "--time=2", **PLUGIN)
    for count in ("1", "2"):
        wait_for(lambda: ask(job, "RestartCnt") == [count], 120)  # noqa: B023
        wait_for(lambda: ask(job, "State") == ["PENDING"])
        assert ddsnes.Result("run.h5").status == "stopped"
    execute(["scancel", job])
    result = ddsnes.Result("run.h5")
    assert result["runs/ranks"].tolist() == [2, 2]
    assert Path(f"slurm-{job}.out").read_text().count("stopped by SIGUSR1") == 2
    count = len(result["steps/t"]) + 10
    assert outcomes(submit(f"run.h5 -t_end {count * 1e-5}", **PLUGIN)) == {"COMPLETED"}
    assert result.status == "finished"
    np.testing.assert_allclose(result["steps/t"], 1e-5 * np.arange(1, count + 1), rtol=1e-9)


def array_and_overwrite():
    for dt in (0.1, 0.25):
        line = f"sweep.h5 -cells 20,20 -dt {dt} -overwrite"
        assert outcomes(submit(line, "--array=0-1", SWEEP="-pme_m 2 4", **PLUGIN)) == {"COMPLETED"}
        for task, m in enumerate((2, 4)):
            result = ddsnes.Result(f"sweep-{task}.h5")
            assert f"-pme_m {m}" in result.options
            assert result["runs/ranks"].tolist() == [2]
            np.testing.assert_allclose(result["steps/dt"], dt)


def no_plugin():
    job = submit("copies.h5 -cells 20")
    assert outcomes(job) == {"FAILED"}
    assert "Give srun --mpi=pmix" in Path(f"slurm-{job}.out").read_text()
    assert not Path("copies.h5").exists()


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("slurmctld") or os.geteuid(), reason="needs Slurm, and root")
@pytest.mark.parametrize("case", [stop_and_requeue, array_and_overwrite, no_plugin])
def test_under_slurm(case):
    if subprocess.run(["unshare", "--net", "true"]).returncode:
        pytest.skip("needs a network namespace")
    call = [sys.executable, ROOT / "tests/support.py", __file__, case.__name__, "[]"]
    execute([ROOT / "tests/scripts/with_slurm", *call], timeout=600)
