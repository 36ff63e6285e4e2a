"""Heat in ground that freezes and thaws."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..boundary.exchange import Radiating, Radiation
from ..errors import InputError
from ..kernels import darcy
from ..laws.ground import GroundLaw
from ..laws.law import H, Law
from .plain import Physics

if TYPE_CHECKING:
    from ..fv.medium import Medium


class Heat(Physics):
    """In SI units. The temperature, and not w, is continuous between materials."""

    name, title = "heat", "freezing ground"
    patches = {**Physics.patches, Radiation: Radiating}

    def __init__(self, melting_point: float | None = None) -> None:
        """Without a melting point, which tells the scale of temperature, there are no units."""
        super().__init__()
        if melting_point is not None:
            self.initial = (H, "temperature")
            self.units = {
                "length": "m",
                "time": "s",
                "u": "J m-3",
                "w": "W m-1",
                "temperature": "K" if melting_point > 200 else "degC",
            }

    def require_fitting(self, laws: Sequence[Law]) -> None:
        if not all(isinstance(law, GroundLaw) for law in laws):
            raise InputError(
                "a Phi does not tell a material's temperature. In freezing ground, write "
                "Region(Ground(conductivity=(F, U), capacity=(F, U), latent_heat=L), where)."
            )

    def amount_unit(self, dim: int) -> str:
        return ("J m-2", "J m-1", "J")[dim - 1] if self.units else "1"

    def face_flux(self, cells: Any, medium: "Medium") -> Any:
        if len(medium.laws) == 1:
            return super().face_flux(cells, medium)
        return darcy.Darcy(cells, medium.rises(), *medium.seams())

    def smooth_field(
        self, laws: Sequence[Law], state: Array
    ) -> tuple[int, Array, Callable[[Array], Array]]:
        return super().smooth_field(laws, state) if len(laws) == 1 else (H, state[H], np.asarray)
