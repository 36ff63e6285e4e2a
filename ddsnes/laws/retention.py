"""Retention and conductivity laws in closed form. Heads are negative in unsaturated soil."""

import math

import numpy as np

from ..arrays import Array
from ..errors import require
from .parameters import number, positive
from .soil import Soil
from .suction import Retention


class BrooksCorey(Soil):
    """Se = (h / air_entry)^-pore_index below the air-entry head, and
    K = Ks Se^(2 / pore_index + l + 2)."""

    def __init__(
        self,
        *,
        theta_r: float,
        theta_s: float,
        air_entry: float,
        pore_index: float,
        ks: float,
        l: float = 1.0,  # noqa: E741 - Mualem's name
        specific_storage: float = 0.0,
    ) -> None:
        entry, index = number("air_entry", air_entry), positive("pore_index", pore_index)
        require("air_entry", entry, entry < 0, "a head below 0")
        power = 2 / index + number("l", l) + 2
        require("l", l, power > 0, "above -2 - 2/pore_index")
        retention = Retention(_brooks_corey, (index, power))
        super().__init__(retention, theta_r, theta_s, -1 / entry, ks, entry, specific_storage)


class Gardner(Soil):
    """Se = K / Ks = exp(alpha h)."""

    def __init__(
        self,
        *,
        theta_r: float,
        theta_s: float,
        alpha: float,
        ks: float,
        specific_storage: float = 0.0,
    ) -> None:
        super().__init__(Retention(_gardner), theta_r, theta_s, alpha, ks, 0.0, specific_storage)


class Haverkamp(Soil):
    """Se = a / (a + |h|^beta) and K = Ks b / (b + |h|^gamma)."""

    def __init__(
        self,
        *,
        theta_r: float,
        theta_s: float,
        a: float,
        beta: float,
        b: float,
        gamma: float,
        ks: float,
        specific_storage: float = 0.0,
    ) -> None:
        a, beta = positive("a", a), positive("beta", beta)
        b, gamma = positive("b", b), positive("gamma", gamma)
        alpha = a ** (-1 / beta)
        retention = Retention(_haverkamp, (beta, gamma, b * alpha**gamma))
        super().__init__(retention, theta_r, theta_s, alpha, ks, 0.0, specific_storage)


class Kosugi(Soil):
    """Log-normal pores: Se = Q(z) and K = Ks Se^l Q(z + sigma)^2, where Q is the upper tail of
    the normal distribution and z = log(h / median_head) / sigma."""

    def __init__(
        self,
        *,
        theta_r: float,
        theta_s: float,
        median_head: float,
        sigma: float,
        ks: float,
        l: float = 0.5,  # noqa: E741 - Mualem's name
        specific_storage: float = 0.0,
    ) -> None:
        median, connectivity = number("median_head", median_head), number("l", l)
        require("median_head", median, median < 0, "a head below 0")
        require("l", connectivity, connectivity >= -2, "-2 or more, or K grows as the soil dries")
        retention = Retention(_kosugi, (positive("sigma", sigma), connectivity))
        super().__init__(retention, theta_r, theta_s, -1 / median, ks, 0.0, specific_storage)


def _brooks_corey(x: Array, index: float, power: float) -> tuple[Array, Array]:
    se = (1 + x) ** -index
    return se, se**power


def _gardner(x: Array) -> tuple[Array, Array]:
    return np.exp(-x), np.exp(-x)


def _haverkamp(x: Array, beta: float, gamma: float, b: float) -> tuple[Array, Array]:
    return 1 / (1 + x**beta), b / (b + x**gamma)


def _kosugi(x: Array, sigma: float, connectivity: float) -> tuple[Array, Array]:
    def tail(z: Array) -> Array:
        doubled = map(math.erfc, (z / math.sqrt(2)).ravel().tolist())
        return np.fromiter(doubled, float).reshape(z.shape) / 2

    z = np.log(x) / sigma
    se = tail(z)
    return se, (se ** (connectivity / 2) * tail(z + sigma)) ** 2
