"""A soil's curves in scaled units: from Se and K / Ks at each suction to cubic pieces."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .fit import EPSILON, RELATIVE, SAMPLES, Curve, fit
from .quadrature import primitive

DRIEST = 1e9  # the largest suction, in capillary lengths
LONG_TAIL = 100  # a w this far above its scale at saturation would drown Se in s
MOST_PARTS = 64  # a wider piece says little about the error of its parts
# Suctions that K cannot tell from 0 are within round-off of saturation in s.
FLOOR = np.array([[0], [0], [0], [1e-14]])
_NODES = -(2.0 ** np.arange(np.log2(DRIEST), -900, -0.5))
_POWERS = np.arange(1, SAMPLES.size + 1)
# From the values at a piece's samples to the integrals of their polynomial up to each sample.
_INTEGRATE = (SAMPLES[:, None] ** _POWERS / _POWERS) @ np.linalg.inv(
    np.vander(SAMPLES, increasing=True)
)


class Retention(NamedTuple):
    """formulas(x, *parameters) is Se and K / Ks at the suction x = alpha (air_entry - h) > 0,
    and is smooth between the suctions `kinks`."""

    formulas: Callable[..., tuple[Array, Array]]
    parameters: tuple[Any, ...] = ()
    kinks: tuple[float, ...] = ()

    def at(self, head: Array) -> tuple[Array, Array]:
        """Se and K / Ks at the scaled head -x."""
        with np.errstate(all="ignore"):
            se, k = self.formulas(-head, *self.parameters)
        return np.where(head < 0, se, 1), np.where(head < 0, k, 1)


class Curves(NamedTuple):
    by_s: Curve  # of (Se, w, K, h)
    by_head: Curve  # of (h, w, K)
    s: Array  # at the vertices of `by_s`
    s_shift: float  # what s gains if it is counted from the suction DRIEST


@lru_cache(maxsize=32)
def curves(retention: Retention) -> Curves:
    nodes = _nodes(retention)

    def conductivity(head: Array) -> Array:
        return retention.at(head)[1]

    # w and s count from the dry end, unless K falls so slowly that w grows without bound there.
    anchor = nodes[0]
    integral = primitive(conductivity, nodes, anchor)
    if integral(nodes[-1:])[0] > LONG_TAIL:
        anchor = nodes[np.abs(nodes + 1).argmin()]
        integral = primitive(conductivity, nodes, anchor)

    def trace(head: Array) -> Array:
        se, k = retention.at(head)
        rise = (head[-1] - head[0]) * np.einsum("ij,jk", _INTEGRATE, k)
        return np.array([se, integral(head[0]) + rise, k, head])

    by_s = fit(trace, nodes, np.ones(4), 3, FLOOR, MOST_PARTS)
    by_head = fit(lambda head: trace(head)[[3, 1, 2]], nodes, np.ones(3), 1, 0, MOST_PARTS)
    origin = int(np.searchsorted(by_s.vertices[3], anchor))
    s = by_s.arc_length(np.ones(3), origin, by_s.vertices[0, origin])
    whole = Curves(by_s, by_head, s, by_s.vertices[0, 0] - s[0])
    return _drained(whole) if by_s.vertices[2, 0] > EPSILON else whole


def _nodes(retention: Retention) -> Array:
    """Scaled heads from where Se or K underflows up to saturation."""
    nodes = np.union1d(_NODES, np.negative(retention.kinks)) if retention.kinks else _NODES
    se, k = retention.at(nodes)
    kept = (se > 1e-200) & (k > 1e-250) & ((k < 1 - 1e-11) | (nodes < -1e-11))
    se, k = se[kept], k[kept]
    if (grows := np.flatnonzero(k[:-1] > k[1:] * (1 + RELATIVE))).size:
        raise InputError(f"l is too low: K grows as the soil dries past Se = {se[grows[-1]]:.3g}.")
    return np.append(nodes[kept & (nodes < 0)], 0)


def _drained(whole: Curves) -> Curves:
    """One more piece, in which Se and K fall to 0 linearly in h while the suction doubles.

    Without it a soil that still conducts at its largest suction would drain below theta_r.
    """
    se, w, k, head = whole.by_s.vertices[:, 0]
    area = -head * k / 2
    end, bends = np.array([0, w - area, 0, 2 * head]), np.zeros((2, 4, 1))
    bends[0, 1] = area

    def extended(curve: Curve, columns: list[int]) -> Curve:
        vertices = np.column_stack([end[columns], curve.vertices])
        return Curve(vertices, np.dstack([bends[:, columns], curve.bends]))

    return Curves(
        extended(whole.by_s, [0, 1, 2, 3]),
        extended(whole.by_head, [3, 1, 2]),
        np.append(whole.s[0] - max(se, 2 * area, k), whole.s),
        whole.s_shift,
    )
