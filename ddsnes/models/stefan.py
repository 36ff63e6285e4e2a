"""Freezing and thawing."""

from collections.abc import Sequence
from typing import Any

from ..laws.ground import FreezingCurve, Ground
from ..physics.heat import Heat
from ..problem import CellData, Problem, understood


class StefanProblem(Problem):
    """The two-phase Stefan problem in SI units, with u the enthalpy per volume.

    It takes the arguments of Ground for its main material, and a Ground for each region.
    Boundary values are temperatures. Without a freezing curve, material that starts at the
    melting point is frozen. Other arguments are those of Problem.
    """

    def __init__(
        self,
        *,
        initial_temperature: CellData,
        conductivity: Sequence[float] = (2.324, 1.860),
        capacity: Sequence[float] = (1.966e6, 2.862e6),
        latent_heat: float = 1.1045e8,
        melting_point: float = 0.0,
        freezing_curve: FreezingCurve | None = None,
        **common: Any,
    ) -> None:
        ground = Ground(
            conductivity=conductivity,
            capacity=capacity,
            latent_heat=latent_heat,
            melting_point=melting_point,
            freezing_curve=freezing_curve,
        )
        common = {"dt": 1.0, "dt_adapt": True} | common
        super().__init__(phi=ground, initial=initial_temperature, **common)
        understood(self).physics = Heat(melting_point)
