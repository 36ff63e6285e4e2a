"""Ends a run that was not closed in good order."""

import warnings
from contextlib import ExitStack

from ..errors import SolverError, Stopped
from ..lifetime import never_free
from ..parallel import Comm, shared_text
from ..petsc import MPI
from .keeper import Keeper


def is_on_all_ranks(error: BaseException) -> bool:
    """After any other error, the other ranks may not be there to commit."""
    return isinstance(error, SolverError | Stopped) or shared_text(error) is not None


def abandon(keeper: Keeper, cleanup: ExitStack) -> None:
    """Let go of the file on this rank alone. To free PETSc's objects would wait for the others."""
    if keeper.recorder is not None:
        keeper.recorder.archive.close()
    never_free(cleanup)


def drop(comm: Comm, keeper: Keeper, cleanup: ExitStack) -> None:
    """For a run that was never closed. Several ranks need not drop theirs at the same time."""
    if MPI.Is_finalized():
        return
    if comm.size == 1:
        with cleanup:
            keeper.close()
        return
    abandon(keeper, cleanup)
    if comm.rank == 0 and keeper.name and keeper.is_unfinished:
        text = f"the simulation was not closed, so {keeper.name} lacks its last steps. Use `with`."
        warnings.warn(text, stacklevel=2)
