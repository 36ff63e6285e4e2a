"""The automatic split of an increasing Phi into b and B."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array, Function
from .diffusivity import Diffusivity
from .formula import Formula
from .graph import Graph
from .material import Material
from .nodes import Bounds, checked_bounds
from .polyline import Polyline


class Phi(Material):
    """The law w = Phi(u) for a non-decreasing function of arrays, on the `bounds` of u.

    Phi may be flat, jump, or blow up at a bound. At a finite upper bound it continues
    vertically, so u never exceeds it. Below a finite lower bound it is constant.
    """

    def __init__(self, function: Function, bounds: Bounds = (0.0, np.inf)) -> None:
        super().__init__(Formula(function, checked_bounds(bounds)).law())

    @classmethod
    def _of(cls, graph: Graph) -> "Phi":
        phi = cls.__new__(cls)
        Material.__init__(phi, graph.law())
        return phi

    @classmethod
    def from_diffusivity(cls, function: Function, bounds: Bounds = (0.0, np.inf)) -> "Phi":
        """Phi(u) is the integral of D = function(u) from 0, or from the bound nearest to 0."""
        return cls._of(Diffusivity(function, checked_bounds(bounds)))

    @classmethod
    def from_table(cls, u: Sequence[float] | Array, w: Sequence[float] | Array) -> "Phi":
        """Straight lines through the points. A repeated u is a vertical part.

        Beyond the table the end slopes continue, except below a first u of 0.
        """
        return cls._of(Polyline(u, w))
