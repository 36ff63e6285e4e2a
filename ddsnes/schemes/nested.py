"""Nested iteration with Newton's method, safeguarded by the paper's schemes."""

import math
from collections import Counter
from collections.abc import Callable

from ..arrays import Array
from ..fv.residual import Size
from ..kernels import balance
from ..laws.law import U
from ..parallel import total
from ..petsc import NOT_FINITE, Reason
from .hierarchy import Rung
from .madaptive import FIRST_M, choose_m
from .scheme import Record, Scheme
from .stopping import Stopping

COARSE_TOL, COARSE_MAX_IT = 0.03, 100
SHORT_MOVE = 0.5  # cells: Newton's method follows a front this far without help
LOOSEST_RTOL = 0.03
SHORTEST_STRIDE = 1e-5
STALLED = Reason.DIVERGED_LOCAL_MIN
Judge = Callable[[Record], int]


class Nested(Scheme):
    title = "nested iteration with Newton's method; falls back on adaptive M, then on L"
    max_it = 10_000
    stops_on_increment = False
    linearises_flux = True

    def configure(self) -> None:
        self._finest = Rung(self.level, f"{self.options.prefix or ''}coarse_")
        self._tally: Counter[tuple[str, str]] = Counter()

    def describe(self) -> list[str]:
        lines = [
            f"so far {n} {kind} iterations on {grid}" for (kind, grid), n in self._tally.items()
        ]
        return [*super().describe(), *lines]

    def release(self) -> None:
        self._finest.release()
        super().release()

    def iterate(self) -> int:
        return self._solve(self._finest, self._displacement(), self.judge, self.stopping)

    def _displacement(self) -> float:
        """How many cells the profile moves in this step: |R(s_old)|_1 over its total variation."""
        residual = self.job.residual
        if self.job.may_give_up and max(residual.grid.cells) <= 100:
            return 0.0  # on such a grid, error control keeps a front within a cell
        variation = balance.variation(residual.box, residual.state[U], residual.medium.material)
        variation = total(residual.grid.comm, [variation])[0]
        return residual.size.beyond_noise / variation if variation else math.inf

    def _solve(self, rung: Rung, displacement: float, judge: Judge, stopping: Stopping) -> int:
        residual = rung.residual
        start = residual.s.copy()
        if displacement > SHORT_MOVE:
            self._start_from_coarser(rung, displacement / 2)
        reason = self._newton(rung, judge, stopping)
        if reason == STALLED and rung is self._finest and rung.coarser and not residual.failure:
            self.say("nested: no progress, so again from the coarsest grid")
            residual.s[:] = start
            self._start_from_coarser(rung, math.inf)
            reason = self._newton(rung, judge, stopping)
        if reason == STALLED and not residual.fluxes.symmetric and not self.job.may_give_up:
            self.say(f"nested: no progress on {rung.name}, so by way of shorter steps")
            reason = self._lengthen(rung, start, judge, stopping)
        for m, name in ((FIRST_M, "adaptive M-scheme"), (math.inf, "L-scheme")):
            if reason != STALLED or residual.failure or self.job.may_give_up:
                break
            self.say(f"nested: no progress on {rung.name}, so on to the {name}")
            if m == FIRST_M or not math.isfinite(residual.size.norm):
                residual.s[:] = start
            reason = self._safeguard(rung, m, judge, stopping)
        if reason == STALLED and math.isnan(residual.size.norm):
            return NOT_FINITE
        if reason == STALLED and rung.level.linear.failed:
            return Reason.DIVERGED_LINEAR_SOLVE
        return reason

    def _start_from_coarser(self, rung: Rung, displacement: float) -> None:
        if (coarser := rung.coarser) is None:
            return
        rung.hand_down()
        stopping, count = Stopping(COARSE_TOL, max_it=COARSE_MAX_IT), 0

        def judge(record: Record) -> int:
            nonlocal count
            count += 1
            return stopping.test(count, coarser.residual.size)

        reason = stopping.test(0, coarser.residual.evaluate())
        reason = reason or self._solve(coarser, displacement, judge, stopping)
        self.say(f"nested: {count} iterations on {coarser.name}")
        rung.residual.failure = rung.residual.failure or coarser.residual.failure
        if reason > 0:
            rung.take_up()
        rung.residual.evaluate()

    def _advance(
        self, rung: Rung, m: float | None, rtol: float, measure: bool, goal: float = math.inf
    ) -> Record | None:
        kind = "Newton" if m is None else "L-scheme" if m == math.inf else "M-scheme"
        self._tally[kind, rung.name] += 1
        errors = rung.level.advance(m, rtol, measure, guarded=True, goal=goal)
        return errors and Record(*errors, rung.residual.size.norm, m or 0.0)

    def _newton(self, rung: Rung, judge: Judge, stopping: Stopping, patience: int = 12) -> int:
        residual, level = rung.residual, rung.level
        measure = rung is self._finest and (self.job.keep_records or stopping.increment > 0)
        if measure:
            level.increments.restart()
        descends = residual.fluxes.symmetric
        if descends and not self.job.may_give_up:
            patience = 200  # a descent gets there, if slowly
        progress, last, least = Progress(patience), math.inf, math.inf
        # A rise or two is how a front advances. More is a cycle, which careful steps break.
        rises_left = 0 if descends and any(law.pauses for law in residual.medium.laws) else 2
        while not progress.stalled and residual.failure is None:
            size = residual.size
            least = min(least, size.defect)
            goal = math.inf if rises_left > 0 else least / 5
            record = self._advance(rung, None, _forcing(size, last, stopping), measure, goal)
            if record is None or not math.isfinite(record.residual_norm):
                break
            if reason := judge(record):
                return reason
            last = size.defect
            rises_left -= residual.size.defect >= last
            progress.note(residual.size.defect)
            # At a kink, round-off can keep the last digits from settling. A step that adapts gets
            # no such grace, or it would shrink until any fault fell within it.
            if progress.slow >= 8 and not self.job.steps_adapt:
                residual.least_share = 1e-3
        return STALLED

    def _lengthen(self, rung: Rung, start: Array, judge: Judge, stopping: Stopping) -> int:
        """Continuation: the solution for a shorter step is the start for a longer one."""
        residual, tau = rung.residual, rung.residual.tau
        rough = Stopping(COARSE_TOL / 10)
        done, stride, reason = 0.0, 1 / 8, STALLED

        def roughly(record: Record) -> int:
            return min(judge(record), 0) or rough.test(1, residual.size)

        while reason == STALLED and stride > SHORTEST_STRIDE and residual.failure is None:
            share = min(done + stride, 1)
            residual.s[:], residual.tau = start, share * tau
            residual.evaluate()
            tests = (judge, stopping) if share == 1 else (roughly, rough)
            reason = self._newton(rung, *tests, patience=4)
            if reason > 0 and share < 1:
                start, done, stride, reason = residual.s.copy(), share, 2 * stride, STALLED
            else:
                stride = (share - done) / 4
        residual.tau = tau
        return reason

    def _safeguard(self, rung: Rung, m: float, judge: Judge, stopping: Stopping) -> int:
        """The paper's iteration, which hands back to Newton's whenever it has gained a digit."""
        residual, level = rung.residual, rung.level
        residual.evaluate()
        level.increments.restart()
        progress, count = Progress(patience=1000 if m == math.inf else 60), 0
        goal = residual.size.defect / 10
        while not progress.stalled and residual.failure is None:
            record = self._advance(rung, m, 1e-4, measure=True)
            if record is None or not math.isfinite(record.residual_norm):
                break
            if reason := judge(record):
                return reason
            count += 1
            progress.note(residual.size.defect)
            if residual.size.defect < goal:
                goal, reached = residual.size.defect / 10, residual.s.copy()
                if (reason := self._newton(rung, judge, stopping)) != STALLED:
                    return reason
                residual.s[:] = reached
                residual.evaluate()
                level.increments.restart()
            elif m < math.inf:
                m = choose_m(level, count, record.e_lin, 0.0)[0]
        return STALLED


class Progress:
    """Stalled after `patience` slow iterations since the residual last reached a new low."""

    def __init__(self, patience: int) -> None:
        self._patience, self.slow = patience, 0
        self._best = self._last = math.inf
        self.stalled = False

    def note(self, defect: float) -> None:
        if defect < 0.9 * self._best:
            self._best, self.slow = defect, 0
        else:
            self.slow += defect > 0.9 * self._last
        self._last, self.stalled = defect, self.slow >= self._patience


def _forcing(size: Size, last: float, stopping: Stopping) -> float:
    """The linear tolerance: as loose as quadratic convergence and the final test allow."""
    if not size.beyond_noise:  # only the mass is left to mend, beneath the noise
        return 1e-6
    expected = 0.1 * min(size.defect / last, 1) ** 2 if 0 < last < math.inf else LOOSEST_RTOL
    needed = 0.1 * stopping.balance * size.turnover / size.defect
    return min(max(expected, needed, 1e-7), LOOSEST_RTOL)
