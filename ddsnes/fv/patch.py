"""The boundary faces of one rank that share a condition."""

from typing import Any

import numpy as np

from ..arrays import Array, Function, spread
from ..boundary.condition import Condition
from ..kernels import balance
from ..problem import Side
from .medium import Medium


class Patch:
    """Gives a condition its `Faces`, and writes the condition's inflow into the face arrays."""

    def __init__(
        self, condition: Condition, side: Side, index: int, fluxes: Any, x: Array, chosen: Array
    ) -> None:
        """The condition has that `index` on its side, and covers the `chosen` faces at x."""
        medium: Medium = fluxes.medium
        grid = medium.grid
        self.condition, self.side, self._fluxes, self._medium = condition, side, fluxes, medium
        self.axis, end = side
        self.inward = 1 - 2 * end
        self.index = index
        self.x = x[:, chosen]
        self.cells = grid.layer(self.axis, grid.counts[self.axis] if end else 1)[chosen]
        self._faces = self.cells + end * grid.strides[self.axis]
        self._material = medium.material[self.cells]
        self.distance = grid.widths(self.axis)[-2 if end else 1] * grid.spacing[self.axis] / 2
        self.area = medium.volume[self.cells] / (2 * self.distance)
        coefficient = np.broadcast_to(medium.coefficients[self.axis], grid.shape)
        layer = np.moveaxis(coefficient, -1 - self.axis, 0)[-end]
        self.conductance = np.ravel(layer)[chosen] / self.distance
        self.ponded = np.zeros(self.cells.size)
        self.rows = np.zeros((3, self.cells.size))

    def cell(self, row: int) -> Array:
        return self._fluxes.state[row][self.cells]

    def each_law(self, compute: Function, *arrays: Array) -> Array:
        return self._medium.each_law(self._material, compute, *arrays)

    def hold(self, potential: Array, u: Array | None = None) -> Array:
        return self._fluxes.hold(self, potential, u)

    def drain(self) -> Array:
        return self._fluxes.drain(self)

    def begin(self, start: float, stop: float) -> None:
        self._inflow = self.condition._during(self, start, stop)

    def apply(self) -> float:
        """Write the faces' fluxes, and return the sum of their sizes."""
        self.rows, fluxes = self._inflow(), self._fluxes
        conductance = self._medium.conductance
        return balance.impose(
            self.rows, self.area, self._faces, *self.side, conductance, fluxes.q, fluxes.dq
        )


def patches(conditions: dict[Side, list[Condition]], fluxes: Any) -> list[Patch]:
    """Share out the rank's boundary faces. Those that no condition covers stay closed."""
    grid, found = fluxes.grid, []
    for (axis, end), listed in conditions.items():
        if grid.neighbours[axis, end] is not None:
            continue
        x = grid.points(axis, grid.ends[axis, end : end + 1]).reshape(grid.dim, -1)
        owner = np.full(x.shape[1], -1)
        for index, condition in enumerate(listed):
            where = True if condition.where is None else condition.where(x)
            owner[spread(where, owner.shape, "a boundary's `where`") != 0] = index
        for index, condition in enumerate(listed):
            if (chosen := owner == index).any():
                found.append(Patch(condition, (axis, end), index, fluxes, x, chosen))
    return found
