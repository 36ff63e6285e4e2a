"""A simulation from its start to its end, as the command and the study run it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..options.given import Options
from ..parallel import Comm
from ..problem import Problem
from ..schemes.request import Record
from ..simulation import Simulation
from . import checks
from .assembly import with_defaults
from .stop import StopRequest

if TYPE_CHECKING:
    from ..io.result import Result

__all__ = ["Summary", "run", "with_defaults"]


@dataclass
class Summary:
    cells: list[int]
    t: float
    steps: int
    counts: dict[str, float]
    mass_error: float  # relative
    error: float | None  # against the exact solution
    result: "Result | None"


class _Job(Simulation):
    """One whose options are already parsed."""

    def __init__(
        self, problem: Problem, options: Options, comm: Comm, stop: StopRequest, in_memory: bool
    ) -> None:
        self._open(problem, options, comm, stop, in_memory)

    def finish(self, history: list[Record] | None) -> Summary:
        stepper, request = self._stepper, self._stepper.solver.request
        request.keep_records |= history is not None
        try:
            self.advance()
        finally:
            if history is not None:
                history.extend(request.records)
        errors = stepper.ledger.relative_error, checks.exact_error(stepper.residual, self.t)
        cells, steps = stepper.residual.grid.cells, stepper.clock.steps
        return Summary(cells, self.t, steps, stepper.counts, *errors, self._close())


def run(
    problem: Problem,
    options: Options,
    comm: Comm,
    stop: StopRequest,
    in_memory: bool = False,
    history: list[Record] | None = None,
) -> Summary:
    """Collective. `options` holds cells, dt and t_end; see `with_defaults`.

    `history` gets the iterations of the last step, even if it failed.
    """
    job = _Job(problem, options, comm, stop, in_memory)
    with job:
        return job.finish(history)
