"""What a boundary condition is, and what it may ask of the faces that it covers."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import ClassVar, Protocol

from ..arrays import Array, Function
from ..errors import InputError, require
from ..series import Series

# An inflow has three rows, with one column for each face, all per unit area: the inflow itself;
# minus its derivative by the cell's s; and the conductance of its diffusive part.
Inflow = Callable[[], Array]


class Faces(Protocol):
    """Boundary faces, with the current iterate in the cells behind them."""

    x: Array  # centres, one row for each axis
    conductance: Array  # the diffusion coefficient over half the cell's width
    ponded: Array  # water that stands on each face

    def cell(self, row: int) -> Array:
        """A row of the state (see laws/law.py) in the cells behind the faces."""

    def each_law(self, compute: Function, *arrays: Array) -> Array:
        """compute(law, *arrays) for the faces of each law in turn."""

    def hold(self, potential: Array, u: Array | None = None) -> Array:
        """The inflow if the faces are held at a potential, and at u where that tells more."""

    def drain(self) -> Array:
        """The inflow if the potential has no gradient."""


@dataclass(frozen=True)
class Condition(ABC):
    """`where(x)` picks a part of the side. Later conditions on a side cover earlier ones."""

    where: Function | None = field(default=None, kw_only=True)

    _in_soil: ClassVar[bool | None] = None  # whether it needs a soil, or rules one out
    _soil_side: ClassVar[str | None] = None  # the only side of a soil that may have it

    def __post_init__(self) -> None:
        for item in fields(self):
            value, name = getattr(self, item.name), f"{type(self).__name__}'s {item.name}"
            if not (value is None or callable(value) or isinstance(value, Series)):
                try:
                    require(name, value)
                except TypeError:
                    raise InputError(f"{name} must be a number, a Series or a function.") from None

    @abstractmethod
    def _during(self, faces: Faces, start: float, stop: float) -> Inflow:
        """The inflow during one time step, as a function of the iterate."""

    def _settle(self, faces: Faces, inflow: Array, start: float, stop: float) -> dict[str, Array]:
        """Take note of an accepted step, and return amounts per unit area for the ledger."""
        return {}

    def _complaint(self, faces: Faces, start: float, stop: float) -> str | None:
        """After a failed step: why this condition cannot be met, if it seems so."""
        return None

    def _series(self) -> list[Series]:
        return [value for value in vars(self).values() if isinstance(value, Series)]
