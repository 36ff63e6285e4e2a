import fcntl

import pytest
import support  # noqa: F401 - it must copy the environment before MPI starts


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def share_of_the_cores(request, tmp_path_factory):
    """Tests marked `alone` wait for the others: a rank that shares its core slows each message."""
    if not hasattr(request.config, "workerinput"):
        yield
        return
    folder = tmp_path_factory.getbasetemp().parent
    alone = request.node.get_closest_marker("alone")
    with (folder / "queue").open("w") as queue, (folder / "cores").open("w") as cores:
        fcntl.flock(queue, fcntl.LOCK_EX)
        fcntl.flock(cores, fcntl.LOCK_EX if alone else fcntl.LOCK_SH)
        fcntl.flock(queue, fcntl.LOCK_UN)
        yield
        fcntl.flock(cores, fcntl.LOCK_UN)
