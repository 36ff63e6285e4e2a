"""Freezing and thawing in enthalpy form."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ..arrays import Array, Function
from ..errors import InputError, require
from ..kernels.table import Table
from .fit import Curve, fit
from .freezing import SLACK, Freezing, freezing_of
from .law import H, Law, U, look_up
from .material import Material
from .parameters import number, positive
from .quadrature import primitive

Pair = tuple[float, float]  # frozen, unfrozen
FreezingCurve = Function | Sequence[Sequence[float] | Array] | str


class GroundLaw(Law):
    """With f the liquid share of the water, the conductivity k and the capacity C are linear in f.
    From the melting point, u = L f + the integral of C dT, and w is the integral of k dT.

    The potential is the temperature T, and s = u / L.
    """

    potential = H

    def __init__(
        self,
        conductivity: Pair,
        capacity: Pair,
        latent_heat: float,
        melting_point: float,
        freezing: Freezing | None = None,
    ) -> None:
        heat = latent_heat or capacity[0]  # dry ground has only straight lines, so any scale does
        scales = np.array(
            [heat, heat * np.divide(conductivity, capacity).max(), 1, heat / capacity[0]]
        )
        if freezing is None:
            by_u = by_x = Curve.polyline(np.zeros((4, 1)))
        else:
            by_u, by_x = _frozen(freezing, conductivity, capacity, latent_heat, scales)
        by_u, by_x = (curve.then(np.array([latent_heat, 0, 1, 0])) for curve in (by_u, by_x))
        u, _, liquid, _ = by_u.vertices
        flat = np.zeros(1)
        self._liquid = Table(*by_u.of([2]).tabulate(u, flat, flat))
        k, c = (np.interp(liquid[[0, -1]], [0, 1], pair) for pair in (conductivity, capacity))
        below, above = heat * np.array([np.ones(2), k / c, np.zeros(2), 1 / c]).T
        factors, origins = (
            [1, 1, np.diff(conductivity)[0], 1],
            [0, 0, conductivity[0], melting_point],
        )
        by_u, by_x = by_u.in_units(factors, origins), by_x.in_units(factors, origins)
        super().__init__(by_u, u / heat, below, above, (scales[0], scales[1]))
        cold, warm = np.array([k, np.zeros(2)]).T
        self.by_potential = Table(*by_x.of([1, 2]).tabulate(by_x.vertices[3], cold, warm))
        self.k_scale = max(conductivity)
        self.u_range = (-np.inf, np.inf)
        self.s_corners = [0.0, latent_heat / heat]

    def fields(self, state: Array) -> dict[str, Array]:
        liquid = np.clip(look_up(self._liquid, state[U])[0], 0, 1)
        return {"temperature": state[H], "liquid_fraction": liquid}


def _frozen(
    freezing: Freezing, conductivity: Pair, capacity: Pair, latent_heat: float, scales: Array
) -> tuple[Curve, Curve]:
    """(u, w, f, x) up to x = T - T_melt = 0, as cubics in u and as cubics in x."""
    nodes = freezing.nodes(scales[3])
    integral = primitive(freezing.share, nodes, 0)

    def trace(x: Array) -> Array:
        liquid, area = freezing.checked(x), integral(x.ravel()).reshape(x.shape)
        heat, w = (
            frozen * x + (thawed - frozen) * area for frozen, thawed in (capacity, conductivity)
        )
        return np.array([latent_heat * liquid + heat, w, liquid, x])

    by_u = fit(trace, nodes, scales, 1, SLACK / 1000, noise=SLACK)
    by_x = fit(lambda x: trace(x)[::-1], nodes, scales[::-1], 1, SLACK / 1000, noise=SLACK)
    return by_u, by_x.of([3, 2, 1, 0])


_shared_law = lru_cache(maxsize=64)(GroundLaw)


class Ground(Material):
    """A material that freezes and thaws. The pairs are (frozen, unfrozen), `capacity` and
    `latent_heat` are per volume, and the defaults are those of a moist soil in SI units.

    All water freezes at the melting point, unless a `freezing_curve` gives the share that stays
    liquid below it: a function of the temperature, a pair (temperatures, shares), or one of
    'linear:WIDTH', 'gauss:WIDTH' and 'power:ONSET:EXPONENT'. See docs/freezing.md.
    """

    def __init__(
        self,
        *,
        conductivity: Sequence[float] = (2.324, 1.860),
        capacity: Sequence[float] = (1.966e6, 2.862e6),
        latent_heat: float = 1.1045e8,
        melting_point: float = 0.0,
        freezing_curve: FreezingCurve | None = None,
    ) -> None:
        pairs = _pair("conductivity", conductivity), _pair("capacity", capacity)
        heat, melts = number("latent_heat", latent_heat), number("melting_point", melting_point)
        require("latent_heat", heat, heat >= 0, "0 or more")
        if freezing_curve is None:
            super().__init__(_shared_law(*pairs, heat, melts))
        else:
            super().__init__(GroundLaw(*pairs, heat, melts, freezing_of(freezing_curve, melts)))


def _pair(name: str, values: Any) -> Pair:
    try:
        frozen, unfrozen = values
    except (TypeError, ValueError):
        raise InputError(f"{name} needs two values: frozen, unfrozen.") from None
    return positive(f"frozen_{name}", frozen), positive(f"unfrozen_{name}", unfrozen)
