"""The integral of a function, as a function of its upper limit."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(7)


def primitive(
    integrand: Callable[[Array], Array], nodes: Array, anchor: float
) -> Callable[[Array], Array]:
    """x -> the integral from `anchor`, one of the nodes, to x, to about twelve digits."""

    def gauss(left: Array, right: Array) -> Array:
        half = 0.5 * (right - left)
        x = left + half * (1 + _POINTS[:, None])
        # Not `@`: BLAS would wake its threads, which costs more than the sum.
        return half * np.einsum("i,ij", _WEIGHTS, integrand(x.ravel()).reshape(x.shape))

    left, right = nodes[:-1], nodes[1:]
    starts, areas = [], []
    for depth in range(50):
        # Unequal parts, or a jump at the middle would pass unseen.
        split = left + 0.47 * (right - left)
        parts = gauss(left, split) + gauss(split, right)
        # Rounding x itself limits the accuracy next to a singularity.
        digits = 1e-12 + 1e-14 * np.abs(split) / (right - left)
        good = np.abs(parts - gauss(left, right)) <= digits * np.abs(parts) + 1e-300
        good |= depth == 49 or left.size > 20_000
        starts.append(left[good])
        areas.append(parts[good])
        left, right = np.r_[left[~good], split[~good]], np.r_[split[~good], right[~good]]
        if not left.size:
            break
    order = np.argsort(np.concatenate(starts))
    edges, area = np.r_[np.concatenate(starts)[order], nodes[-1]], np.concatenate(areas)[order]
    zero = np.searchsorted(edges, anchor)
    sums = np.r_[-np.cumsum(area[:zero][::-1])[::-1], 0, np.cumsum(area[zero:])]

    def integral(x: Array) -> Array:
        piece = np.maximum(np.searchsorted(edges, x, side="right") - 1, 0)
        result, inside = sums[piece], x > edges[piece]
        result[inside] += gauss(edges[piece][inside], x[inside])
        return result

    return integral
