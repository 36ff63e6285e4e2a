"""The paper's scaled Richards law."""

import numpy as np

from ..arrays import Array
from ..errors import require
from .fit import fit
from .graph import split
from .material import Material
from .parameters import number
from .quadrature import primitive


class ScaledRichards(Material):
    """Saturation u, w = the integral of k over the pressure p, and mobility k:

    u = (1 + (1 - p)^(1 / (1 - lam)))^-lam for p < 1,   k = sqrt(u) (1 - (1 - u^(1/lam))^lam)^2.
    """

    def __init__(self, lam: float) -> None:
        lam = number("richards_lambda", lam)
        require("richards_lambda", lam, 0.05 <= lam <= 0.95, "between 0.05 and 0.95")

        def saturation_and_mobility(x: Array) -> tuple[Array, Array]:
            """In terms of x = p - 1 <= 0, without cancellation at either end."""
            power = np.abs(x) ** (1 / (1 - lam))
            u = (1 + power) ** -lam
            with np.errstate(divide="ignore", over="ignore"):
                return u, np.sqrt(u) * np.expm1(-lam * np.log1p(1 / power)) ** 2

        driest = min(60 * (1 - lam) / lam, 200 * (1 - lam))
        nodes = np.r_[-(2.0 ** np.arange(driest, -30, -0.5)), 0]
        integral = primitive(lambda x: saturation_and_mobility(x)[1], nodes, nodes[0])

        def trace(x: Array) -> Array:
            u, k = saturation_and_mobility(x)
            return np.array([u, integral(x), k])

        driving = 2 if lam >= 0.3 else 3  # below that, k would jump within the last digit of s
        curve = fit(trace, nodes, np.ones(3), driving, floor=1e-40)
        curve.vertices[2, 0] = 0
        curve.vertices = np.c_[np.zeros(3), curve.vertices]
        curve.bends = np.dstack([np.zeros((2, 3, 1)), curve.bends])
        super().__init__(split(curve, np.ones(3), (0, 1), driving))
