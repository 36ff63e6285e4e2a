"""Finds the state on a boundary face whose inflow depends on that state."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array
from ..kernels import sides
from ..laws.law import U, W
from .condition import Patch

# The root is enclosed this closely in s, and interpolated: the inflow is then good to round-off.
RELATIVE, ABSOLUTE = 1e-7, 1e-11
MOST_ITERATIONS = 100


class Balanced(Patch):
    """The face takes the state at which half of the cell carries away just what enters.

    The state is sought by its s, so that Phi may be flat or jump. If even the driest face cannot
    draw an outflow from its cell, the outflow is what that face draws.
    """

    kernel = sides.Faces
    in_u = False  # whether `inflow` is a function of u, where there is a head or a temperature too

    def prepare(self) -> None:
        place = self.place
        self._potential = place.medium.laws[0].potential
        self.row = U if self.in_u or self._potential == W else self._potential
        self._floor = place.each_law(lambda law: law.s_min)
        self._start = np.maximum(self._floor, 0)  # of the search; later its last result
        self.faces.extra = self._write

    def inflow(self, value: Array) -> Array:
        """Per unit area, from the u, head or temperature on each face."""
        raise NotImplementedError

    def _flows(self, s: Array) -> Array:
        """The rows of a held face, and below them the inflow from outside."""
        place, state = self.place, self.place.state(s)
        rows = self.faces.held_at(state[self._potential])
        if place.advection is not None:
            place.advection.through_side(
                place.axis, place.end, place.cells, place.x, state[U], rows
            )
        return np.concatenate([rows, [self.inflow(state[self.row])]])

    def _write(self, rows: Array) -> None:
        with np.errstate(all="ignore"):
            s, below, above = _enclose(self._flows, self._start, self._floor)
            self._start = np.where(np.isfinite(below + above).all(axis=0), s, self._start)
            rise = above - below
            inner, outer = rise[0], np.maximum(-rise[3], 0)
            place = np.clip((below[3] - below[0]) / (rise[0] - rise[3]), 0, 1)
            found = below + np.where(np.isnan(place), 0, place) * rise
            # The half cell and the outside resist in series. The softer one gives the truer flow.
            share = np.where(inner + outer > 0, outer / (inner + outer), 1)
        share[(s <= self._floor + 2 * ABSOLUTE) & (below[0] > below[3])] = 1
        rows[0] = share * found[0] + (1 - share) * found[3]
        rows[1:] = share * found[1:3]


def _enclose(flows: Callable[[Array], Array], s: Array, floor: Array) -> tuple[Array, Array, Array]:
    """The s at which the first of the flows equals the last, and the flows just below and above.

    Newton's method is replaced by bisection where it is slow or leaves the bracket.
    """
    low, high, last = np.full(s.size, -np.inf), np.full(s.size, np.inf), np.full(s.size, np.inf)
    for _ in range(MOST_ITERATIONS):
        near = RELATIVE * np.abs(s) + ABSOLUTE
        left, right = np.maximum(s - near, floor), s + near
        below, above = flows(left), flows(right)
        miss_below, miss_above = below[0] - below[3], above[0] - above[3]
        rises, falls = miss_above < 0, (miss_below > 0) & (left > floor)
        if not (live := (rises != falls) & (high - low > near)).any():
            break
        low, high = np.where(rises, right, low), np.where(falls, left, high)
        root = left - miss_below * (right - left) / (miss_above - miss_below)
        reach = 4 * np.maximum(np.abs(s), 1)
        ends = np.maximum(low, s - reach), np.minimum(high, s + reach)
        trusted = (ends[0] <= root) & (root <= ends[1]) & (np.abs(root - s) < 0.7 * last)
        halved = (np.maximum(ends[0], floor) + ends[1]) / 2
        moved = np.where(live, np.maximum(np.where(trusted, root, halved), floor), s)
        s, last = moved, np.abs(moved - s)
    return s, below, above
