"""Freezing and thawing."""

from collections.abc import Sequence
from typing import Any

from ..errors import InputError
from ..laws.enthalpy import Enthalpy
from ..laws.law import W
from ..problem import CellData, Problem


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
        if len(conductivity) != 2 or len(capacity) != 2:
            raise InputError("conductivity and capacity each need two values: frozen, unfrozen.")
        pairs = (conductivity[0], conductivity[1]), (capacity[0], capacity[1])
        law = Enthalpy(*pairs, latent_heat, melting_point)
        common = {"dt": 1.0, "dt_adapt": True} | common
        super().__init__(phi=law, initial=initial_temperature, **common)
        self._initial_row = W
        self._units = {
            "length": "m",
            "time": "s",
            "u": "J m-3",
            "w": "W m-1",
            "temperature": "K" if melting_point > 200 else "degC",
        }
