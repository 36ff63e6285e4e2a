"""Ends a run that was not closed in good order."""

import atexit
import sys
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
    atexit.register(_abort_after_own_error)


def _abort_after_own_error() -> None:
    """A program that dies of an error on one rank would wait in PETSc's exit for the others."""
    error = getattr(sys, "last_value", None)  # set once Python has printed the traceback
    if not (error is None or is_on_all_ranks(error) or hasattr(sys, "ps1") or MPI.Is_finalized()):
        sys.stdout.flush()
        sys.stderr.flush()
        MPI.COMM_WORLD.Abort(1)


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
    _abort_after_own_error()  # the exit may be under way, and then takes no new handler
