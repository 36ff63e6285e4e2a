"""What must be known before PETSc starts."""

import gc
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

# PETSc reads some options, such as -log_view, only as it starts. The command line puts them here.
petsc_arguments: list[str] = []
is_command = False  # and not a Python program, which may have options of its own
started = time.monotonic()
FABRIC = Path("/sys/class/infiniband")


def without_networks(environment: Mapping[str, str]) -> dict[str, str]:
    """Variables that spare Open MPI a quarter of a second of looking for networks.

    A lone process needs none. Nor do the command's ranks on one machine, but a cluster's node, and
    a user who has chosen a transport, keep their own settings.
    """
    if not any(name.startswith(("OMPI_COMM_", "PMI", "SLURM_")) for name in environment):
        lone = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1"}
        return {name: value for name, value in lone.items() if name not in environment}
    local, size = (environment.get(f"OMPI_COMM_WORLD_{n}") for n in ("LOCAL_SIZE", "SIZE"))
    chosen = ("OMPI_MCA_pml", "OMPI_MCA_btl", "OMPI_MCA_mtl", "SLURM_")
    if not (is_command and size and local == size) or any(
        n.startswith(chosen) for n in environment
    ):
        return {}
    return {} if any(FABRIC.glob("*")) else {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader"}


@contextmanager
def lasting_imports() -> Iterator[None]:
    """Modules stay until the command ends, so the garbage collector need never look at them."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
