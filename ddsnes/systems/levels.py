"""What nested iteration needs beyond a scheme's operations: coarser grids, and ways to recover."""

import math
from typing import Any

import numpy as np

from ..arrays import Array
from ..fv import transfer
from ..fv.residual import Residual
from ..laws.law import U
from ..options.database import withheld
from ..options.limits import unheeded
from ..parallel import total
from ..petsc import PETSc, event
from . import descent
from .grid import GridSystem

FEWEST_CELLS = 6  # along the longest axis
BACKTRACKS = 5
# The fixed costs of an iteration in 1D to 3D, and of the transfers to a grid and back, in cells
# whose iteration costs as much.
ITERATION_COST, TRANSFER_COST = (100, 1500, 1500), 1500
TRANSFER = event("Transfer")


class NestedSystem(GridSystem):
    """The same step can be posed on each coarser grid, which is built when it is first needed."""

    def __init__(self, residual: Residual) -> None:
        super().__init__(residual)
        self.name = "x".join(map(str, self.grid.cells))
        self.pauses = any(law.pauses for law in residual.medium.laws)
        self._coarser: NestedSystem | None = None
        self._coarsened = residual.medium
        coarser = self.grid.coarser
        self.has_coarser = coarser is not None and max(coarser.cells) >= FEWEST_CELLS
        self.coarse_cost = math.inf  # of a start from there, in iterations here
        if coarser is not None and self.has_coarser:
            here, there = (math.prod(g.cells) / self.comm.size for g in (self.grid, coarser))
            fixed = ITERATION_COST[self.grid.dim - 1]
            self.coarse_cost = (TRANSFER_COST + here / 2 + 3 * (there + fixed)) / (here + fixed)

    def use(self, ksp: Any, with_flux: bool) -> None:
        super().use(ksp, with_flux)
        prefix = ksp.getOptionsPrefix() or ""
        self._prefix = prefix if prefix.endswith("coarse_") else f"{prefix}coarse_"

    def release(self) -> None:
        if self._coarser is not None:
            self._coarser.release()
        super().release()

    def hand_down(self) -> "NestedSystem":
        """Pose this step on the coarser grid: average u_old, and start from there."""
        fine, system = self.residual, self._coarser_system()
        TRANSFER.begin()
        coarse, inner = system.residual, system.grid.inner
        u_old = inner(coarse.cells.u_old)[...] = fine.medium.average(
            self.grid.inner(self.cells.u_old)
        )
        # Where u does not tell s, as in saturated soil, a child's s does.
        near = np.ascontiguousarray(transfer.inject(self.grid, self._s))
        inner(coarse.cells.s)[...] = coarse.medium.invert(U, u_old, near)
        coarse.begin(fine.span)
        coarse.mass_scale, coarse.cells.tau = fine.mass_scale, self.cells.tau
        TRANSFER.end()
        return system

    def _coarser_system(self) -> "NestedSystem":
        medium = self.residual.medium
        if self._coarser is None:
            self._coarser = NestedSystem(Residual(medium.coarser()))
            ksp = PETSc.KSP().create(self.comm)
            ksp.setOptionsPrefix(self._prefix)
            with withheld(unheeded(self._prefix, "nested", True, self.grid.dim)):
                self._coarser.use(ksp, with_flux=True)
                ksp.setFromOptions()
            self._interpolate = transfer.Interpolation(self.grid)
        elif self._coarsened is not medium:
            self._coarser.residual.adopt(medium.coarser())
        self._coarsened = medium
        return self._coarser

    def take_up(self) -> None:
        """Start from the coarser grid's solution, interpolated."""
        assert self._coarser is not None
        TRANSFER.begin()
        medium, coarse = self.residual.medium, self._coarser.residual
        row, field, back = medium.model.physics.smooth_field(medium.laws, coarse.cells.state)
        values = self._interpolate(field)
        if medium.model.masked:  # inactive cells hold 0, and have no say
            active = (coarse.medium.material >= 0).astype(float)
            values /= np.maximum(self._interpolate(active), 1e-3)
        self._s[...] = medium.invert(row, back(values), self._s)
        TRANSFER.end()

    def displacement(self, mass: float) -> float:
        """By how many cells the profile must move to shift that mass: it over u's variation."""
        variation = total(self.comm, [self.residual.balance.variation()])[0]
        return mass / variation if variation else math.inf

    def iterate(self) -> Array:
        """A copy, to `return_to`."""
        return self.cells.s.copy()

    def return_to(self, iterate: Array) -> Any:
        self.cells.s[:] = iterate
        return self.residual.evaluate()

    def shorten(self, share: float) -> None:
        """Pose that share of the step, with the same u_old and the same values on the sides."""
        self.cells.tau = share * self.residual.span.tau

    def settle_for_less(self) -> None:
        """At a kink, round-off can keep the last digits from settling."""
        self.residual.least_share = 1e-3

    def retreat(self, before: Array, defect: float) -> None:
        """Replace the step from `before`, where R had that defect, by a more careful one."""
        residual, s = self.residual, self.cells.s
        if residual.convex:
            self.return_to(before)
            descent.descend(residual, self.y)
            return
        for _ in range(BACKTRACKS):
            if residual.size.defect < defect or residual.failure is not None:
                break
            s += 0.5 * (before - s)
            residual.evaluate()
