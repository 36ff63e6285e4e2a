"""Barenblatt's solution of u_t = Laplace(u^m), shifted to start at t = 0."""

import numpy as np

from ..arrays import Array
from ..errors import require


def barenblatt(x: Array, t: float, m: float, gamma: float) -> Array:
    """(1 + t)^-nu max(gamma - nu (m - 1) |x|^2 / (2 d m (1 + t)^(2 nu / d)), 0)^(1 / (m - 1)),

    with nu = 1 / (m - 1 + 2 / d). For m < 1 it is positive everywhere.
    """
    d = len(x)
    least = max(1 - 2 / d, 0)
    require("the Barenblatt profile's m", m, m > least and m != 1, f"above {least:.3g} and not 1")
    nu = 1 / (m - 1 + 2 / d)
    core = np.einsum("i...,i...->...", x, x)
    core *= -nu * (m - 1) / (2 * d * m * (1 + t) ** (2 * nu / d))
    core += gamma
    u = np.zeros(core.shape)
    np.power(core, 1 / (m - 1), out=u, where=core > 0)
    return u * (1 + t) ** -nu
