"""What all soils share: from Se(h) and K(h) to a law in s."""

import warnings
from functools import lru_cache

import numpy as np

from ..arrays import Array
from ..errors import require
from ..kernels.table import Table
from .law import H, Law, U
from .material import Material
from .parameters import number, positive
from .suction import Retention, curves

NOTICEABLE = 1e-4  # a water content that no instrument resolves


class SoilLaw(Law):
    """u is the water content, w is the integral of K over the head h, and k is K.

    s is the arc length of (Se, w alpha / Ks, K / Ks). K has infinite slope in h at saturation
    for fine soils, but is Lipschitz in this s, and nothing depends on units.
    """

    potential = H
    w_by_potential = True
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
        by_s, by_head, s, self.s_shift = curves(retention)
        units = np.array([theta_s - theta_r, ks / alpha, ks, 1 / alpha])
        by_s = by_s.in_units(units, [theta_r, 0, 0, air_entry])
        by_head = by_head.in_units(units[[3, 1, 2]], [air_entry, 0, 0])
        saturated = np.array([specific_storage / alpha, ks / alpha, 0, 1 / alpha])
        super().__init__(by_s, s, units * [1, 0, 0, 0], saturated, (units[0], units[1]))
        slopes = np.zeros(2), np.array([ks, 0])
        self.by_potential = Table(*by_head.of([1, 2]).tabulate(by_head.vertices[0], *slopes))
        self.s_corners = [float(s[-1])]
        self.u_range = (self.u_range[0], np.inf if specific_storage else theta_s)

    def require_in_range(self, u: Array, what: str, slack: float = 1e-12) -> None:
        """Theta_r is allowed, though it needs an endless suction: `invert` raises it."""
        driest = self.u_range[0]
        raised = (self._theta[0] - slack <= u) & (u < driest)
        if (u[raised] < driest - NOTICEABLE).any():
            text = (
                f"{what} is raised to {driest:.4g}, which this soil holds at its largest suction."
            )
            warnings.warn(text, stacklevel=2)
        super().require_in_range(np.where(raised, driest, u), what, slack)

    def invert(self, row: int, values: Array, near: Array | None = None) -> Array:
        return super().invert(
            row, np.maximum(values, self.u_range[0]) if row == U else values, near
        )

    def fields(self, state: Array) -> dict[str, Array]:
        return {"theta": np.minimum(state[U], self._theta[1]), "head": state[H]}


_shared_law = lru_cache(maxsize=64)(SoilLaw)


class Soil(Material):
    """A subclass turns its parameters into a `Retention`."""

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
        theta_r, theta_s = water_contents(theta_r, theta_s)
        alpha, ks, air_entry = positive("alpha", alpha), positive("ks", ks), entry_head(air_entry)
        storage = number("specific_storage", specific_storage)
        require("specific_storage", storage, storage >= 0, "0 or more")
        super().__init__(_shared_law(retention, theta_r, theta_s, alpha, ks, air_entry, storage))


def water_contents(theta_r: float, theta_s: float) -> tuple[float, float]:
    theta_r, theta_s = number("theta_r", theta_r), number("theta_s", theta_s)
    require("theta_r", theta_r, theta_r >= 0, "0 or more")
    require("theta_s", theta_s, theta_r < theta_s <= 1, "above theta_r and at most 1")
    return theta_r, theta_s


def entry_head(air_entry: float) -> float:
    head = number("air_entry", air_entry)
    require("air_entry", head, head <= 0, "a head of 0 or less")
    return head
