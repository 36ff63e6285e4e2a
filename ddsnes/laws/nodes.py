"""The values of u at which a user's function is first tried, and the checks on what it gives."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..arguments import require_form
from ..arrays import Array, Function, spread
from ..errors import InputError
from .parameters import is_number

Bounds = tuple[float, float]
Values = Callable[[Array], Array]
HINT = " If u never gets there, give Phi its bounds, as in Phi(function, bounds=(0, 1))."
FINEST = 2.0**-66  # the node next to 0 or to a bound, in scales of u
REACH = 2.0**40  # the last node where there is no bound, in scales of u
HUGE = 1e100  # a value that is on its way to an overflow


def checked_bounds(bounds: Any) -> Bounds:
    try:
        low, high = bounds
    except (TypeError, ValueError):
        low = high = None
    if not (is_number(low) and is_number(high)):
        raise InputError("the bounds of u are two numbers, such as (0, np.inf).")
    if not low < high:
        raise InputError(f"the bounds of u must increase, not run from {low:g} to {high:g}.")
    return float(low), float(high)


def quietly(function: Function, what: str) -> Values:
    require_form(function, what, "u")

    def values(u: Array) -> Array:
        with np.errstate(all="ignore"):
            return spread(function(u), u.shape, what)

    return values


def magnitude(size: float) -> float:
    """The nearest power of 10^4, so that laws of order 1 keep the paper's own scaling."""
    return 1e4 ** round(np.log10(size) / 4) if 0 < size < np.inf else 1.0


def ladder(bounds: Bounds, nearest: float, farthest: float, per_doubling: int = 1) -> Array:
    """Points within the bounds, at geometric distances from 0 and from each bound."""
    steps = np.arange(round(np.log2(farthest / nearest) * per_doubling) + 1)
    offsets = nearest * 2.0 ** (steps / per_doubling)
    parts: list[Array] = []
    for centre in (*bounds, 0):
        if np.isfinite(centre):
            resolved = offsets[offsets >= 2.0**-46 * abs(centre)]
            parts += [np.array([centre]), centre + resolved, centre - resolved]
    nodes = np.unique(np.concatenate(parts))
    return nodes[(nodes >= bounds[0]) & (nodes <= bounds[1])]


def usable(
    function: Values, nodes: Array, bounds: Bounds, what: str, units: Bounds, most: float
) -> Array:
    """The nodes short of a blow-up at a bound, and of a rise past `most` on the way to one.

    `units` are those of u and of the function.
    """
    values = function(nodes)
    start = int(np.abs(nodes).argmin())
    keep = ~(np.isin(nodes, bounds) & ~np.isfinite(values))
    for way in (np.arange(start, nodes.size), np.arange(start, -1, -1)):
        size = np.abs(values[way])
        # Next to the start a large value is a singularity there, unless it ends in an overflow.
        away = np.abs(nodes[way[:-1]] - nodes[start]) > 1e-3 * units[0]
        huge = away & (size[1:] > most) & (size[:-1] > 1e15 * units[1])
        huge |= ~np.isfinite(size[1:]) & np.isfinite(size[:-1]) & (size[:-1] > HUGE)
        if huge.any():
            keep[way[huge.argmax() + 1 :]] = False
    if (bad := np.flatnonzero(keep & ~np.isfinite(values))).size:
        # Close in on the first bad u, from the last good node.
        close = np.linspace(nodes[max(bad[0] - 1, keep.argmax())], nodes[bad[0]], 4097)
        require_finite(close, function(close), what)
    return nodes[keep]


def require_finite(u: Array, w: Array, what: str) -> None:
    if not np.isfinite(w).all():
        raise InputError(f"{what} is not finite at u = {u[~np.isfinite(w)].min():.6g}.{HINT}")


def require_increasing(u: Array, w: Array, slack: Array | float, hint: str) -> None:
    if (falls := np.flatnonzero(np.diff(w) < -slack)).size:
        first = falls[0]
        raise InputError(
            f"Phi decreases from u = {u[first]:.6g} (w = {w[first]:.6g}) to "
            f"u = {u[first + 1]:.6g} (w = {w[first + 1]:.6g}).{hint}"
        )
