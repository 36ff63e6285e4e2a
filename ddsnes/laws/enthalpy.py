"""Freezing and thawing in enthalpy form."""

import numpy as np

from ..arrays import Array
from ..errors import require, require_positive
from .fit import Curve
from .law import Law, U, W


class Enthalpy(Law):
    """u is the heat per volume above that of the frozen material at its melting point, and
    w = k (T - T_melt). So w = 0 while 0 <= u <= latent heat."""

    def __init__(
        self,
        conductivity: tuple[float, float],
        capacity: tuple[float, float],
        latent_heat: float,
        melting_point: float,
    ) -> None:
        """The pairs are (frozen, unfrozen)."""
        require_positive(
            frozen_conductivity=conductivity[0],
            unfrozen_conductivity=conductivity[1],
            frozen_capacity=capacity[0],
            unfrozen_capacity=capacity[1],
            latent_heat=latent_heat,
        )
        require("melting_point", melting_point)
        self._phases = (melting_point, *conductivity)
        diffusivity = np.divide(conductivity, capacity)
        below, above = (latent_heat * np.array([1, d]) for d in diffusivity)
        curve = Curve.polyline(np.array([[0, latent_heat], [0, 0]], dtype=float))
        scales = (latent_heat, latent_heat * diffusivity.max())
        super().__init__(curve, np.array([0.0, 1.0]), below, above, scales)
        self.u_range = (-np.inf, np.inf)
        self.s_corners = [0.0, 1.0]

    def conductivity(self) -> tuple[float, float, float]:
        return self._phases

    def fields(self, state: Array) -> dict[str, Array]:
        melting_point, frozen, unfrozen = self._phases
        w = state[W]
        return {
            "temperature": melting_point + w / np.where(w < 0, frozen, unfrozen),
            "liquid_fraction": np.clip(state[U] / self.u_scale, 0, 1),
        }
