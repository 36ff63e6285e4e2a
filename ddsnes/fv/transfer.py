"""Moves cell data between a grid and the next coarser one."""

import numpy as np

from ..arrays import Array
from .grid import Grid


def _first_children(grid: Grid, axis: int) -> Array:
    return np.flatnonzero(np.diff(grid.parents(axis), prepend=-1))


def gather(grid: Grid, values: Array, join: np.ufunc = np.add) -> Array:
    """The sum, or another `join`, over each coarse cell's children. Neither array has ghosts."""
    for axis in range(grid.dim - 1, -1, -1):
        first, before = _first_children(grid, axis), (slice(None),) * (grid.dim - 1 - axis)
        if len(first) < grid.counts[axis]:
            n = 2 * len(first)
            pairs = join(values[(*before, slice(0, n, 2))], values[(*before, slice(1, n, 2))])
            if n < grid.counts[axis]:
                pairs[(*before, -1)] = join(pairs[(*before, -1)], values[(*before, -1)])
            values = pairs
    return values


def inject(grid: Grid, values: Array) -> Array:
    """The value in each coarse cell's first child."""
    return values[np.ix_(*(_first_children(grid, a) for a in reversed(range(grid.dim))))]


def inherit(grid: Grid, values: Array) -> Array:
    """The value in each fine cell's parent."""
    return values[np.ix_(*(grid.parents(a) for a in reversed(range(grid.dim))))]


class Interpolation:
    """Multilinear between coarse centres, and constant beyond the outermost."""

    def __init__(self, grid: Grid) -> None:
        assert grid.coarser is not None
        self._grid, self._coarse = grid, grid.coarser
        self._weights = []
        for axis in range(grid.dim):
            fine, coarse = grid.widths(axis)[1:-1], self._coarse.widths(axis)
            centres = np.cumsum(coarse) - coarse / 2 - coarse[0]
            real = np.flatnonzero(coarse)
            place = np.interp(np.cumsum(fine) - fine / 2, centres[real], real)
            below = np.floor(place).astype(np.intp)
            above = np.minimum(below + 1, real[-1])
            self._weights.append((below, above, grid.along(axis, place - below)))

    def __call__(self, ghosted: Array) -> Array:
        self._coarse.exchange(ghosted)
        values = ghosted.reshape(self._coarse.ghosted)
        for axis, (below, above, weight) in enumerate(self._weights):
            low, values = values.take(below, -1 - axis), values.take(above, -1 - axis)
            values -= low
            values *= weight
            values += low
        return values
