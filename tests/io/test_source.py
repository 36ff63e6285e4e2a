"""Result beside a job that commits all the time, and where solving is impossible."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from neighbours import kill, known_run, times_of
from support import ROOT, execute, simulate, start, wait_for

import ddsnes
from ddsnes.io import layout, source


def test_running_job_shows_only_committed_states():
    result = simulate(f"{known_run()} -t_end 1 -output_every 1 -output run.h5")
    job = start("-restart run.h5 -t_end 1e7")
    try:
        wait_for(lambda: len(result.t) > 2)
        times = [times_of(result["u", -1]) for _ in range(300)]
        every = times_of(result["u"])
    finally:
        kill(job)
    assert times == sorted(times)
    assert times[0] < times[-1]
    np.testing.assert_array_equal(every, np.arange(len(every)))


@pytest.mark.parametrize(
    "index",
    [
        (),
        np.s_[3:-2:3,],
        np.s_[..., 2],
        np.s_[..., 1, 2],
        np.s_[..., :, 1, 2],
        np.s_[[1, 2, 9], 4],
        np.s_[:, [0, 5]],
    ],
)
def test_long_reading_in_pieces_equals_the_whole(index, monkeypatch):
    result = simulate(f"{known_run()} -t_end 20 -output_every 1")
    whole, holds = result["u"], iter([True, False, False, True, False, *[True] * 20])
    monkeypatch.setattr(source, "QUICK_TRIES", 0)
    monkeypatch.setattr(source._Noted, "still_holds", lambda self, failed: next(holds))
    np.testing.assert_array_equal(result[("u", *index)], whole[index])


@pytest.mark.parametrize("name", ["t", "u", "steps/t"])
def test_no_part_of_a_reading_grows_with_the_run(name, monkeypatch):
    """Commits come so fast that they overtake any reading of many blocks."""
    monkeypatch.setattr(layout, "COLUMN_CHUNK", 16)
    result = simulate(f"{known_run()} -t_end 500 -output_every 1")
    whole, counts = result[name], []
    monkeypatch.setattr(source, "PATIENCE", 1)
    monkeypatch.setattr(
        source._Noted, "still_holds", lambda s, failed: not counts.append(s._blocks)
    )
    result[name, -1]
    most = len(counts[-1]) + 10
    monkeypatch.setattr(source._Noted, "still_holds", lambda s, failed: len(s._blocks) < most)
    np.testing.assert_array_equal(result[name], whole)


def test_reading_needs_nothing_that_windows_lacks():
    simulate("-cells 20 -output run.h5")
    program = """
import os, sys, h5py, subprocess
sys.platform, sys.modules["fcntl"] = "win32", None
del os.pread, os.pwrite, os.O_NOFOLLOW, os.fchmod
import signal; del signal.SIGUSR1
from ddsnes.cli.main import main
sys.exit(main(["info", "run.h5"]))
"""
    assert "finished" in execute([sys.executable, "-c", program]).stdout


def test_install_without_a_compiler_reads_and_says_how_to_solve():
    simulate("-cells 20 -output run.h5")
    shutil.copytree(ROOT / "ddsnes", "ddsnes", ignore=shutil.ignore_patterns("*.so"))
    command = [sys.executable, "-m", "ddsnes"]
    assert "finished" in execute([*command, "info", "run.h5"]).stdout
    errors = execute([*command, "-cells", "20"], status=2).stderr
    assert "Install a C compiler" in errors
    assert "Traceback" not in errors


def test_damaged_file_is_not_waited_for():
    simulate("-cells 20 -output run.h5")
    Path("run.h5").write_bytes(Path("run.h5").read_bytes().replace(b"TREE\x01", b"tree\x01"))
    with pytest.raises(ddsnes.InputError, match="run.h5 is damaged"):
        ddsnes.Result("run.h5")["u"]
