"""Open MPI's search for networks is skipped only where no network can be needed."""

import pytest

from ddsnes import launch

ONE_MACHINE = {"OMPI_COMM_WORLD_SIZE": "2", "OMPI_COMM_WORLD_LOCAL_SIZE": "2"}


@pytest.fixture
def command(monkeypatch, tmp_path):
    """The command, on a machine whose fabric has the devices in the folder returned."""
    monkeypatch.setattr(launch, "is_command", True)
    monkeypatch.setattr(launch, "FABRIC", tmp_path)
    return tmp_path


def test_ranks_on_one_machine_share_memory(command):
    assert launch.without_networks(ONE_MACHINE)["OMPI_MCA_btl"] == "self,vader"
    (command / "mlx5_0").mkdir()
    assert launch.without_networks(ONE_MACHINE) == {}


@pytest.mark.parametrize(
    "other",
    [
        {"OMPI_COMM_WORLD_SIZE": "4"},
        {"SLURM_JOB_ID": "7"},
        {"OMPI_MCA_btl": "self,tcp"},
        {"OMPI_MCA_pml": "ucx"},
    ],
)
def test_clusters_and_chosen_transports_are_left_alone(command, other):
    assert launch.without_networks(ONE_MACHINE | other) == {}


def test_a_program_may_spawn_and_keeps_its_networks(command, monkeypatch):
    monkeypatch.setattr(launch, "is_command", False)
    assert launch.without_networks(ONE_MACHINE) == {}


def test_a_lone_process_keeps_what_the_user_set():
    assert "OMPI_MCA_pml" in launch.without_networks({})
    assert "OMPI_MCA_pml" not in launch.without_networks({"OMPI_MCA_pml": "ucx"})
