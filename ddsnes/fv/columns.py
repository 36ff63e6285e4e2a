"""Columns of cells along the last axis, which several ranks may share."""

from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array

if TYPE_CHECKING:
    from .grid import Grid
    from .medium import Medium


def stacked(grid: "Grid", values: Array) -> Array:
    """The values of each rank that shares these columns, from the lowest up. Collective."""
    count, place = grid.ranks[-1], int(grid.place[-1])
    stride = grid.comm.size // count
    first, parts = grid.comm.rank % stride, np.empty((count, *values.shape))
    parts[place] = values
    for shift in range(1, count):
        above, below = (place + shift) % count, (place - shift) % count
        grid.comm.Sendrecv(
            parts[place], first + stride * above, 0, parts[below], first + stride * below, 0
        )
    return parts


class Columns:
    """The rank's active `cells`, each with its `column` and the `depths` of its top and bottom.

    A column's surface is the top of its highest active cell, and lies at `x`. Its `height` is
    from there to the end of its lowest. Its `area` counts on the rank that holds the surface.
    """

    def __init__(self, medium: "Medium") -> None:
        """Collective."""
        grid = medium.grid
        self.active = grid.inner(medium.material) >= 0
        active = self.active.reshape(grid.shape[0], -1)
        edges = grid.own_edges()[-1][:, None]
        ends = [np.where(active, end, -np.inf).max(axis=0) for end in (edges[1:], -edges[:-1])]
        surface, floor = stacked(grid, np.array(ends)).max(axis=0)
        self.height = np.maximum(surface + floor, 0)
        layer, column = np.nonzero(active)
        self.cells, self.column = grid.indices()[self.active], np.ascontiguousarray(column)
        self.depths = surface[column, None] - np.c_[edges[layer + 1], edges[layer]]
        top = self.depths[:, 0] == 0
        self.area = np.zeros(surface.size)
        self.area[column[top]] = medium.volume[self.cells[top]] / self.depths[top, 1]
        self.x = grid.points()[:, 0].reshape(grid.dim, -1).copy()
        self.x[-1] = np.maximum(surface, grid.ends[-1, 0])
        self.x.flags.writeable = False
