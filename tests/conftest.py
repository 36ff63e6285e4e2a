import pytest
import support  # noqa: F401 - it must copy the environment before MPI starts


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
