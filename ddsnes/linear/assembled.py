"""The system as a PETSc AIJ matrix on the DMDA, for PETSc's own solvers and preconditioners."""

from typing import Any

import numpy as np

from ..arrays import Array
from ..fv.grid import Grid
from ..petsc import PETSc, event

ASSEMBLE = event("Assemble")


class Assembled:
    def __init__(self, grid: Grid, cells: Any) -> None:
        self._grid, self.matrix = grid, grid.dm.createMat()
        self.matrix.setOption(PETSc.Mat.Option.NO_OFF_PROC_ENTRIES, True)
        numbers = np.full(grid.size, -1, PETSc.IntType)  # PETSc skips negative columns
        grid.inner(numbers)[...] = np.arange(*self.matrix.getOwnershipRange()).reshape(grid.shape)
        self._inactive = grid.inner(cells.material) < 0
        own = grid.inner(numbers).copy()
        grid.inner(numbers)[self._inactive] = -1
        grid.exchange(numbers)
        self._offsets = [*(-s for s in grid.strides[::-1]), 0, *grid.strides]
        columns = np.stack([self._shifted(numbers, k) for k in self._offsets], -1)
        columns[self._inactive] = -1
        columns[..., grid.dim] = own
        self._columns = columns.ravel()
        self._rows = np.arange(0, self._columns.size + 1, len(self._offsets), dtype=PETSc.IntType)

    def _shifted(self, array: Array, offset: int) -> Array:
        """array[c + offset] for each of the rank's cells c."""
        grid = self._grid
        steps = [int(np.sign(offset)) * (abs(offset) == stride) for stride in grid.strides[::-1]]
        parts = tuple(slice(1 + k, 1 + k + n) for k, n in zip(steps, grid.shape, strict=True))
        return array.reshape(grid.ghosted)[parts]

    def fill(self, system: Any, column_scale: Array | None = None) -> None:
        """Set the matrix to a linearisation's S, or to S diag(column_scale)."""
        ASSEMBLE.begin()
        grid, dim = self._grid, self._grid.dim
        values = np.empty((*grid.shape, 2 * dim + 1))
        outflow = np.zeros(grid.shape)
        for a, stride in enumerate(grid.strides):
            outflow += grid.inner(system.upper[a]) + self._shifted(system.lower[a], stride)
            values[..., dim - 1 - a] = -grid.inner(system.lower[a])
            values[..., dim + 1 + a] = -self._shifted(system.upper[a], stride)
        values[..., dim] = grid.inner(system.excess) + outflow * (1 + 1e-14)
        if column_scale is not None:
            grid.exchange(column_scale)
            for k, offset in enumerate(self._offsets):
                values[..., k] *= self._shifted(column_scale, offset)
        values[self._inactive] = 1
        self.matrix.zeroEntries()  # and then add: on a short periodic axis, columns repeat
        self.matrix.setValuesCSR(self._rows, self._columns, values.ravel(), PETSc.InsertMode.ADD)
        self.matrix.assemble()
        ASSEMBLE.end()
