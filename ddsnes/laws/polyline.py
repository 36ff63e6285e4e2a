"""The graph of a Phi that is given as a table."""

from typing import Any

import numpy as np

from ..arrays import Array, unmasked
from ..errors import InputError
from .fit import Curve
from .graph import Graph
from .law import Scales
from .nodes import magnitude, require_finite, require_increasing


class Polyline(Graph):
    def __init__(self, u: Any, w: Any) -> None:
        try:
            points = np.array([unmasked(u), unmasked(w)], dtype=float)
        except (TypeError, ValueError):
            points = np.empty(0)
        if points.ndim != 2 or points.shape[1] < 2:
            raise InputError("a table of Phi needs two or more pairs of u and w.")
        u, w = points
        require_finite(u, u + w, "the table of Phi")
        if (back := np.flatnonzero(np.diff(u) < 0)).size:
            raise InputError(f"u must not decrease, but does after u = {u[back[0]]:.6g}.")
        require_increasing(u, w, 0, "")
        if u[0] == u[-1]:
            raise InputError("a table of Phi needs two or more different values of u.")
        self._points = points[:, np.r_[True, np.diff(points).any(axis=0)]]
        super().__init__((0 if u[0] == 0 else -np.inf, np.inf), min(max(0.0, u[0]), u[-1]))

    def curve(self, scales: Scales | None) -> tuple[Curve, Array]:
        u, w = self._points
        middle = np.interp(u[0] + (u[-1] - u[0]) / 2, u, w) - w[0]
        own = magnitude(u[-1] - u[0]), magnitude(middle or w[-1] - w[0])
        return Curve.polyline(self._points), np.array(scales or own)

    def sketch(self, u: Array) -> Array:
        return np.interp(u, self._points[0], self._points[1], left=np.nan, right=np.nan)
