"""The same time step on coarser grids."""

import math
from functools import cached_property

import numpy as np

from ..fv import transfer
from ..fv.residual import Residual
from ..laws.law import H, U, W
from ..petsc import PETSc, event
from .level import Level

FEWEST_CELLS = 6  # along the longest axis
TRANSFER = event("Transfer")


class Rung:
    """A level of the hierarchy. The coarser ones are built when they are first needed."""

    def __init__(self, level: Level, prefix: str) -> None:
        self.level, self.residual, self._prefix = level, level.residual, prefix

    @property
    def name(self) -> str:
        return "x".join(map(str, self.residual.grid.cells))

    @cached_property
    def coarser(self) -> "Rung | None":
        grid = self.residual.grid
        if grid.coarser is None or max(grid.coarser.cells) < FEWEST_CELLS:
            return None
        ksp = PETSc.KSP().create(grid.comm)
        ksp.setOptionsPrefix(self._prefix)
        residual = Residual(self.residual.problem, self.residual.medium.coarser())
        level = Level(residual, ksp, with_flux=True)
        ksp.setFromOptions()
        self._interpolate = transfer.Interpolation(grid)
        return Rung(level, self._prefix)

    def release(self) -> None:
        """Free the levels below this one."""
        if coarser := vars(self).get("coarser"):
            coarser.release()
            coarser.level.linear.destroy()

    def hand_down(self) -> None:
        """Pose this level's step on the coarser one: average u_old, and start from there."""
        assert self.coarser is not None
        TRANSFER.begin()
        fine, coarse = self.residual, self.coarser.residual
        u_old = fine.medium.average(fine.grid.inner(fine.u_old))
        coarse.grid.inner(coarse.u_old)[...] = u_old
        # Where u does not tell s, as in saturated soil, a child's s does.
        near = np.ascontiguousarray(transfer.inject(fine.grid, fine.grid.inner(fine.s)))
        coarse.grid.inner(coarse.s)[...] = coarse.medium.invert(U, u_old, near)
        coarse.begin(fine.start, fine.stop, fine.tau)
        coarse.mass_scale = fine.mass_scale
        TRANSFER.end()

    def take_up(self) -> None:
        """Start this level from the coarser one's potential, interpolated."""
        assert self.coarser is not None
        TRANSFER.begin()
        fine, coarse = self.residual, self.coarser.residual
        if len(fine.medium.laws) > 1 and fine.problem._is_soil:
            # Only the head is continuous. Bounding it keeps dry soil from swamping the mean.
            length = math.prod(
                law.length ** (1 / len(fine.medium.laws)) for law in fine.medium.laws
            )
            head = coarse.state[H]
            bounded = self._interpolate(head / (1 + np.maximum(-head, 0) / length))
            row, values = H, bounded / (1 + np.minimum(bounded, 0) / length)
        else:
            row, values = W, self._interpolate(coarse.state[W])
        s = fine.grid.inner(fine.s)
        s[...] = fine.medium.invert(row, values, s)
        TRANSFER.end()
