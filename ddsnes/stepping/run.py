"""One run, from a problem and its options to the last commit."""

import math
import time
import warnings
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from signal import Signals
from typing import TYPE_CHECKING

from ..errors import InputError, SolverError, Stopped
from ..fv.cell_data import load
from ..fv.grid import Grid
from ..fv.medium import Medium
from ..fv.residual import Residual
from ..options.given import Options
from ..options.spelling import require_known
from ..options.viewers import require_writable
from ..parallel import Comm, shared_text, together, total
from ..petsc import option_was_used, options_in_force
from ..problem import Problem
from ..schemes.scheme import Record
from ..schemes.solver import StepSolver, petsc_names
from . import checks
from .clock import make_clock
from .memory import require_room
from .progress import Progress
from .stepper import Stepper
from .stop import StopRequest

if TYPE_CHECKING:
    from .recorder import Recorder

CHECKPOINT_INTERVAL = 60.0  # seconds


@dataclass
class Summary:
    cells: list[int]
    t: float
    steps: int
    counts: dict[str, float]
    mass_error: float  # relative
    error: float | None  # against the exact solution
    image: bytes = b""  # on rank 0, a result that was kept in memory


def run(
    problem: Problem,
    options: Options,
    comm: Comm,
    stop: StopRequest,
    in_memory: bool = False,
    history: list[Record] | None = None,
) -> Summary:
    """Collective. `options` holds cells, dt and t_end; see `with_defaults`.

    `history` gets the iterations of the last attempt at a step, even if it failed.
    """
    with ExitStack() as cleanup:
        comm = comm.Dup()
        cleanup.callback(comm.Free)
        with together(comm):
            require_writable(options.for_petsc() if comm.rank == 0 else {})
            petsc_options = petsc_names(options.for_petsc())
        cleanup.enter_context(options_in_force(petsc_options))
        simulation = Simulation(problem, options, comm, cleanup, in_memory)
        if history is not None:
            job = simulation.solver.job
            job.keep_records = True
            cleanup.callback(lambda: history.extend(job.records))
        summary = simulation.march(stop)
        for name in options.for_petsc():
            if not option_was_used(name):
                warnings.warn(f"-{name} had no effect on this run.", stacklevel=2)
        if simulation.recorder is not None:
            summary.image = simulation.recorder.archive.close()
        return summary


def with_defaults(problem: Problem, options: Options) -> Options:
    """The options, with what the problem proposes where they are silent."""
    defaults = {}
    for name in ("cells", "dt", "t_end", "dt_adapt"):
        if name not in options:
            if getattr(problem, name) is None:
                raise InputError(f"{name} is given neither by the problem nor as an option.")
            defaults[name] = getattr(problem, name)
    if "domain" not in options:
        defaults["domain"] = problem._ends(None).ravel()
    return options.plus(**defaults)


