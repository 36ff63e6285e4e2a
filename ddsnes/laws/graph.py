"""The graph of a Phi, which can be split into b and B at any scales of u and w."""

from abc import ABC, abstractmethod

import numpy as np

from ..arrays import Array
from .fit import Curve
from .law import Law, Scales
from .nodes import Bounds


class Graph(ABC):
    """`zero` is the u nearest to 0, from which sizes of u are measured."""

    def __init__(self, bounds: Bounds, zero: float) -> None:
        self.bounds, self.zero = bounds, zero

    def law(self, scales: Scales | None = None) -> Law:
        law = split(*self.curve(scales), self.bounds)
        law.graph = self
        return law

    @abstractmethod
    def curve(self, scales: Scales | None) -> tuple[Curve, Array]:
        """The pieces, and their scales. By default these come from the law alone."""

    @abstractmethod
    def sketch(self, u: Array) -> Array:
        """Roughly Phi, at ascending u among which is `zero`. It need not be finite."""

    def has_changed(self) -> bool:
        """Whether the user's function now gives other values than when it was handed in."""
        return False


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
