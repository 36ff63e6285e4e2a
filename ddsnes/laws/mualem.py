"""Van Genuchten's retention curve with Mualem's conductivity, and the laws built on it."""

import numpy as np

from ..arrays import Array
from ..errors import require
from .parameters import number, positive
from .soil import Soil, entry_head, water_contents
from .suction import Retention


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
        n = _exponent("n", n)
        entry = -positive("alpha", alpha) * entry_head(air_entry)
        retention = Retention(_one_mode, (n, _connectivity(l, n), abs(entry)))
        super().__init__(retention, theta_r, theta_s, alpha, ks, air_entry, specific_storage)


class Durner(Soil):
    """Two of van Genuchten's curves, with the weights 1 - w2 and w2: Se = sum of w_i Se_i, and
    K = Ks Se^l (sum of w_i alpha_i (1 - (1 - Se_i^(1/m_i))^m_i) / sum of w_i alpha_i)^2."""

    def __init__(
        self,
        *,
        theta_r: float,
        theta_s: float,
        alpha: float,
        n: float,
        w2: float,
        alpha2: float,
        n2: float,
        ks: float,
        l: float = 0.5,  # noqa: E741 - Mualem's name
        specific_storage: float = 0.0,
    ) -> None:
        w2 = number("w2", w2)
        require("w2", w2, 0 <= w2 <= 1, "from 0 to 1")
        modes = [
            (1 - w2, positive("alpha", alpha), _exponent("n", n)),
            (w2, positive("alpha2", alpha2), _exponent("n2", n2)),
        ]
        mean = sum(weight * own for weight, own, _ in modes)
        scaled = tuple((weight, own / mean, power) for weight, own, power in modes)
        retention = Retention(_two_modes, (scaled, number("l", l)))
        super().__init__(retention, theta_r, theta_s, mean, ks, 0.0, specific_storage)


class VogelCislerova(Soil):
    """Van Genuchten's curve from theta_r to `theta_m`, cut off at theta_s. Mualem's K is scaled
    to be `k_k` at the water content `theta_k`, and rises from there to Ks linearly in h.

    The defaults theta_m = theta_k = theta_s and k_k = Ks give van Genuchten's law.
    """

    def __init__(
        self,
        *,
        theta_r: float,
        theta_s: float,
        alpha: float,
        n: float,
        ks: float,
        theta_m: float | None = None,
        theta_k: float | None = None,
        k_k: float | None = None,
        l: float = 0.5,  # noqa: E741 - Mualem's name
        specific_storage: float = 0.0,
    ) -> None:
        theta_r, theta_s = water_contents(theta_r, theta_s)
        alpha, n, ks = positive("alpha", alpha), _exponent("n", n), positive("ks", ks)
        theta_m = theta_s if theta_m is None else number("theta_m", theta_m)
        theta_k = theta_s if theta_k is None else number("theta_k", theta_k)
        k_k = ks if k_k is None else positive("k_k", k_k)
        require("theta_m", theta_m, theta_m >= theta_s, "theta_s or more")
        require("theta_k", theta_k, theta_r < theta_k <= theta_s, "above theta_r, up to theta_s")
        require("k_k", k_k, k_k <= ks, "at most ks")
        require("k_k", k_k, k_k == ks or theta_k < theta_s, "ks where theta_k is theta_s")
        entry, knee = (
            (((theta_m - theta_r) / (theta - theta_r)) ** (n / (n - 1)) - 1) ** (1 / n)
            for theta in (theta_s, theta_k)
        )
        parameters = (n, _connectivity(l, n), entry, knee - entry, k_k / ks)
        retention = Retention(_with_knee, parameters, (knee - entry,))
        super().__init__(retention, theta_r, theta_s, alpha, ks, -entry / alpha, specific_storage)


def _exponent(name: str, value: float) -> float:
    n = number(name, value)
    require(name, n, n > 1, "above 1")
    return n


def _connectivity(value: float, n: float) -> float:
    power = number("l", value)
    rule = f"above -2n/(n - 1) = {-2 * n / (n - 1):.4g}, or K grows as the soil dries"
    require("l", power, power > -2 * n / (n - 1), rule)
    return power


def _factors(suction: Array | float, n: float) -> tuple[Array, Array]:
    """log Se, and Mualem's integral 1 - (1 - Se^(1/m))^m."""
    log_power = n * np.log(suction)  # the power itself underflows long before K is Ks
    rest, minus_m = np.log1p(np.exp(-np.abs(log_power))), 1 / n - 1
    log_se = minus_m * (np.maximum(log_power, 0) + rest)
    return log_se, -np.expm1(minus_m * (rest - np.minimum(log_power, 0)))


def _one_mode(x: Array, n: float, connectivity: float, entry: float) -> tuple[Array, Array]:
    log_se, pores = _factors(x + entry, n)
    if entry:
        at_entry = _factors(entry, n)
        log_se, pores = log_se - at_entry[0], pores / at_entry[1]
    return np.exp(log_se), (np.exp(connectivity / 2 * log_se) * pores) ** 2


def _two_modes(
    x: Array, modes: tuple[tuple[float, float, float], ...], connectivity: float
) -> tuple[Array, Array]:
    se, pores = np.zeros((2, *x.shape))
    for weight, alpha, n in modes:
        log_se, own = _factors(alpha * x, n)
        se, pores = se + weight * np.exp(log_se), pores + weight * alpha * own
    return se, (se ** (connectivity / 2) * pores) ** 2


def _with_knee(
    x: Array, n: float, connectivity: float, entry: float, knee: float, k_knee: float
) -> tuple[Array, Array]:
    se, k = _one_mode(x, n, connectivity, entry)
    at_knee = _one_mode(np.array(knee), n, connectivity, entry)[1]
    return se, np.where(x < knee, 1 - (1 - k_knee) * x / knee, k_knee * k / at_knee)
