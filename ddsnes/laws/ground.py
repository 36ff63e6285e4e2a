"""Freezing and thawing in enthalpy form."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, require
from ..kernels.table import Table
from .fit import Curve
from .law import H, Law, U
from .material import Material
from .parameters import number, positive

Pair = tuple[float, float]  # frozen, unfrozen


class GroundLaw(Law):
    """u is the heat per volume above that of the frozen material at its melting point, k is the
    conductivity, w is its integral from the melting point, and the potential is the temperature.
    """

    potential = H

    def __init__(
        self, conductivity: Pair, capacity: Pair, latent_heat: float, melting_point: float
    ) -> None:
        self._phases = (melting_point, *conductivity)
        diffusivity = np.divide(conductivity, capacity)
        below, above = (
            latent_heat * np.array([1, d, 0, 1 / c])
            for d, c in zip(diffusivity, capacity, strict=True)
        )
        vertices = np.array([[0, latent_heat], [0, 0], conductivity, [melting_point] * 2])
        scales = (latent_heat, latent_heat * diffusivity.max())
        super().__init__(Curve.polyline(vertices), np.array([0.0, 1.0]), below, above, scales)
        cold, warm = (np.array([k, 0]) for k in conductivity)
        self.by_potential = Table(*Curve.polyline(vertices[1:3]).tabulate(vertices[3], cold, warm))
        self.k_scale = max(conductivity)
        self.u_range = (-np.inf, np.inf)
        self.s_corners = [0.0, 1.0]

    def conductivity(self) -> tuple[float, float, float]:
        return self._phases

    def fields(self, state: Array) -> dict[str, Array]:
        return {"temperature": state[H], "liquid_fraction": np.clip(state[U] / self.u_scale, 0, 1)}


class Ground(Material):
    """A material that freezes and thaws. The pairs are (frozen, unfrozen), `capacity` and
    `latent_heat` are per volume, and the defaults are those of a moist soil in SI units."""

    def __init__(
        self,
        *,
        conductivity: Sequence[float] = (2.324, 1.860),
        capacity: Sequence[float] = (1.966e6, 2.862e6),
        latent_heat: float = 1.1045e8,
        melting_point: float = 0.0,
    ) -> None:
        pairs = _pair("conductivity", conductivity), _pair("capacity", capacity)
        heat = number("latent_heat", latent_heat)
        require("latent_heat", heat, heat > 0, "positive")
        super().__init__(GroundLaw(*pairs, heat, number("melting_point", melting_point)))


def _pair(name: str, values: Any) -> Pair:
    try:
        frozen, unfrozen = values
    except (TypeError, ValueError):
        raise InputError(
            "conductivity and capacity each need two values: frozen, unfrozen."
        ) from None
    return positive(f"frozen_{name}", frozen), positive(f"unfrozen_{name}", unfrozen)
