"""Takes one time step after another."""

import numpy as np

from ..arrays import Array
from ..errors import SolverError
from ..fv import memory, shortfall
from ..fv.residual import Residual
from ..schemes.request import Record
from ..schemes.solver import StepSolver
from ..span import Span
from .clock import Clock
from .control import ErrorControl
from .diagnosis import Diagnosis
from .ledger import Ledger
from .method import TimeMethod

UNDERFLOW = 1e-100  # of the scale of u: less is no mass, and its square would underflow
LOOSE_LEEWAY = 1e-2  # for a scheme that stops on E_lin, which leaves u about that far out of bounds
Step = tuple[list[float], list[Record]]  # a row of /steps, and the iterations of all attempts


class Stepper:
    """The clock says when a step ends, the method poses it, the solver solves it, any error
    control judges it, and the ledger books it."""

    def __init__(
        self,
        residual: Residual,
        solver: StepSolver,
        clock: Clock,
        method: TimeMethod,
        ledger: Ledger,
        control: ErrorControl | None,
    ) -> None:
        self.residual, self.solver, self.clock = residual, solver, clock
        self.method, self.ledger, self._control = method, ledger, control
        solver.request.steps_adapt = clock.adapts
        if not (solver.is_default or any(law.hard_floor for law in residual.medium.laws)):
            stopping = solver.request.stopping
            method.leeway = LOOSE_LEEWAY if stopping.increment else 100 * stopping.balance
        self._least_mass = UNDERFLOW * residual.medium.laws[0].u_scale
        self.counts = {"iterations": 0.0, "linear_iterations": 0.0, "retries": 0.0}
        self.diagnosis = Diagnosis(residual, clock.adapts, solver.is_default)

    def _take(self, s: Array) -> tuple[float, float]:
        """Make `s` the state at the clock's time, and return its mass and the 1-norm of its u."""
        self.residual.grid.inner(self.residual.cells.s)[...] = np.nan_to_num(s)
        self.residual.refresh()
        self.method.history.keep()
        return self.method.account(0.0)[:2]

    def start(self, s: Array) -> None:
        self.ledger.open(*self._take(s))

    def replace_state(self, s: Array) -> None:
        self.ledger.replace_state(*self._take(s))
        self.method.forget()

    def advance(self) -> Step:
        """Take one step, in as many attempts as it needs. If it fails, the state is unchanged."""
        try:
            return self._advance()
        except Exception:
            self.residual.cells.s[:] = self.method.history.s
            self.residual.is_stale, self.residual.failure = True, None
            raise

    def _advance(self) -> Step:
        residual, clock, method, control = self.residual, self.clock, self.method, self._control
        request, failures = self.solver.request, 0
        request.iterations, request.records, linear = 0, [], self.solver.linear_iterations
        residual.mass_scale = max(self.ledger.largest / residual.grid.unit_volume, self._least_mass)
        span = self._pose(control is not None)
        if control is not None:
            allowed = control.instruct(request)
            if not span.before and control.foresees(span, allowed):
                span = self._pose(True)
        while True:
            # A shorter step is the cheaper cure, but the third attempt gets every safeguard.
            request.may_give_up = clock.adapts and failures != 2
            before = request.iterations
            reason = self._solve()
            if reason > 0:
                cut = shortfall.give_back(residual) if method.history.falls_short() else None
                self.ledger.collect()
                account = method.account(span.length)
                if control is None or control.accepts(span, account):
                    break
            else:
                failures += 1
                if not clock.retries(span.length):
                    raise self.diagnosis.failure(
                        reason, request.iterations - before, method.history.s
                    )
            self.counts["retries"] += 1
            span = self._pose(not failures)
        if cut:
            self.diagnosis.note_cut_outflow(cut)
        self.diagnosis.check_accepted()
        entry = self.ledger.enter(span, account.mass, account.size)
        method.accept(span, account.change)
        clock.t, clock.steps = span.stop, clock.steps + 1
        linear = self.solver.linear_iterations - linear
        self.counts["iterations"] += request.iterations
        self.counts["linear_iterations"] += linear
        return [span.stop, span.length, request.iterations, linear, *entry], request.records

    def _pose(self, with_guess: bool) -> Span:
        start, (stop, length) = self.clock.t, self.clock.next_step()
        if stop == start:
            raise SolverError(
                f"the steps have shrunk to nothing at t = {stop:g}. The solution may blow up."
            )
        return self.method.pose(start, stop, length, with_guess)

    def _solve(self) -> int:
        """The SNES's reason. A step that it solved loosely gets its mass mended."""
        solver, stopping = self.solver, self.solver.request.stopping
        if self._control is None:
            reason = solver.solve()
            self.diagnosis.check_growth()
            return reason
        reason = solver.solve()
        if reason > 0 and stopping.slack and not self.method.mend_mass():
            stopping.slack = 0.0
            reason = solver.solve()
        return reason

    def checkpoint(self) -> tuple[dict[str, float], dict[str, Array]]:
        numbers = self.clock.numbers() | self.ledger.numbers() | self.method.numbers() | self.counts
        numbers["adapts"] = self.clock.adapts
        numbers["guess_error"] = self._control.guess_error if self._control else 0.0
        return numbers, self.method.arrays() | memory.of_sides(self.residual)

    def restore(self, numbers: dict[str, float], arrays: dict[str, Array]) -> None:
        """Go back to a checkpoint. The ledger's mass is what the present laws give its s."""
        self.clock.restore(numbers)
        self.start(arrays["s"])
        self.ledger.restore(numbers)
        self.method.restore(numbers, arrays)
        self.counts.update({name: numbers[name] for name in self.counts})
        if self._control is not None:
            self._control.guess_error = numbers.get("guess_error", 0.0)
        memory.restore_sides(self.residual, arrays)
