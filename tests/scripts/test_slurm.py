"""The job script, against stand-ins for srun and scontrol."""

import os
import signal
import subprocess
from pathlib import Path

import pytest
from support import BIN, ENVIRONMENT, ROOT, cli, execute, wait_for

import ddsnes

JOB = ["bash", ROOT / "scripts/job.slurm", "run.h5", "-cells", "40"]


@pytest.fixture
def slurm(tmp_path):
    for name, body in (("srun", 'exec "$@"'), ("scontrol", 'echo "$@" >>requeued')):
        Path(name).write_text(f"#!/bin/sh\n{body}\n")
        Path(name).chmod(0o755)
    path = f"{tmp_path}:{ENVIRONMENT['PATH']}"
    return ENVIRONMENT | {"PATH": path, "DDSNES": str(BIN / "ddsnes"), "SLURM_JOB_ID": "7"}


def test_warning_signal_requeues_and_the_next_job_goes_on(slurm):
    job = subprocess.Popen([*JOB, "-dt", "1e-4", "-t_end", "1e4"], env=slurm)
    wait_for(Path("run.h5").exists)
    job.send_signal(signal.SIGUSR1)
    assert job.wait(60) == 0
    assert Path("requeued").read_text() == "requeue 7\n"
    reached = ddsnes.Result("run.h5").t[-1]
    execute([*JOB, "-t_end", str(reached + 0.01)], env=slurm)
    result = ddsnes.Result("run.h5")
    assert (result.status, len(result["steps/t"])) == ("finished", round(reached / 1e-4) + 100)
    assert Path("requeued").read_text() == "requeue 7\n"


def test_failure_is_not_requeued(slurm):
    execute([*JOB, "-snes_max_it", "1"], status=3, env=slurm)
    assert not Path("requeued").exists()


def test_array_sweeps_a_parameter(slurm):
    array = slurm | {"SWEEP": "-pme_m 2 4", "SLURM_ARRAY_JOB_ID": "7"}
    execute(JOB, env=array | {"SLURM_ARRAY_TASK_ID": "1"})
    assert "-pme_m 4" in ddsnes.Result("run-1.h5").options
    assert "no value for task 2" in execute(JOB, 2, env=array | {"SLURM_ARRAY_TASK_ID": "2"}).stderr


def test_overwrite_starts_afresh_on_submission_but_not_on_a_requeue(slurm):
    execute(JOB, env=slurm)
    execute([*JOB, "-dt", "0.25", "-overwrite"], env=slurm)
    result = ddsnes.Result("run.h5")
    assert result["steps/dt"].tolist() == [0.25] * 4
    requeued = slurm | {"SLURM_RESTART_COUNT": "1"}
    execute([*JOB, "-dt", "0.25", "-t_end", "1.5", "-overwrite"], env=requeued)
    assert result["runs/first_step"].tolist() == [1, 5]


def test_separate_copies_are_refused_unless_a_script_starts_them():
    step = ENVIRONMENT | {"SLURM_STEP_NUM_TASKS": "2", "SLURM_PROCID": "0"}
    errors = cli("-cells 20 -output run.h5", status=2, env=step).stderr
    assert "srun started 2 separate copies" in errors
    assert errors.count("--mpi=pmix") == 1
    assert not Path("run.h5").exists()
    errors = cli("-cells 20", env=step | {"SLURM_TASK_PID": str(os.getpid())}).stderr
    assert "warning: srun started 2 separate copies" in errors
