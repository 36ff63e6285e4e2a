"""A user's flux F, added to the fluxes through inner faces and through the sides."""

from typing import Any

import numpy as np

from ..arrays import Array, Function
from ..laws.law import DU, U
from ..problem import takes_t
from ..span import Span
from .godunov import Godunov
from .medium import Medium


class Advection:
    """An F that depends on t is held at the step's end."""

    varies = True

    def __init__(self, cells: Any, medium: Medium) -> None:
        problem, grid = medium.model.problem, medium.grid
        assert problem.flux is not None
        cells.need_flux_slopes()
        self._cells, self._medium = cells, medium
        self._fluxes, self._faces = [], []
        flux, derivative = problem.flux, problem.flux_derivative
        flux, derivative = self._at_present(flux), derivative and self._at_present(derivative)
        for axis in range(grid.dim):
            area = medium.open_area(axis)
            above = np.flatnonzero(area)
            unit = medium.laws[0].u_scale
            self._fluxes.append(Godunov(flux, derivative, axis, unit))
            self._faces.append((above, area[above], grid.positions(above, axis, 0)))

    def _at_present(self, function: Function) -> Function:
        return (lambda x, u: function(x, self._t, u)) if takes_t(function) else function

    def begin(self, span: Span) -> None:
        self._t = span.end

    def __call__(self) -> None:
        cells, strides = self._cells, self._medium.grid.strides
        u, free = self._medium.in_range(cells.state[U])
        du = free * cells.state[DU]
        for axis, (above, area, x) in enumerate(self._faces):
            below = above - strides[axis]
            value, by_below, by_above = self._fluxes[axis](x, u[below], u[above])
            cells.q[axis, above] += area * value
            cells.dq[0, axis, above] += area * by_below * du[below]
            cells.dq[1, axis, above] += area * by_above * du[above]

    def through_side(
        self, axis: int, end: int, behind: Array, x: Array, outside: Array | None, rows: Array
    ) -> None:
        """Add to the inflow of boundary faces. With no u `outside`, it is the cell's own."""
        state, inward = self._cells.state, 1 - 2 * end
        u, free = self._medium.in_range(state[U, behind])
        if outside is None:
            value, slope = self._fluxes[axis].at(x, u)
            slope = -inward * slope
        else:
            value, *slopes = self._fluxes[axis](x, *(outside, u)[::inward])
            slope = slopes[1 - end]
        rows[0] += inward * value
        rows[1] += slope * free * state[DU, behind]
