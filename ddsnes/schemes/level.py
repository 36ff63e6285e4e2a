"""The iteration that all our schemes share, on one grid."""

import math
from typing import Any

import numpy as np

from ..arrays import Array
from ..fv.residual import Residual
from ..kernels import update
from ..linear.solver import LinearSolver
from ..linear.system import System
from . import descent
from .increments import Increments

BACKTRACKS = 5
NOT_MEASURED = (math.nan, math.nan)


class Level:
    def __init__(self, residual: Residual, ksp: Any, with_flux: bool) -> None:
        """`with_flux` linearises F as well; the paper's schemes lag it."""
        self.residual, self._with_flux = residual, with_flux
        self.system = System(residual)
        self.increments = Increments(self.system)
        symmetric = residual.fluxes.symmetric or not (with_flux or residual.problem._is_soil)
        self.linear = LinearSolver(ksp, residual.grid, symmetric)
        self.linearisations = 0

    def shift(self, m: float) -> float:
        """M tau, in scaled units."""
        return m * self.residual.tau / self.increments.time_scale

    def advance(
        self, m: float | None, rtol: float, measure: bool, guarded: bool, goal: float = math.inf
    ) -> tuple[float, float] | None:
        """One iteration: Newton's if `m` is None, the L-scheme's if it is infinite.

        A `guarded` update follows the law's curve and keeps its bounds. One that leaves the defect
        above `goal` gives way to a more careful one. Returns E_lin and E_fix, or None if the
        linear solve fails.
        """
        residual, system = self.residual, self.system
        if m is None and not self.linear.needs_all_cells:
            residual.set_aside_dry_cells()
        else:
            residual.box.fill()
        system.build(None if m is None else self.shift(m), self._with_flux)
        self.linearisations += 1
        y = self.linear.solve(system, rtol, lenient=guarded)
        if y is None:
            return None
        errors = self.increments.measure(y) if measure else NOT_MEASURED
        before, defect = residual.s.copy() if goal < math.inf else None, residual.size.defect
        if guarded or residual.problem._is_soil:
            self._guarded_step(y, system.scale)
        else:
            update.step(residual.box, y, system.scale, residual.s)
        residual.evaluate(everywhere=False)
        if before is not None and not residual.size.defect <= goal:
            if residual.fluxes.symmetric:
                self._descend(before, y)
            else:
                self._back_off(before, defect)
        return errors

    def _back_off(self, before: Array, defect: float) -> None:
        """Halve the step from `before` a few times, until the residual is below `defect`."""
        residual = self.residual
        for _ in range(BACKTRACKS):
            if residual.size.defect < defect or residual.failure is not None:
                break
            residual.s += 0.5 * (before - residual.s)
            residual.evaluate()

    def _descend(self, before: Array, y: Array) -> None:
        residual = self.residual
        residual.s[:] = before
        residual.evaluate()
        descent.search(residual, y)
        for colour in (0, 1, 0):
            self._guarded_step(descent.own_steps(residual, colour), np.ones(y.size), exact=True)
            residual.evaluate()

    def _guarded_step(self, y: Array, scale: Array, exact: bool = False) -> None:
        residual, medium = self.residual, self.residual.medium
        update.guarded_step(
            residual.box,
            medium.tables,
            y,
            scale,
            residual.state,
            residual.r,
            medium.material,
            medium.floors,
            medium.volume,
            medium.conductance,
            residual.fluxes.q[-1] if residual.problem._is_soil else None,
            residual.tau,
            residual.s,
            exact,
        )
