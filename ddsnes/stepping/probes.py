"""Observation points."""

import itertools
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..fv.grid import Grid
from ..fv.medium import Medium
from ..parallel import total

NEAR = 1e-9  # of a cell's width: a point this close to a face lies on it


class Line(NamedTuple):
    """For each point: a cell along one axis, and its weight. `upper` picks that cell's upper face
    for a flux."""

    cell: Array
    weight: Array
    upper: bool = False


class Stencil(NamedTuple):
    """Weighted sums, one for each point, over the rank's part of a ghosted array."""

    owners: Array
    cells: Array
    weights: Array


class Probes:
    """Interpolates between the centres of active cells, and is constant beyond the outermost.
    Along its own axis, a flux is interpolated between the faces."""

    def __init__(self, medium: Medium, coordinates: list[float]) -> None:
        """Collective."""
        self._medium, grid = medium, medium.grid
        if len(coordinates) % grid.dim:
            raise InputError(f"-observe needs {grid.dim} coordinates for each point.")
        self.points = np.reshape(coordinates, (-1, grid.dim))
        for point in self.points:
            if (point < grid.ends[:, 0]).any() or (point > grid.ends[:, 1]).any():
                raise InputError(f"the observation point {point.tolist()} is outside the domain.")
        centres = [_between_centres(grid, a, x) for a, x in enumerate(self.points.T)]
        faces = [_between_faces(grid, a, x) for a, x in enumerate(self.points.T)]
        self._stencil(faces)  # which refuses a point that touches no active cell
        self._values = self._stencil(centres)
        self.cells = self._values.cells
        self._fluxes = []
        for axis in range(grid.dim):
            stencil = self._stencil([*centres[:axis], faces[axis], *centres[axis + 1 :]])
            area = grid.area(axis)[stencil.cells]
            weights = np.divide(stencil.weights, area, out=np.zeros(area.size), where=area > 0)
            self._fluxes.append(stencil._replace(weights=weights))

    def _stencil(self, lines: list[list[Line]]) -> Stencil:
        """The product of the axes' weights in the active cells, scaled to a sum of 1."""
        grid, parts = self._medium.grid, []
        start = [part.start for part in grid.block[::-1]]
        for corner in itertools.product(*lines):
            local = np.transpose([line.cell for line in corner]) - start
            owners = np.flatnonzero(((local >= 0) & (local < grid.counts)).all(axis=1))
            cells = (local[owners] + 1) @ grid.strides
            weights = np.prod([line.weight[owners] for line in corner], axis=0)
            kept = (self._medium.material[cells] >= 0) & (weights > 0)
            cells += np.dot([line.upper for line in corner], grid.strides)
            parts.append((owners[kept], cells[kept], weights[kept]))
        owners, cells, weights = map(np.concatenate, zip(*parts, strict=True))
        sums = np.array(total(grid.comm, np.bincount(owners, weights, len(self.points))))
        if not sums.all():
            point = self.points[sums.argmin()].tolist()
            raise InputError(f"the observation point {point} lies in an inactive cell.")
        return Stencil(owners, cells, weights / sums[owners])

    def share(self, values: Array) -> Array:
        """The rank's part of each point's value, from the values in `cells`."""
        return np.bincount(self._values.owners, self._values.weights * values, len(self.points))

    def flux_shares(self, q: Array) -> list[Array]:
        """The same for the flux along each axis, from the kernels' flows through the faces."""
        return [
            np.bincount(owners, weights * q[axis, faces], len(self.points))
            for axis, (owners, faces, weights) in enumerate(self._fluxes)
        ]


def _between_centres(grid: Grid, axis: int, x: Array) -> list[Line]:
    place = np.interp(x, grid.centres(axis), np.arange(grid.cells[axis]))
    below = np.floor(place).astype(np.intp)
    return [Line(below, 1 - (place - below)), Line(below + 1, place - below)]


def _between_faces(grid: Grid, axis: int, x: Array) -> list[Line]:
    """A point on a face belongs to both of its cells, of which one may be inactive."""
    count, lines = grid.cells[axis], []
    place = np.interp(x, grid.edges(axis), np.arange(count + 1))
    for nudge in (-NEAR, NEAR):
        index = np.clip(np.floor(place + nudge), 0, count - 1).astype(np.intp)
        share = np.clip(place - index, 0, 1)
        lines += [Line(index, 1 - share), Line(index, share, upper=True)]
    return lines
