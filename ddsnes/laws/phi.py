"""The automatic split of an increasing Phi into b and B."""

from collections.abc import Callable, Sequence
from numbers import Real

import numpy as np

from ..arrays import Array, Function, spread
from ..errors import InputError
from .fit import TOLERANCE, Curve, TooRough, fit
from .law import Law
from .material import Material
from .quadrature import primitive

Bounds = tuple[float, float]
HINT = " If u never gets there, give Phi its bounds, as in Phi(function, bounds=(0, 1))."


class Phi(Material):
    """The law w = Phi(u) for a non-decreasing function of arrays, on the `bounds` of u.

    Phi may be flat, jump, or blow up at a bound. At a finite upper bound it continues
    vertically, so u never exceeds it. Below a finite lower bound it is constant.
    """

    def __init__(self, function: Function, bounds: Bounds = (0.0, np.inf)) -> None:
        values = _quietly(function, "Phi")
        super().__init__(_follow(values, _usable(values, _nodes(bounds), bounds, "Phi"), bounds))

    @classmethod
    def _of(cls, law: Law) -> "Phi":
        phi = cls.__new__(cls)
        Material.__init__(phi, law)
        return phi

    @classmethod
    def from_diffusivity(cls, function: Function, bounds: Bounds = (0.0, np.inf)) -> "Phi":
        """Phi(u) is the integral of D = function(u) from 0, or from the bound nearest to 0."""
        values = _quietly(function, "the diffusivity")

        def checked(u: Array) -> Array:
            d = values(u)
            _require_finite(u, d, "the diffusivity")
            if (d < 0).any():
                raise InputError(
                    f"the diffusivity is negative at u = {u[d < 0].min():.6g}, "
                    f"so Phi decreases there.{HINT}"
                )
            return d

        nodes = _usable(values, _nodes(bounds), bounds, "the diffusivity")
        if (negative := np.flatnonzero(values(nodes) < 0)).size:
            checked(np.linspace(nodes[max(negative[0] - 1, 0)], nodes[negative[0]], 4097))
        if bounds[0] == 0:  # D may be infinite there, as in fast diffusion
            nodes = np.union1d(0, nodes)
        integral = primitive(checked, nodes, nodes[np.abs(nodes).argmin()])
        return cls._of(_follow(integral, nodes, bounds))

    @classmethod
    def from_table(cls, u: Sequence[float] | Array, w: Sequence[float] | Array) -> "Phi":
        """Straight lines through the points. A repeated u is a vertical part.

        Beyond the table the end slopes continue, except below a first u of 0.
        """
        if np.ndim(u) != 1 or np.shape(u) != np.shape(w) or len(u) < 2:
            raise InputError("a table of Phi needs two or more pairs of u and w.")
        points = np.array([u, w], dtype=float)
        _require_finite(points[0], points.sum(axis=0), "the table of Phi")
        if (back := np.flatnonzero(np.diff(points[0]) < 0)).size:
            raise InputError(f"u must not decrease, but does after u = {points[0, back[0]]:.6g}.")
        _require_increasing(points[0], points[1], 0, "")
        span = points[:, -1] - points[:, 0]
        if span[0] == 0:
            raise InputError("a table of Phi needs two or more different values of u.")
        points = points[:, np.r_[True, np.diff(points).any(axis=0)]]
        middle = np.interp(points[0, 0] + span[0] / 2, *points) - points[1, 0]
        scales = np.array([_magnitude(span[0]), _magnitude(middle or span[1])])
        bounds = (0 if points[0, 0] == 0 else -np.inf, np.inf)
        return cls._of(split(Curve.polyline(points), scales, bounds))


def _follow(function: Callable[[Array], Array], nodes: Array, bounds: Bounds) -> Law:
    width = bounds[1] - bounds[0]
    zero = nodes[np.abs(nodes).argmin()]
    probe = np.clip(zero + (width / 2 if width < np.inf else 1) * np.r_[-1, 1], *nodes[[0, -1]])
    scales = np.array([_magnitude(width), _magnitude(np.ptp(function(probe)))])

    def trace(points: Array) -> Array:
        u = points.ravel()
        w = function(u)
        _require_finite(u, w, "Phi")
        order = np.argsort(u, kind="stable")
        _require_increasing(u[order], w[order], scales[1], HINT)
        return np.array([u, w]).reshape(2, *points.shape)

    try:
        curve = fit(trace, nodes, scales, driving=2, floor=1e-40)
    except TooRough:  # a Phi that wiggles for ever can only be followed so far
        near = np.isfinite(width) | (np.abs(nodes - zero) <= 256)
        curve = fit(trace, nodes[near], scales, driving=2, floor=1e-40)
    # Where w is too small to matter it is made constant, so that dry cells stay dry.
    u, w = curve.vertices
    if np.isfinite(bounds[0]):
        dry = np.flatnonzero(w - w[0] <= 1e-30 * scales[1] * np.minimum(u - u[0], 1))[-1]
        dry = max(dry, int(w[1] - w[0] < 1e-9 * scales[1] * (u[1] - u[0]) / scales[0]))
        w[: dry + 1], curve.bends[:, 1, :dry] = w[0], 0
        curve.bends[:, 1, dry : dry + (dry > 0)] = 0
    return split(curve, scales, bounds)


