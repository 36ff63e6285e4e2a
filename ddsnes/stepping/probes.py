"""Observation points."""

import itertools

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..fv.grid import Grid


class Probes:
    """Interpolates between cell centres, and is constant beyond the outermost."""

    def __init__(self, grid: Grid, coordinates: list[float]) -> None:
        if len(coordinates) % grid.dim:
            raise InputError(f"-observe needs {grid.dim} coordinates for each point.")
        self.points = np.reshape(coordinates, (-1, grid.dim))
        for point in self.points:
            if (point < grid.ends[:, 0]).any() or (point > grid.ends[:, 1]).any():
                raise InputError(f"the observation point {point.tolist()} is outside the domain.")
        place = np.empty(self.points.shape)
        for axis, count in enumerate(grid.cells):
            place[:, axis] = np.interp(self.points[:, axis], grid.centres(axis), np.arange(count))
        below, start = np.floor(place).astype(np.intp), [part.start for part in grid.block[::-1]]
        owners, cells, weights = [], [], []
        for corner in itertools.product((0, 1), repeat=grid.dim):
            local = below + corner - start
            mine = ((local >= 0) & (local < grid.counts)).all(axis=1)
            owners.append(np.flatnonzero(mine))
            cells.append((local[mine] + 1) @ grid.strides)
            weights.append(np.where(corner, place - below, 1 - (place - below)).prod(axis=1)[mine])
        self._owners, self.cells, self._weights = map(np.concatenate, (owners, cells, weights))

    def share(self, values: Array) -> Array:
        """The rank's part of each point's value, from the values in `cells`."""
        return np.bincount(self._owners, self._weights * values, len(self.points))
