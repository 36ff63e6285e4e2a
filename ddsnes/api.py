"""Solving from Python."""

from typing import Any

from .io.result import Result
from .problem import Problem
from .simulation import Simulation


def solve(problem: Problem, *, comm: Any = None, **options: Any) -> Result:
    """Solve a problem on all ranks of `comm`, an mpi4py communicator (by default the world).

    The options are those of the command line without their dash, PETSc's included:
    `solve(problem, cells=(200, 200), dt=0.1, t_end=1, snes_type="madaptive", output="run.h5")`.
    Without `output`, every rank gets the stored states in memory.

    Raises InputError, SolverError or Stopped, on all ranks alike.
    """
    with Simulation(problem, comm=comm, **options) as simulation:
        simulation.advance()
        result = simulation.close()
    assert result is not None
    return result
