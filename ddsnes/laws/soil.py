"""What all soils share: from Se(h) and K(h) to a law in s."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from ..arrays import Array
from ..errors import require, require_positive
from ..kernels.table import Table
from .fit import Curve, fit
from .law import H, Law, U
from .material import Material
from .quadrature import primitive

DRIEST = 1e9  # the largest suction, in capillary lengths
Retention = Callable[[Array], tuple[Array, Array]]


class SoilLaw(Law):
    """u is the water content, w is the integral of K over the head h, and k is K.

    s is the arc length of (Se, w alpha / Ks, K / Ks) from the dry end. K has infinite slope in h
    at saturation for fine soils, but is Lipschitz in this s, and nothing depends on units.
    """

    potential = H
    hard_floor = True

    def __init__(
        self,
        retention: Retention,
        theta_r: float,
        theta_s: float,
        alpha: float,
        ks: float,
        air_entry: float,
        specific_storage: float,
    ) -> None:
        self._theta = (theta_r, theta_s)
        self.k_scale, self.length = ks, 1 / alpha

        by_s, by_head = self._curves(retention)
        s = by_s.arc_length(np.ones(3), 0, by_s.vertices[0, 0])
        units = np.array([theta_s - theta_r, ks / alpha, ks, 1 / alpha])
        for curve, columns in ((by_s, [0, 1, 2, 3]), (by_head, [3, 1, 2])):
            curve.vertices *= units[columns, None]
            curve.bends *= units[columns, None]
            curve.vertices[columns.index(3)] += air_entry
        by_s.vertices[0] += theta_r
        saturated = np.array([specific_storage / alpha, ks / alpha, 0, 1 / alpha])
        super().__init__(by_s, s, units * [1, 0, 0, 0], saturated, (units[0], units[1]))
        w_and_k = Curve(by_head.vertices[1:], by_head.bends[:, 1:])
        self.by_potential = Table(*w_and_k.tabulate(by_head.vertices[0], np.zeros(2), np.r_[ks, 0]))
        self.s_corners = [float(s[-1])]
        self.u_range = (self.u_range[0], np.inf if specific_storage else theta_s)

    @staticmethod
    def _curves(formulas: Retention) -> tuple[Curve, Curve]:
        """(Se, w, K, h) and (h, w, K) in scaled units, traced by the parameter -x."""

        def retention(minus_x: Array) -> tuple[Array, Array]:
            with np.errstate(all="ignore"):
                se, k = formulas(-minus_x)
            return np.where(minus_x < 0, se, 1), np.where(minus_x < 0, k, 1)

        nodes = -(2.0 ** np.arange(np.log2(DRIEST), -900, -0.5))
        se, k = retention(nodes)
        moist = (se > 1e-200) & (k > 1e-250)
        nodes = np.r_[nodes[moist & ((k < 1 - 1e-11) | (nodes < -1e-11))], 0]
        integral = primitive(lambda p: retention(p)[1], nodes, nodes[0])

        def trace(p: Array) -> Array:
            se, k = retention(p)
            return np.array([se, integral(p), k, p])

        # Suctions that K cannot tell from 0 are within round-off of saturation in s.
        by_s = fit(trace, nodes, np.ones(4), driving=3, floor=np.array([[0], [0], [0], [1e-14]]))
        by_head = fit(lambda p: trace(p)[[3, 1, 2]], nodes, np.ones(3), driving=1, floor=0)
        return by_s, by_head

    def fill(self, runs: Array, s: Array, material: Array, index: int, state: Array) -> None:
        self.table.fill(runs, s, material, index, state, self.by_potential)

    def fields(self, state: Array) -> dict[str, Array]:
        return {"theta": np.minimum(state[U], self._theta[1]), "head": state[H]}


class Soil(Material, ABC):
    """A subclass gives `_retention`."""

    def __init__(
        self,
        theta_r: float,
        theta_s: float,
        alpha: float,
        ks: float,
        air_entry: float,
        specific_storage: float,
    ) -> None:
        require("theta_r", theta_r, theta_r >= 0, "0 or more")
        require("theta_s", theta_s, theta_r < theta_s <= 1, "above theta_r and at most 1")
        require_positive(alpha=alpha, ks=ks)
        require("air_entry", air_entry, air_entry <= 0, "a head of 0 or less")
        require("specific_storage", specific_storage, specific_storage >= 0, "0 or more")
        super().__init__(
            SoilLaw(self._retention, theta_r, theta_s, alpha, ks, air_entry, specific_storage)
        )

    @abstractmethod
    def _retention(self, x: Array) -> tuple[Array, Array]:
        """Se and K / Ks at the suction x = alpha (air_entry - h) > 0."""
