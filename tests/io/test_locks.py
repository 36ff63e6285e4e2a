"""A job beside notebooks and other jobs, on a local disk, on a mock of NFS, and without locks."""

import fcntl
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from neighbours import Notebook, kill, known_run, times_of
from support import ENVIRONMENT, cli, command, execute, simulate, start, wait_for

import ddsnes
from ddsnes.io.locks import is_locked


@pytest.fixture(scope="module")
def nfs(tmp_path_factory):
    library = tmp_path_factory.mktemp("nfs") / "nfs.so"
    source = Path(__file__).with_name("flock_as_on_nfs.c")
    execute(["cc", "-shared", "-fPIC", "-o", library, source, "-ldl"])
    return {"LD_PRELOAD": str(library)}


@pytest.fixture
def result():
    return simulate(f"{known_run()} -t_end 3 -output_every 1 -output run.h5")


def assert_whole(last):
    with h5py.File("run.h5") as file:
        np.testing.assert_array_equal(times_of(file["u"][:]), np.arange(last + 1))


def test_restart_waits_until_a_writer_has_closed_the_file(result):
    with h5py.File("run.h5", "a") as file:
        file.attrs["note"] = "mine"
        with pytest.raises(ddsnes.InputError, match="has run.h5 open for writing. Close it"):
            simulate("-restart run.h5 -t_end 9")
    simulate("-restart run.h5 -t_end 9")
    assert_whole(9)


def test_writer_that_takes_no_lock_is_left_with_the_old_file(result):
    with Notebook(HDF5_USE_FILE_LOCKING="FALSE") as notebook:
        assert notebook("a")
        with pytest.warns(UserWarning, match="goes on in a copy"):
            simulate("-restart run.h5 -t_end 9")
        assert notebook("note") and notebook("close")
    assert_whole(9)


def test_overwrite_is_not_undone_by_a_writer_of_the_old_file(result):
    with h5py.File("run.h5", "a"):
        simulate(f"{result.options} -t_end 9 -output run.h5 -overwrite")
    assert_whole(9)


def test_renamed_file_of_a_running_job_is_still_refused(result):
    job = start("-restart run.h5 -t_end 1e7")
    try:
        wait_for(lambda: len(result.t) > 4)
        Path("run.h5").rename("other.h5")
        with pytest.raises(ddsnes.InputError, match="another job is writing other.h5"):
            simulate("-restart other.h5")
    finally:
        kill(job)


def test_job_of_release_0_1_bars_ours(result):
    with Path("run.h5").open("r+b") as file:
        fcntl.lockf(file, fcntl.LOCK_EX)  # conflicts as that release's lock does
        assert "another job" in cli("-restart run.h5 -t_end 9", status=2).stderr


def test_on_nfs_readers_bar_no_job_and_a_job_bars_all_writers(result, nfs):
    with Notebook(**nfs) as reader, Notebook(**nfs) as other:
        assert reader("r")
        with Path("run.h5").open("r+b") as file, pytest.raises(BlockingIOError):
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)  # the mock is in force
        assert is_locked(Path("run.h5")) is False
        job = subprocess.Popen(
            command("-restart run.h5 -t_end 1e7 -output_every 1000000"), env=ENVIRONMENT | nfs
        )
        try:
            wait_for(lambda: result.status == "running")
            assert is_locked(Path("run.h5"))
            second = cli("-restart run.h5 -t_end 9", status=2, env=ENVIRONMENT | nfs)
            assert "another job is writing" in second.stderr
            assert reader("close")
            wait_for(lambda: other("r"))
            assert other("close")
            assert not other("a")
        finally:
            kill(job)
        assert other("a")
        assert (
            "open for writing"
            in cli("-restart run.h5 -t_end 9", status=2, env=ENVIRONMENT | nfs).stderr
        )


def test_file_system_without_locks_is_named(result, nfs):
    done = cli("-restart run.h5 -t_end 9", env=ENVIRONMENT | nfs | {"NO_LOCKS": "1"})
    assert done.stderr.count("warning: the file system of run.h5 has no locks") == 1
    assert_whole(9)


def run_beside(intrude):
    """The known run, with an intrusion during its third step."""
    pending = [intrude]

    def source(x, t, u):
        if t > 2 and pending:
            pending.pop()()
        return 1 + x[0] + 2 * x[1]

    problem = ddsnes.Problem(phi=lambda u: 0 * u, domain=(0, 1), initial=1.0, source=source)
    ddsnes.solve(problem, cells=(6, 9), dt=1, t_end=9, output_every=1, output="run.h5")


@pytest.mark.parametrize("orders", [["a"], ["a", "note", "close"]])
def test_writer_without_a_lock_ends_the_job_before_any_harm(orders):
    with Notebook(HDF5_USE_FILE_LOCKING="FALSE") as notebook:
        with pytest.raises(ddsnes.InputError, match="opened it for writing, without a lock"):
            run_beside(lambda: [notebook(order) for order in orders])
        notebook("close")
    assert_whole(2)


def test_job_whose_file_is_deleted_does_not_claim_success():
    with pytest.raises(ddsnes.InputError, match="run.h5: it has been deleted or replaced.$"):
        run_beside(Path("run.h5").unlink)
