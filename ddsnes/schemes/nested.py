"""Nested iteration with Newton's method, safeguarded by the paper's schemes."""

import math
import os
from collections import Counter
from collections.abc import Callable

from ..kernels import balance
from ..laws.law import U
from ..parallel import total
from ..petsc import Reason
from .hierarchy import Rung
from .level import Level
from .madaptive import FIRST_M, choose_m
from .scheme import Record, Scheme
from .stopping import Stopping

COARSE_TOL = float(os.environ.get("CT", 1e-2))
COARSE_MAX_IT = 60
SHORT_MOVE = float(os.environ.get("SM", 0.5))  # cells
PATIENCE = 12  # iterations without progress
Judge = Callable[[Record], int]
STALLED = Reason.DIVERGED_LOCAL_MIN


class Nested(Scheme):
    title = "nested iteration with Newton's method; falls back on adaptive M, then on L"
    max_it = 3000
    stops_on_increment = False
    linearises_flux = True

    def configure(self) -> None:
        self.finest = Rung(self.level, f"{self.options.prefix or ''}coarse_")
        self.tally: Counter[str] = Counter()

    def describe(self) -> list[str]:
        lines = [f"iterations so far, {what}: {count}" for what, count in self.tally.items()]
        return [*super().describe(), *lines]

    def release(self) -> None:
        self.finest.release()
        super().release()

    def iterate(self) -> int:
        return self._solve(self.finest, self._displacement(), self.judge, self.stopping)

    def _displacement(self) -> float:
        """How many cells the profile moves in this step: |R(s_old)|_1 over its total variation."""
        residual = self.job.residual
        variation = balance.variation(residual.box, residual.state[U], residual.medium.material)
        variation = total(residual.grid.comm, [variation])[0]
        return residual.size.beyond_noise / variation if variation else math.inf

    def _solve(self, rung: Rung, displacement: float, judge: Judge, stopping: Stopping) -> int:
        residual = rung.residual
        start = residual.s.copy()
        nested = displacement > SHORT_MOVE and self._start_from_coarser(rung, displacement / 2)
        reason = self._newton(rung, judge, stopping)
        if reason == STALLED and not nested and rung is self.finest and rung.coarser:
            residual.s[:] = start
            self._start_from_coarser(rung, math.inf)
            reason = self._newton(rung, judge, stopping)
        for m in (FIRST_M, math.inf):
            if reason == STALLED and residual.failure is None and not self.job.may_give_up:
                self.say(f"nested: no progress on {rung.name}, so on to the next safeguard")
                residual.s[:] = start
                reason = self._safeguard(rung, m, judge, stopping)
        return reason

    def _start_from_coarser(self, rung: Rung, displacement: float) -> bool:
        coarser = rung.coarser
        if coarser is not None:
            rung.hand_down()
            stopping, count = Stopping(COARSE_TOL, max_it=COARSE_MAX_IT), 0
            size = coarser.residual.evaluate()

            def judge(record: Record) -> int:
                nonlocal count
                count += 1
                return stopping.test(count, coarser.residual.size)

            reason = stopping.test(0, size) or self._solve(coarser, displacement, judge, stopping)
            self.say(f"nested: {count} iterations on {coarser.name}")
            rung.residual.failure = rung.residual.failure or coarser.residual.failure
            if reason > 0:
                rung.take_up()
        rung.residual.evaluate()
        return coarser is not None

    def _advance(self, rung: Rung, m: float | None, rtol: float, measure: bool) -> Record | None:
        kind = "Newton" if m is None else "L-scheme" if m == math.inf else "M-scheme"
        self.tally[f"{kind} on {rung.name}"] += 1
        errors = rung.level.advance(m, rtol, measure, guarded=True)
        return errors and Record(*errors, rung.residual.size.norm, m or 0.0)

    def _newton(self, rung: Rung, judge: Judge, stopping: Stopping) -> int:
        residual = rung.residual
        measure = rung is self.finest and (self.job.keep_records or stopping.increment > 0)
        if measure:
            rung.level.increments.restart()
        best, idle, setbacks, last = math.inf, 0, 0, math.inf
        while idle < PATIENCE and residual.failure is None:
            size = residual.size
            before = residual.s.copy() if setbacks >= int(os.environ.get("SB",2)) else None
            record = self._advance(rung, None, _forcing(size, last, stopping), measure)
            if record is not None and before is not None:
                rung.level.back_off(before, size.defect)
                record = record._replace(residual_norm=residual.size.norm)
            setbacks += not residual.size.defect < size.defect
            if record is None or not math.isfinite(record.residual_norm):
                break
            if reason := judge(record):
                return reason
            last, now = size.defect, residual.size.defect
            best, idle = (now, 0) if now < 0.9 * best else (best, idle + (now > 0.9 * last))
        return STALLED

    def _safeguard(self, rung: Rung, m: float, judge: Judge, stopping: Stopping) -> int:
        level: Level = rung.level
        rung.residual.evaluate()
        level.increments.restart()
        best, idle, count = math.inf, 0, 0
        while (idle < 5 * PATIENCE or m == math.inf) and rung.residual.failure is None:
            record = self._advance(rung, m, 1e-4, measure=True)
            if record is None or not math.isfinite(record.residual_norm):
                break
            if reason := judge(record):
                return reason
            count += 1
            if m < math.inf:
                m = choose_m(level, count, record.e_lin, 0.0)[0]
            now = rung.residual.size.defect
            best, idle = (now, 0) if now < 0.9 * best else (best, idle + 1)
        return STALLED


FMAX = float(os.environ.get("FMAX", 1e-2))


def _forcing(size, last: float, stopping: Stopping) -> float:
    """The linear tolerance: as loose as quadratic convergence and the final test allow."""
    if not size.beyond_noise:  # only the mass is left to mend, beneath the noise
        return 1e-6
    expected = 0.1 * min(size.defect / last, 1) ** 2 if 0 < last < math.inf else FMAX
    needed = 0.1 * stopping.balance * size.turnover / size.defect
    return min(max(expected, needed, 1e-7), FMAX)
