"""Solving from Python."""

import time
import warnings
from typing import Any

from .errors import InputError
from .io.result import Result
from .options.given import as_text
from .options.restart import resolve
from .options.sources import collect
from .options.viewers import VIEWER
from .parallel import together
from .petsc import MPI
from .problem import Problem
from .stepping.run import run, with_defaults
from .stepping.stop import StopRequest


def solve(problem: Problem, *, comm: Any = None, **options: Any) -> Result:
    """Solve a problem on all ranks of `comm`, an mpi4py communicator (by default the world).

    The options are those of the command line without their dash, PETSc's included:
    `solve(problem, cells=(200, 200), dt=0.1, t_end=1, snes_type="madaptive", output="run.h5")`.
    Without `output`, every rank gets the stored states in memory.

    Raises InputError, SolverError or Stopped, on all ranks alike.
    """
    stop = StopRequest(time.monotonic())
    comm = MPI.COMM_WORLD if comm is None else comm
    comm = comm.tompi4py() if hasattr(comm, "tompi4py") else comm
    with together(comm):
        if not isinstance(problem, Problem):
            raise InputError(f"solve needs a Problem, not a {type(problem).__name__}.")
        off = [name for name, v in options.items() if v is False and VIEWER.fullmatch(name)]
        words = collect(
            [(name, as_text(v)) for name, v in options.items() if v is not None and name not in off]
        )
        given = with_defaults(problem, resolve(words))
        if stray := [name for name in given.unread() if name in words]:
            raise InputError(f"{stray[0]} states the problem, so it belongs in the Problem.")
    name = given.get("restart") or given.get("output")
    with stop.listening(), warnings.catch_warnings():
        if comm.rank:
            warnings.simplefilter("ignore", UserWarning)
        summary = run(problem, given, comm, stop, in_memory=not name)
    image = comm.bcast(summary.image)  # which also waits until the file is closed
    return Result(name) if name else Result._in_memory(image)