def split(curve: Curve, scales: Array, bounds: Bounds, driving: int = 2) -> Law:
    """Make s the arc length of the curve (u, w, ...), with s = u where u is nearest to 0."""
    u = curve.vertices[0]
    anchor = int(np.abs(u).argmin())
    s = curve.arc_length(scales[:driving], anchor, u[anchor] / scales[0])
    moves = np.diff(s) > 0
    slopes = np.diff(curve.vertices)[:, moves] / np.diff(s)[moves]
    along = np.diag(scales)
    below = along[0] if np.isfinite(bounds[0]) else slopes[:, 0]
    above = along[1] if np.isfinite(bounds[1]) else slopes[:, -1]
    law = Law(curve, s, below, above, (scales[0], scales[1]))
    low, high = np.where(np.isfinite(bounds), bounds, law.u_range).tolist()
    law.u_range = (low, high)
    if np.isfinite(bounds[1]) and s[-1] < 10:
        law.s_corners = [float(s[-1])]
    return law


def _quietly(function: Function, what: str) -> Callable[[Array], Array]:
    if not callable(function):
        raise InputError(f"{what} must be a function of u, not a {type(function).__name__}.")

    def values(u: Array) -> Array:
        with np.errstate(all="ignore"):
            return spread(function(u), u.shape, what)

    return values


def _magnitude(size: float) -> float:
    """The nearest power of 10^4, so that laws of order 1 keep the paper's own scaling."""
    return 1e4 ** round(np.log10(size) / 4) if 0 < size < np.inf else 1.0


def _nodes(bounds: Bounds) -> Array:
    """Points within the bounds, spaced by factors of 2 from 0 and from each bound."""
    if np.shape(bounds) != (2,) or not all(isinstance(bound, Real) for bound in bounds):
        raise InputError("the bounds of u are two numbers, such as (0, np.inf).")
    low, high = bounds
    if not low < high:
        raise InputError(f"the bounds of u must increase, not run from {low:g} to {high:g}.")
    offsets = _magnitude(high - low) * 2.0 ** np.arange(-66, 41)
    parts: list[Array] = []
    for centre in (low, 0, high):
        if np.isfinite(centre):
            resolved = offsets[offsets >= 2.0**-46 * abs(centre)]
            parts += [np.array([centre]), centre + resolved, centre - resolved]
    nodes = np.unique(np.concatenate(parts))
    return nodes[(nodes >= low) & (nodes <= high)]


def _usable(function: Callable[[Array], Array], nodes: Array, bounds: Bounds, what: str) -> Array:
    """The nodes short of a blow-up at a bound, and of an overflow on the way to one."""
    values = function(nodes)
    start = int(np.abs(nodes).argmin())
    keep = ~(np.isin(nodes, bounds) & ~np.isfinite(values))
    for way in (np.arange(start, nodes.size), np.arange(start, -1, -1)):
        way = way[np.abs(nodes[way] - nodes[start]) > 1e-3]
        size = np.abs(values[way])
        if (huge := np.flatnonzero((size[1:] > 1e100) & (size[:-1] > 1e15))).size:
            keep[way[huge[0] + 1 :]] = False
    if (bad := np.flatnonzero(keep & ~np.isfinite(values))).size:
        # Close in on the first bad u, from the last good node.
        close = np.linspace(nodes[max(bad[0] - 1, keep.argmax())], nodes[bad[0]], 4097)
        _require_finite(close, function(close), what)
    return nodes[keep]


def _require_finite(u: Array, w: Array, what: str) -> None:
    if not np.isfinite(w).all():
        raise InputError(f"{what} is not finite at u = {u[~np.isfinite(w)].min():.6g}.{HINT}")


def _require_increasing(u: Array, w: Array, scale: float, hint: str) -> None:
    slack = TOLERANCE * np.maximum(np.abs(w[1:]), scale) if scale else 0
    if (falls := np.flatnonzero(np.diff(w) < -slack)).size:
        first = falls[0]
        raise InputError(
            f"Phi decreases from u = {u[first]:.6g} (w = {w[first]:.6g}) to "
            f"u = {u[first + 1]:.6g} (w = {w[first + 1]:.6g}).{hint}"
        )
