"""Fits a monotone curve with cubic pieces, and measures its arc length.

The paper's split of w = Phi(u) has b' = min(1, 1/Phi') and B' = min(1, Phi'). That makes s the
curve's arc length in the maximum norm, ds = max(du, dw), whatever the shape of Phi. Each piece is
therefore a cubic in whichever coordinate changes most. Soils add K as a third coordinate.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError

TOLERANCE = 1e-10  # of the larger of a value and its scale
RELATIVE = 1e-6  # of the value itself, however small
EPSILON = np.finfo(float).eps
MOST_PIECES = 100_000
Floor = float | Array
# A piece passes through samples 0, 2, 4 and 6, and is checked at the others.
SAMPLES = np.array([0, 0.1, 0.25, 0.5, 0.75, 0.9, 1])


class TooRough(InputError):
    """A curve needs more pieces than a table may hold."""


@dataclass
class Curve:
    """Coordinates at n + 1 vertices, and each piece's coefficients of t^2 and t^3 on [0, 1]."""

    vertices: Array
    bends: Array

    @classmethod
    def polyline(cls, vertices: Array) -> "Curve":
        return cls(vertices, np.zeros((2, len(vertices), vertices.shape[1] - 1)))

    def arc_length(self, scales: Array, anchor: int, start: float) -> Array:
        """s at the vertices, equal to `start` at vertex `anchor`."""
        steps = (np.diff(self.vertices[: len(scales)]) / scales[:, None]).max(axis=0)
        before, after = np.cumsum(steps[:anchor][::-1])[::-1], np.cumsum(steps[anchor:])
        return start + np.concatenate([-before, [0], after])

    def tabulate(self, keys: Array, below: Array, above: Array) -> tuple[Array, Array]:
        """The knots and pieces of a kernels.table.Table, with straight continuations."""
        width = np.diff(keys)
        kept = np.flatnonzero(width > 1e-300)
        square, cube = self.bends[:, :, kept]
        rise = np.diff(self.vertices)[:, kept]
        columns = np.zeros((len(kept) + 2, len(below), 4))
        columns[1:-1] = np.array([self.vertices[:, kept], rise - square - cube, square, cube]).T
        columns[0, :, 0], columns[0, :, 1] = self.vertices[:, 0], below
        columns[-1, :, 0], columns[-1, :, 1] = self.vertices[:, -1], above
        origins = np.r_[keys[0], keys[kept], keys[-1]]
        pieces = np.c_[origins, np.r_[1, 1 / width[kept], 1], columns.reshape(len(origins), -1)]
        return np.r_[-np.inf, origins[1:], np.inf], np.ascontiguousarray(pieces)


def fit(
    trace: Callable[[Array], Array], nodes: Array, scales: Array, driving: int, floor: Floor
) -> Curve:
    """Bisect between `nodes` until cubics follow the curve `trace(parameter)`.

    The first `driving` coordinates make up the arc length. Errors below `floor` times a
    coordinate's scale do not count.
    """
    left, right = nodes[:-1], nodes[1:]
    starts, firsts, bends = [], [], []
    for depth in range(81):
        points = left + (right - left) * SAMPLES[:, None]
        points[-1] = right
        values = trace(points.ravel()).reshape(len(scales), *points.shape)
        with np.errstate(all="ignore"):
            bend, good = _fit_pieces(values / scales[:, None, None], driving, floor, depth)
        middle = points[3]
        good |= (middle <= left) | (middle >= right) | (depth == 80)
        starts.append(left[good])
        firsts.append(values[:, 0, good])
        bends.append(bend[:, :, good] * scales[:, None])
        left, right = np.r_[left[~good], middle[~good]], np.r_[middle[~good], right[~good]]
        if not left.size:
            break
        if left.size > MOST_PIECES:
            raise TooRough(
                f"the law is too rough to follow near {np.median(left):.6g}: it must be smooth to "
                f"{TOLERANCE:g} between its kinks. Give it as a table instead."
            )
    order = np.argsort(np.concatenate(starts))
    vertices = np.c_[np.hstack(firsts)[:, order], trace(nodes[-1:])]
    return Curve(np.maximum.accumulate(vertices, axis=1), np.dstack(bends)[:, :, order])


def _fit_pieces(values: Array, driving: int, floor: Floor, depth: int) -> tuple[Array, Array]:
    """The bends of each piece and whether it will do, from values[coordinate, sample, piece]."""
    rise = values - values[:, :1]
    whole = rise[:, -1]
    lead, piece = whole[:driving].argmax(axis=0), np.arange(values.shape[2])
    length = whole[lead, piece]
    t = np.nan_to_num(rise[lead, :, piece].T / length)

    # The departure from the chord is t (t - 1) (alpha + beta t).
    departure = rise - whole[:, None] * t
    departure[lead, :, piece] = 0
    near, far = (departure[:, i] / (t[i] * (t[i] - 1)) for i in (2, 4))
    beta = (far - near) / (t[4] - t[2])
    alpha = near - beta * t[2]
    miss = np.abs(departure - t * (t - 1) * (alpha[:, None] + beta[:, None] * t)).max(axis=1)

    size = np.abs(values[:, [0, -1]]).max(axis=1)
    noise = 8 * EPSILON * (size + np.nan_to_num(whole / length) * size[lead, piece]) + floor
    if depth >= 7:  # what bisection has not removed by now is cancellation in the formula
        noise += 8 * EPSILON
    allowed = np.maximum(np.minimum(TOLERANCE * np.maximum(size, 1), RELATIVE * size), noise)

    square, cube = alpha - beta, beta
    turn = np.clip(np.nan_to_num(-square / (3 * cube)), 0, 1)
    slopes = np.array([whole - alpha + p * (2 * square + 3 * cube * p) for p in (0, turn, 1)])
    cubic = (miss <= allowed).all(axis=0) & (np.diff(t, axis=0).max(axis=0) < 0.5)
    cubic &= (slopes.min(axis=0) >= 0).all(axis=0)
    cubic &= (slopes.max(axis=0)[:driving] <= length * (1 + 1e-8)).all(axis=0)
    straight = (np.abs(departure).max(axis=1) <= allowed).all(axis=0)
    bends = np.where(cubic, np.array([square, cube]), 0)
    return bends, cubic | straight
