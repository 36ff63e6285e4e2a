"""Names the cure when Slurm's srun starts ddsnes without the plugin that its MPI needs."""

import os
import subprocess
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from .errors import InputError

CURE = (
    "Give srun --mpi=pmix for Open MPI or --mpi=pmi2 for MPICH (srun --mpi=list shows the "
    "choices), or set SLURM_MPI_TYPE to that, or use mpiexec."
)


def _tasks() -> str | None:
    """How many tasks srun has started, unless an mpiexec stands between it and us."""
    by_mpiexec = "OMPI_COMM_WORLD_SIZE" in os.environ or "MPI_LOCALNRANKS" in os.environ
    return None if by_mpiexec else os.environ.get("SLURM_STEP_NUM_TASKS")


@contextmanager
def advice_if_mpi_aborts() -> Iterator[None]:
    """Around MPI's start. Open MPI ends the process there, so a shell has the last word."""
    if not _tasks() or "PMIX_RANK" in os.environ or os.environ.get("SLURM_PROCID") != "0":
        yield
        return
    advice = f"ddsnes: MPI could not start under srun. {CURE}"
    words = ["/bin/sh", "-c", 'read -r started || echo "$0" >&2', advice]
    with subprocess.Popen(words, stdin=subprocess.PIPE) as shell:
        try:
            yield
        finally:
            shell.communicate(b"\n")


def require_ranks(size: int, strict: bool) -> None:
    """Other MPIs start, and each task takes itself for a world of `size` 1.

    That may be meant if a script of the user's stands between, or without `strict`.
    """
    if (tasks := _tasks()) in (None, "1") or size > 1:
        return
    message = (
        f"srun started {tasks} separate copies, and not {tasks} ranks of one run. {CURE} "
        "If separate runs are meant, unset SLURM_STEP_NUM_TASKS in each task."
    )
    if strict and os.environ.get("SLURM_TASK_PID", str(os.getpid())) == str(os.getpid()):
        raise InputError(message)
    warnings.warn(message, stacklevel=2)
