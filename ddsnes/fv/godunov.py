"""Godunov's monotone flux for any F(x, u)."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array, Function, slope, spread
from ..errors import InputError

ZOOMS, POINTS = 9, 17  # each zoom narrows the search for an extremum eightfold


class Godunov:
    """Along one axis: the least F between the two states if they rise, else the greatest."""

    def __init__(self, flux: Function, derivative: Function | None, axis: int, unit: float) -> None:
        self._flux, self._derivative, self._axis, self._unit = flux, derivative, axis, unit

    def _component(self, function: Function, x: Array, u: Array) -> Array:
        value = function(x, u)
        if isinstance(value, tuple | list) or np.ndim(value) > u.ndim:
            if len(value) == len(x):
                return spread(value[self._axis], u.shape, "a component of the flux")
        elif len(x) == 1:
            return spread(value, u.shape, "the flux")
        raise InputError(f"the flux must return {len(x)} components, one for each axis.")

    def at(self, x: Array, u: Array) -> tuple[Array, Array]:
        """F and dF/du."""
        value = self._component(self._flux, x, u)
        if self._derivative is not None:
            return value, self._component(self._derivative, x, u)
        return value, slope(lambda v: self._component(self._flux, x, v), u, value, self._unit)

    def __call__(self, x: Array, below: Array, above: Array) -> tuple[Array, Array, Array]:
        """The flux, its derivative by the u below, and minus that by the u above."""
        (f_below, d_below), (f_above, d_above) = self.at(x, below), self.at(x, above)
        sign = np.where(below <= above, 1.0, -1.0)  # seek the least of sign * F
        from_below = sign * f_below <= sign * f_above
        flux = np.where(from_below, f_below, f_above)
        # Between equal values the characteristics decide.
        tie = np.abs(f_below - f_above) <= 1e-14 * np.abs(flux)
        by_below = np.where(from_below | tie, np.maximum(d_below, 0), 0)
        by_above = np.where(~from_below | tie, np.maximum(-d_above, 0), 0)

        # An extremum can hide where the slopes differ in sign, within a large jump, or where F
        # changes much less than both slopes say.
        jump = np.abs(above - below)
        change = np.sign(d_below + d_above) * sign * (f_above - f_below) + 1e-12 * np.abs(flux)
        expected = jump * np.minimum(np.abs(d_below), np.abs(d_above))
        search = (d_below * d_above < 0) | (jump > self._unit / 64) | (change < expected / 2)
        if search.any():
            points, signs = x[:, search], sign[search]
            best = _least(
                lambda u, chosen: (
                    signs[chosen]
                    * self._component(self._flux, np.repeat(points[:, None, chosen], POINTS, 1), u)
                ),
                below[search],
                above[search],
            )
            inside = np.zeros(flux.shape, bool)
            inside[search] = best < signs * flux[search]
            flux[inside] = (signs * best)[inside[search]]
            by_below[inside] = by_above[inside] = 0
        return flux, by_below, by_above


def _least(function: Callable[[Array, Array], Array], start: Array, stop: Array) -> Array:
    """The least value strictly between start and stop, or infinity if an end seems lower."""
    best, chosen = np.full(start.size, np.inf), np.arange(start.size)
    low, high = start, stop
    for _ in range(ZOOMS):
        u = np.linspace(low, high, POINTS)
        values, column = function(u, chosen), np.arange(chosen.size)
        place = values.argmin(axis=0)
        found = u[place, column]
        best[chosen] = np.where(
            (found == start[chosen]) | (found == stop[chosen]), np.inf, values[place, column]
        )
        low, high = (
            u[np.maximum(place - 1, 0), column],
            u[np.minimum(place + 1, POINTS - 1), column],
        )
    return best
