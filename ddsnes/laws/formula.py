"""The graph of a Phi that is given as a function."""

import numpy as np

from ..arrays import Array, Function
from ..errors import InputError
from .fit import ROUND_OFF, TOLERANCE, Curve, TooRough, fit
from .graph import Graph
from .law import Scales
from .nodes import (
    FINEST,
    HINT,
    HUGE,
    REACH,
    Bounds,
    Values,
    ladder,
    magnitude,
    quietly,
    require_finite,
    require_increasing,
    usable,
)

NEAR = 256  # scales of u, as far as a Phi is followed that wiggles for ever
NOISE = 1e-8  # of w's scale, by which a formula that loses digits may stray
LOUD_NOISE = (1e-6, 1e-3)  # the least and the most of that in the last attempt
DRY = 1e-30  # of w's scale: below it w is made constant, so that dry cells stay dry


class Formula(Graph):
    what = "Phi"

    def __init__(self, function: Function, bounds: Bounds) -> None:
        super().__init__(bounds, min(max(0.0, bounds[0]), bounds[1]))
        self._values = quietly(function, self.what)
        self._unit = magnitude(bounds[1] - bounds[0])
        self._nodes = ladder(bounds, FINEST * self._unit, REACH * self._unit)
        self._first_values = self._values(self._nodes).copy()

    def has_changed(self) -> bool:
        now = self._values(self._nodes)
        return not np.allclose(now, self._first_values, TOLERANCE, 0, equal_nan=True)

    def sketch(self, u: Array) -> Array:
        return self._values(u)

    def curve(self, scales: Scales | None) -> tuple[Curve, Array]:
        if scales is None:
            nodes = usable(self._values, self._nodes, self.bounds, self.what, (1, 1), HUGE)
            return self._follow(*self._phi(nodes), None)
        # Far above the data, since a solution may grow; but a fault out there is no fault.
        own, near = REACH * self._unit, NEAR * scales[0]
        reaches = {max(own, reach) for reach in (REACH**2 * scales[0], REACH * scales[0], near)}
        *far, last = sorted(reaches | {near}, reverse=True)
        for reach in far:
            try:
                return self._up_to(reach, scales)
            except InputError:
                continue
        return self._up_to(last, scales)

    def _up_to(self, reach: float, scales: Scales) -> tuple[Curve, Array]:
        nodes, unit = ladder(self.bounds, FINEST * scales[0], reach), self._size(scales)
        most = min(unit, 1e50) * HUGE**2
        nodes = usable(self._values, nodes, self.bounds, self.what, (scales[0], unit), most)
        return self._follow(*self._phi(nodes), scales)

    def _size(self, scales: Scales) -> float:
        """The scale of the function's values."""
        return scales[1]

    def _phi(self, nodes: Array) -> tuple[Values, Array]:
        """Phi, and the nodes between which it holds."""
        return self._values, nodes

    def _follow(self, phi: Values, nodes: Array, given: Scales | None) -> tuple[Curve, Array]:
        width = self.bounds[1] - self.bounds[0]
        zero, unit = nodes[np.abs(nodes).argmin()], given[0] if given else 1.0
        probe = np.clip(zero + (width / 2 if width < np.inf else 1) * np.r_[-1, 1], *nodes[[0, -1]])
        scales = np.array(given or (self._unit, magnitude(np.ptp(phi(probe)))))
        near = nodes[np.isfinite(width) | (np.abs(nodes - zero) <= NEAR * unit)]
        spans = [nodes, near] if near.size < nodes.size else [nodes]
        # A steep Phi is far below its full size where its scale is taken.
        full = np.ptp(phi(zero + 0.999 * (nodes[[0, -1]] - zero))) if width < np.inf else 0
        noises = ROUND_OFF, NOISE, np.clip(NOISE * full / scales[1], *LOUD_NOISE)
        *strict, last = [(span, noise) for noise in noises for span in spans]
        for attempt in strict:
            try:
                return self._dried(self._fit(phi, scales, *attempt), scales, unit), scales
            except TooRough:
                continue
        return self._dried(self._fit(phi, scales, *last), scales, unit), scales

    def _fit(self, phi: Values, scales: Array, nodes: Array, noise: float) -> Curve:
        def trace(points: Array) -> Array:
            u = points.ravel()
            w = phi(u)
            require_finite(u, w, "Phi")
            self._require_increasing(u, w, scales[1])
            return np.array([u, w]).reshape(2, *points.shape)

        return fit(trace, nodes, scales, driving=2, floor=1e-10 * DRY, noise=noise)

    def _require_increasing(self, u: Array, w: Array, scale: float) -> None:
        order = np.argsort(u, kind="stable")
        slack = TOLERANCE * np.maximum(np.abs(w[order[1:]]), scale)
        require_increasing(u[order], w[order], slack, HINT)

    def _dried(self, curve: Curve, scales: Array, unit: float) -> Curve:
        u, w = curve.vertices
        if np.isfinite(self.bounds[0]):
            dry = np.flatnonzero(w - w[0] <= DRY * scales[1] * np.minimum((u - u[0]) / unit, 1))[-1]
            dry = max(dry, int(w[1] - w[0] < 1e-9 * scales[1] * (u[1] - u[0]) / scales[0]))
            w[: dry + 1], curve.bends[:, 1, :dry] = w[0], 0
            curve.bends[:, 1, dry : dry + (dry > 0)] = 0
        return curve