class Simulation:
    def __init__(
        self, problem: Problem, options: Options, comm: Comm, cleanup: ExitStack, in_memory: bool
    ) -> None:
        self._options, self._comm = options, comm
        cells = options.get("cells")
        if len(cells) > 3:
            raise InputError(f"-cells gives {len(cells)} axes, but there can be at most 3.")
        problem._require_sound()
        problem = problem._with(domain=options.get("domain"))
        ends, periodic = problem._ends(len(cells)), problem._conditions(len(cells))[1]
        clock = make_clock(options, problem._series(len(cells)))
        require_room(comm, cells)
        grid = Grid.uniform(comm, ends, cells, periodic)
        cleanup.callback(grid.destroy)
        axes, decimal = problem._axes(grid.dim), options.get("table_decimal")
        loader = partial(load, grid=grid, axes=axes, decimal=decimal)
        self._residual = Residual(problem, Medium.of(problem, grid, loader))
        checks.warn_of_empty_parts(self._residual)

        records = in_memory or "output" in options or "restart" in options
        self.solver = solver = StepSolver(self._residual, records)
        cleanup.callback(solver.destroy)
        solver.set_up()
        with together(comm):
            require_known(options.for_petsc())
        self._stepper = Stepper(self._residual, solver, clock)
        if "restart" not in options:
            self._stepper.start(self._residual.medium.initial_state(problem, loader))
        self.recorder: Recorder | None = None
        self._stored_at = -math.inf
        if records:
            self._open_result(cleanup)

    def _open_result(self, cleanup: ExitStack) -> None:
        from .recorder import Recorder  # a run without output need not wait for h5py

        stepper, options = self._stepper, self._options
        command = options.command_line()
        self.recorder = Recorder(self._residual, stepper.ledger, options, command)
        archive = self.recorder.open()
        cleanup.callback(archive.close)
        if "restart" not in options:
            self._commit("running", store=True)
            return
        name, t_end = options.get("restart"), options.get("t_end")
        numbers, arrays = archive.restore(["s", "rate", "ponded"])
        mass = stepper.restore(numbers, arrays)
        if abs(mass - numbers["mass"]) > 1e-9 * numbers["largest"]:
            raise InputError(f"the law or the materials have changed since {name} was written.")
        if numbers["t"] > t_end:
            raise InputError(f"{name} has reached t = {numbers['t']:g}, beyond -t_end {t_end:g}.")
        self.recorder.record_count = int(numbers["records"])
        self._stored_at = numbers["stored_at"]
        archive.carry_on(command)

    def _commit(self, status: str, store: bool = False, last: bool = False) -> None:
        """`last` stores the state provisionally, if it is not stored yet."""
        self._committed = time.monotonic()
        if self.recorder is not None:
            t = self._stepper.clock.t
            with_state = (store or last) and t > self._stored_at
            if store:
                self._stored_at = t
            numbers, arrays = self._stepper.checkpoint()
            numbers["stored_at"] = self._stored_at
            self.recorder.commit(status, numbers, arrays, with_state, with_state and not store)

    def march(self, stop: StopRequest) -> Summary:
        options, stepper, clock = self._options, self._stepper, self._stepper.clock
        every, wall_time = options.get("output_every", 0), options.get("wall_time", math.inf)
        output_times = set(options.get("output_times", []))
        interval = options.get("checkpoint_interval", CHECKPOINT_INTERVAL)
        shown = options.get("progress", False) and self._comm.rank == 0
        progress = Progress(clock.t, options.get("t_end"), shown)
        self._committed = time.monotonic()
        try:
            while not clock.finished:
                step = stepper.advance()
                if self.recorder is not None:
                    self.recorder.add_step(clock.steps, step.row, step.records)
                if clock.finished:
                    break
                stop.lap()
                progress.update(clock.t, clock.steps, step.tau)
                due = time.monotonic() - self._committed > interval
                flags = total(self._comm, [stop.signal, stop.out_of_time(wall_time), due])
                store = clock.t in output_times or bool(every and clock.steps % every == 0)
                if flags[0] or flags[1]:
                    self._commit("stopped", store, last=True)
                    raise Stopped(self._farewell(max(self._comm.allgather(stop.signal))))
                if store or flags[2]:
                    self._commit("running", store)
        except Exception as error:
            together_failed = isinstance(error, SolverError) or shared_text(error) is not None
            if together_failed and self.recorder is not None and self.recorder.archive.works:
                self._residual.refresh()
                self._commit("failed", last=True)
            raise
        finally:
            progress.close()
        self._commit("finished", store=True)
        checks.warn_of_u_out_of_range(self._residual)
        errors = stepper.ledger.relative_error, checks.exact_error(self._residual, clock.t)
        return Summary(self._residual.grid.cells, clock.t, clock.steps, stepper.counts, *errors)

    def _farewell(self, signal: int) -> str:
        cause = Signals(signal).name if signal else "-wall_time"
        name = self._options.get("restart") or self._options.get("output")
        advice = f"Continue with -restart {name}" if name else "Without -output, nothing is kept"
        return f"stopped by {cause} at t = {self._stepper.clock.t:g}. {advice}"
