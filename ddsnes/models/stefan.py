"""Freezing and thawing."""

from collections.abc import Sequence
from typing import Any

from ..laws.ground import Ground
from ..physics.heat import Heat
from ..problem import CellData, Problem, understood


class StefanProblem(Problem):
    """The two-phase Stefan problem in SI units, with u the enthalpy per volume.

    The pairs are (frozen, unfrozen), and the defaults are those of a moist soil. Boundary values
    are temperatures. Material that starts at the melting point is frozen. Other arguments are
    those of Problem.
    """

    def __init__(
        self,
        *,
        initial_temperature: CellData,
        conductivity: Sequence[float] = (2.324, 1.860),
        capacity: Sequence[float] = (1.966e6, 2.862e6),
        latent_heat: float = 1.1045e8,
        melting_point: float = 0.0,
        **common: Any,
    ) -> None:
        ground = Ground(
            conductivity=conductivity,
            capacity=capacity,
            latent_heat=latent_heat,
            melting_point=melting_point,
        )
        common = {"dt": 1.0, "dt_adapt": True} | common
        super().__init__(phi=ground, initial=initial_temperature, **common)
        understood(self).physics = Heat(melting_point)
