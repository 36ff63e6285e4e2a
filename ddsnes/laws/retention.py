"""The retention and conductivity laws of soils. Heads are negative in unsaturated soil."""

import numpy as np

from ..arrays import Array
from ..errors import require, require_positive
from .soil import Soil


class VanGenuchten(Soil):
    """Se = (1 + |alpha h|^n)^-m with m = 1 - 1/n, and K = Ks Se^l (1 - (1 - Se^(1/m))^m)^2.

    With an `air_entry` head below 0, both factors are rescaled to reach 1 at that head.
    """

    def __init__(
        self,
        *,
        theta_r: float,
        theta_s: float,
        alpha: float,
        n: float,
        ks: float,
        l: float = 0.5,  # noqa: E741 - Mualem's name
        air_entry: float = 0.0,
        specific_storage: float = 0.0,
    ) -> None:
        require("n", n, n > 1, "above 1")
        require("l", l, l > -2 * n / (n - 1), "above -2n/(n - 1), or K grows as the soil dries")
        self._n, self._l, self._entry = n, l, abs(alpha * air_entry)
        super().__init__(theta_r, theta_s, alpha, ks, air_entry, specific_storage)

    def _retention(self, x: Array) -> tuple[Array, Array]:
        n, m = self._n, 1 - 1 / self._n

        def factors(suction: Array) -> tuple[Array, Array]:
            log_power = n * np.log(suction)  # the power itself underflows long before K is Ks
            se = np.exp(-m * np.logaddexp(0, log_power))
            return se, -np.expm1(-m * np.logaddexp(0, -log_power))

        se, pores = np.array(factors(x + self._entry)) / factors(np.array([self._entry]))
        return se, se**self._l * pores**2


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
        require("air_entry", air_entry, air_entry < 0, "a head below 0")
        require_positive(pore_index=pore_index)
        require("l", l, l > -2 - 2 / pore_index, "above -2 - 2/pore_index")
        self._index, self._l = pore_index, l
        super().__init__(theta_r, theta_s, -1 / air_entry, ks, air_entry, specific_storage)

    def _retention(self, x: Array) -> tuple[Array, Array]:
        se = (1 + x) ** -self._index
        return se, se ** (2 / self._index + self._l + 2)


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
        super().__init__(theta_r, theta_s, alpha, ks, 0.0, specific_storage)

    def _retention(self, x: Array) -> tuple[Array, Array]:
        return np.exp(-x), np.exp(-x)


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
        require_positive(a=a, beta=beta, b=b, gamma=gamma)
        alpha = a ** (-1 / beta)
        self._beta, self._gamma, self._b = beta, gamma, b * alpha**gamma
        super().__init__(theta_r, theta_s, alpha, ks, 0.0, specific_storage)

    def _retention(self, x: Array) -> tuple[Array, Array]:
        return 1 / (1 + x**self._beta), self._b / (self._b + x**self._gamma)
