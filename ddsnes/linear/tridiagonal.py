"""The direct solver in 1D."""

import numpy as np

from ..arrays import Array
from ..fv.grid import Grid
from ..kernels.stencil import Stencil


class Tridiagonal:
    """Each rank eliminates its own cells; a small system joins the ranks and periodic ends."""

    name = "tridiagonal elimination"

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.stencil = Stencil(grid.counts, grid.outside)

    def set_up(self, excess: Array, lower: Array, upper: Array) -> None:
        self.stencil.set_coefficients(excess, lower, upper)
        self.stencil.prepare()
        self._end_links = (lower[0, 1], upper[0, -1])

    def apply(self) -> None:
        grid, stencil = self.grid, self.stencil
        stencil.eliminate()
        if not grid.joined_axes:
            return
        # x is this solution, plus each neighbour's end value times the response to it.
        parts, rhs = [stencil.x.copy()], stencil.b.copy()
        for cell, link in zip((1, -2), self._end_links, strict=True):
            stencil.b[:] = 0
            stencil.b[cell] = link
            stencil.eliminate()
            parts.append(stencil.x.copy())
        stencil.b[:] = rhs
        ranks = grid.comm.size
        ends = np.empty((ranks, 2, 3))
        grid.comm.Allgather(np.ascontiguousarray(np.array(parts)[:, [1, -2]].T), ends)
        if not grid.periodic[0]:
            ends[0, :, 1] = ends[-1, :, 2] = 0
        matrix, rank = np.eye(2 * ranks), np.arange(ranks)
        before, after = (2 * rank - 1) % (2 * ranks), (2 * rank + 2) % (2 * ranks)
        for end in (0, 1):
            matrix[2 * rank + end, before] -= ends[:, end, 1]
            matrix[2 * rank + end, after] -= ends[:, end, 2]
        values = _solve(matrix, ends[:, :, 0].ravel())
        stencil.x[:] = parts[0]
        for end, others in enumerate((before, after)):
            if grid.neighbours[0, end] is not None:
                stencil.x[:] += values[others[grid.comm.rank]] * parts[1 + end]


def _solve(matrix: Array, rhs: Array) -> Array:
    """Elimination without pivoting: unknowns of very different size would mislead a pivot."""
    with np.errstate(all="ignore"):
        for k in range(len(rhs)):
            rhs[k] /= matrix[k, k]
            matrix[k] /= matrix[k, k]
            rows = matrix[:, k].nonzero()[0]
            rows = rows[rows != k]
            rhs[rows] -= matrix[rows, k] * rhs[k]
            matrix[rows] -= np.outer(matrix[rows, k], matrix[k])
    return rhs
