"""Nested iteration with Newton's method, safeguarded by the paper's schemes."""

import math
from collections import Counter
from collections.abc import Callable
from typing import Any

from ..arrays import Array
from ..errors import InputError
from ..petsc import NOT_FINITE, Reason
from ..systems.levels import NestedSystem
from .madaptive import FIRST_M, choose_m
from .request import Record
from .scheme import Scheme
from .stopping import Stopping

COARSE_TOL, COARSE_MAX_IT = 0.03, 100
SHORT_MOVE = 0.5  # cells: Newton's method follows a front this far without help
LEAST_ITERATIONS = 2  # that remain after a start from a coarser grid, beyond those of a good guess
LOOSEST_RTOL = 0.03
SHORTEST_STRIDE = 1e-5
STALLED = Reason.DIVERGED_LOCAL_MIN
NOT_MEASURED = (math.nan, math.nan)
Judge = Callable[[Any, Record], int]


class Nested(Scheme):
    title = "nested iteration with Newton's method; falls back on adaptive M, then on L"
    max_it = 10_000
    stops_on_increment = False
    linearises_flux = True
    system: NestedSystem

    def configure(self) -> None:
        if not isinstance(self.system, NestedSystem):
            raise InputError("nested needs the grids of a run. Use madaptive, or newtonls.")
        self._tally: Counter[tuple[float | None, str]] = Counter()

    def describe(self) -> list[str]:
        kinds = {None: "Newton", math.inf: "L-scheme", FIRST_M: "M-scheme"}
        lines = [f"so far {n} {kinds[m]} iterations on {on}" for (m, on), n in self._tally.items()]
        return [*super().describe(), *lines]

    def iterate(self) -> int:
        """Each cell that a front must cross costs Newton's method about one iteration.

        A fixed step has no guess, and its failure ends the run, so it always starts from coarser
        grids. A step that adapts does so if that saves more iterations than it costs. A smooth
        change can look like a long move, so Newton's method first gets as many as that would cost.
        """
        system, request = self.system, self.request
        if not request.steps_adapt:
            displacement = system.displacement(system.size.beyond_noise)
        else:
            displacement = system.displacement(request.guess_error)
            if not system.coarse_cost + LEAST_ITERATIONS < displacement < math.inf:
                displacement = 0.0
            elif (trials := int(system.coarse_cost)) >= LEAST_ITERATIONS:
                guess = system.iterate()
                if (
                    reason := self._newton(system, self.judge, self.stopping, most=trials)
                ) != STALLED:
                    return reason
                system.return_to(guess)
        return self._solve(system, displacement, self.judge, self.stopping)

    def _solve(
        self, system: NestedSystem, displacement: float, judge: Judge, stopping: Stopping
    ) -> int:
        start = system.iterate()
        if displacement > SHORT_MOVE:
            self._start_from_coarser(system, displacement / 2)
        reason = self._newton(system, judge, stopping)
        return self._rescue(system, start, judge, stopping) if reason == STALLED else reason

    def _rescue(self, system: NestedSystem, start: Array, judge: Judge, stopping: Stopping) -> int:
        residual, reason, persists = system.residual, STALLED, not self.request.may_give_up
        if system is self.system and system.has_coarser and not residual.failure:
            self.say("nested: no progress, so again from the coarsest grid")
            system.return_to(start)
            self._start_from_coarser(system, math.inf)
            reason = self._newton(system, judge, stopping)
        if reason == STALLED and not residual.convex and persists:
            self.say(f"nested: no progress on {system.name}, so by way of shorter steps")
            reason = self._lengthen(system, start, judge, stopping)
        for m, name in ((FIRST_M, "adaptive M-scheme"), (math.inf, "L-scheme")):
            if reason != STALLED or residual.failure or not persists:
                break
            self.say(f"nested: no progress on {system.name}, so on to the {name}")
            afresh = m == FIRST_M or not math.isfinite(system.size.norm)
            system.return_to(start if afresh else system.iterate())
            reason = self._safeguard(system, m, judge, stopping)
        if reason == STALLED and math.isnan(system.size.norm):
            return NOT_FINITE
        if reason == STALLED and system.linear is not None and system.linear.failed:
            return Reason.DIVERGED_LINEAR_SOLVE
        return reason

    def _start_from_coarser(self, system: NestedSystem, displacement: float) -> None:
        if not system.has_coarser:
            return
        coarser = system.hand_down()
        stopping, count = Stopping(COARSE_TOL, max_it=COARSE_MAX_IT), 0

        def judge(size: Any, record: Record) -> int:
            nonlocal count
            count += 1
            return stopping.test(count, size)

        reason = stopping.test(0, coarser.residual.evaluate())
        reason = reason or self._solve(coarser, displacement, judge, stopping)
        self.say(f"nested: {count} iterations on {coarser.name}")
        system.residual.failure = system.residual.failure or coarser.residual.failure
        if reason > 0:
            system.take_up()
        system.residual.evaluate()

    def _advance(
        self,
        system: NestedSystem,
        m: float | None,
        rtol: float,
        measure: bool,
        goal: float = math.inf,
    ) -> Record | None:
        """One iteration, or None if it fails. If it leaves the defect above `goal`, it gives way
        to a more careful one."""
        self._tally[m if m in (None, math.inf) else FIRST_M, system.name] += 1
        self.request.iterations += system is self.system
        system.linearise(m)
        if not system.solve(rtol, True):
            return None
        e_lin, e_fix = system.measure() if measure else NOT_MEASURED
        if goal == math.inf:
            norm = system.update(True).norm
        else:
            before, defect = system.iterate(), system.size.defect
            if not system.update(True).defect <= goal:
                system.retreat(before, defect)
            norm = system.size.norm
        return Record(e_lin, e_fix, norm, m or 0.0) if math.isfinite(norm) else None

    def _newton(
        self,
        system: NestedSystem,
        judge: Judge,
        stopping: Stopping,
        patience: int = 12,
        most: float = math.inf,
    ) -> int:
        residual, request = system.residual, self.request
        measure = system is self.system and (request.keep_records or stopping.increment > 0)
        if measure:
            system.restart_measures()
        if residual.convex and not request.may_give_up:
            patience = 200  # a descent gets there, if slowly
        progress, last, least, size = Progress(patience), math.inf, math.inf, residual.size
        # A rise or two is how a front advances. More is a cycle, which careful steps break.
        rises_left = 0 if residual.convex and system.pauses else 2
        while most > 0 and not progress.stalled and residual.failure is None:
            least, most = min(least, size.defect), most - 1
            goal = math.inf if rises_left > 0 else least / 5
            record = self._advance(system, None, _forcing(size, last, stopping), measure, goal)
            if record is None:
                break
            last, size = size.defect, residual.size
            if reason := judge(size, record):
                return reason
            rises_left -= size.defect >= last
            progress.note(size.defect)
            # A step that adapts gets no such grace, or it would shrink until any fault fell
            # within it.
            if progress.slow >= 8 and not request.steps_adapt:
                system.settle_for_less()
        return STALLED

    def _lengthen(
        self, system: NestedSystem, start: Array, judge: Judge, stopping: Stopping
    ) -> int:
        """Continuation: the solution for a shorter step is the start for a longer one."""
        rough = Stopping(COARSE_TOL / 10)
        done, stride, reason = 0.0, 1 / 8, STALLED

        def roughly(size: Any, record: Record) -> int:
            return min(judge(size, record), 0) or rough.test(1, size)

        while reason == STALLED and stride > SHORTEST_STRIDE and system.residual.failure is None:
            share = min(done + stride, 1)
            system.shorten(share)
            system.return_to(start)
            tests = (judge, stopping) if share == 1 else (roughly, rough)
            reason = self._newton(system, *tests, patience=4)
            if reason > 0 and share < 1:
                start, done, stride, reason = system.iterate(), share, 2 * stride, STALLED
            else:
                stride = (share - done) / 4
        system.shorten(1)
        return reason

    def _safeguard(self, system: NestedSystem, m: float, judge: Judge, stopping: Stopping) -> int:
        """The paper's iteration, which hands back to Newton's whenever it has gained a digit."""
        system.restart_measures()
        progress, count = Progress(patience=1000 if m == math.inf else 60), 0
        goal = system.size.defect / 10
        while not progress.stalled and system.residual.failure is None:
            if (record := self._advance(system, m, 1e-4, measure=True)) is None:
                break
            if reason := judge(system.size, record):
                return reason
            count += 1
            progress.note(system.size.defect)
            if system.size.defect < goal:
                goal, reached = system.size.defect / 10, system.iterate()
                if (reason := self._newton(system, judge, stopping)) != STALLED:
                    return reason
                system.return_to(reached)
                system.restart_measures()
            elif m < math.inf:
                m = choose_m(system, count, record.e_lin, 0.0)[0]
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


def _forcing(size: Any, last: float, stopping: Stopping) -> float:
    """The linear tolerance: as loose as quadratic convergence and the final test allow."""
    if not size.beyond_noise:  # only the mass is left to mend, beneath the noise
        return 1e-6
    defect = size.defect
    expected = 0.1 * min(defect / last, 1) ** 2 if 0 < last < math.inf else LOOSEST_RTOL
    return min(max(expected, 0.1 * stopping.goal(size) / defect, 1e-7), LOOSEST_RTOL)
