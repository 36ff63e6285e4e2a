"""Fits a monotone curve with cubic pieces, and measures its arc length.

The paper's split of w = Phi(u) has b' = min(1, 1/Phi') and B' = min(1, Phi'). That makes s the
curve's arc length in the maximum norm, ds = max(du, dw), whatever the shape of Phi. Each piece is
therefore a cubic in whichever coordinate changes most. Soils add K as a third coordinate.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import InputError
from ..kernels.cubics import fit_pieces

TOLERANCE = 1e-10  # of the larger of a value and its scale
RELATIVE = 1e-6  # of the value itself, however small
EPSILON = float(np.finfo(float).eps)
ROUND_OFF = 8 * EPSILON
MOST_PIECES = 100_000
NOISY_DEPTH = 7  # an error that so many halvings have not removed is cancellation in the formula
MOST_DEPTH = 80  # halvings, which pin a jump down to round-off
MARGIN = 1.3  # on the parts that a piece needs, so that few of them are cut again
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

    def of(self, coordinates: list[int]) -> "Curve":
        return Curve(self.vertices[coordinates], self.bends[:, coordinates])

    def in_units(self, factors: ArrayLike, origins: ArrayLike) -> "Curve":
        """Each coordinate times its factor, plus its origin."""
        by = np.reshape(factors, (-1, 1))
        return Curve(self.vertices * by + np.reshape(origins, (-1, 1)), self.bends * by)

    def then(self, vertex: Array) -> "Curve":
        """With a straight piece at the end."""
        straight = np.zeros((2, vertex.size, 1))
        return Curve(np.column_stack([self.vertices, vertex]), np.dstack([self.bends, straight]))

    def arc_length(self, scales: Array, anchor: int, start: float) -> Array:
        """s at the vertices, equal to `start` at vertex `anchor`."""
        steps = (np.diff(self.vertices[: len(scales)]) / scales[:, None]).max(axis=0)
        before, after = np.cumsum(steps[:anchor][::-1])[::-1], np.cumsum(steps[anchor:])
        return start + np.concatenate([-before, [0], after])

    def tabulate(self, keys: Array, below: Array, above: Array) -> tuple[Array, Array]:
        """The knots and pieces of a kernels.table.Table, with straight continuations."""
        width = np.diff(keys)
        kept = np.flatnonzero(width > 1e-300)
        square, cube = self.bends
        count = len(below)
        pieces = np.zeros((2 + 4 * count, width.size + 2))
        pieces[0], pieces[1] = np.concatenate([keys[:1], keys]), 1
        pieces[1, 1 + kept] = 1 / width[kept]
        columns = pieces[2:].reshape(count, 4, -1)
        columns[:, 0, 0], columns[:, 0, 1:] = self.vertices[:, 0], self.vertices
        columns[:, 1, 0], columns[:, 1, -1] = below, above
        columns[:, 1, 1:-1] = np.diff(self.vertices) - square - cube
        columns[:, 2, 1:-1], columns[:, 3, 1:-1] = square, cube
        pieces = np.ascontiguousarray(pieces.T[np.concatenate([[0], 1 + kept, [-1]])])
        return np.concatenate([[-np.inf], pieces[1:, 0], [np.inf]]), pieces


def fit(
    trace: Callable[[Array], Array],
    nodes: Array,
    scales: Array,
    driving: int,
    floor: Floor,
    most_parts: int = 2,
    noise: float = ROUND_OFF,
) -> Curve:
    """Cut the pieces between `nodes` until cubics follow the curve `trace(parameter)`.

    `trace` gets the parameter[sample, piece] at the `SAMPLES` of each piece. The first `driving`
    coordinates make up the arc length. Errors below `floor` times a coordinate's scale do not
    count, nor those below `noise` times it in very short pieces. A piece is cut into at most
    `most_parts` at a time.
    """
    left, right, depth = nodes[:-1], nodes[1:], np.zeros(nodes.size - 1)
    starts, firsts, bends = [], [], []
    while left.size:
        points = left + (right - left) * SAMPLES[:, None]
        points[-1] = right
        values = trace(points)
        floors = np.zeros((len(scales), 1)) + floor + noise * (depth >= NOISY_DEPTH)
        bend, parts = fit_pieces(
            values / scales[:, None, None], driving, floors, TOLERANCE, RELATIVE
        )
        good = (parts == 0) | (points[3] <= left) | (points[3] >= right) | (depth >= MOST_DEPTH)
        if not depth[0]:
            last = values[:, -1, -1]
        starts.append(left[good])
        firsts.append(values[:, 0, good])
        bends.append(bend[:, :, good] * scales[:, None])
        counts = np.minimum(MARGIN * parts[~good] + 1, most_parts).astype(int)
        left, right, depth = _cut(left[~good], right[~good], depth[~good], counts)
        if left.size > MOST_PIECES:
            raise TooRough(
                f"the law is too rough to follow near {np.median(left):.6g}: it must be smooth to "
                f"{max(TOLERANCE, noise):g} between its kinks. Write it in a form that loses no "
                "digits there, give it bounds that leave that part out, or give it as a table."
            )
    order = np.argsort(np.concatenate(starts))
    vertices = np.column_stack([np.hstack(firsts)[:, order], last])
    return Curve(np.maximum.accumulate(vertices, axis=1), np.dstack(bends)[:, :, order])


def _cut(left: Array, right: Array, depth: Array, counts: Array) -> tuple[Array, Array, Array]:
    """The ends and the depths of the equal parts, `counts` to each piece."""
    parent, ends = np.repeat(np.arange(counts.size), counts), np.cumsum(counts)
    share = (np.arange(parent.size) - (ends - counts)[parent]) / counts[parent]
    lefts = left[parent] + (right - left)[parent] * share
    rights = np.empty(lefts.size)
    rights[:-1], rights[ends - 1] = lefts[1:], right
    wide = lefts < rights
    return lefts[wide], rights[wide], (depth + np.log2(counts))[parent[wide]]
