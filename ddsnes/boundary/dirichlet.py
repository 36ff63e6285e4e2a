"""Sides that are held at a value."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..kernels import sides
from ..laws.law import Law, W
from ..series import Value
from ..span import Span
from .condition import Condition, Patch


@dataclass(frozen=True)
class Dirichlet(Condition):
    """Holds w, or a soil's head, or the temperature of a Stefan problem. Or else holds `u`."""

    value: Value | None = None
    u: Value | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.value is None) == (self.u is None):
            raise InputError("Dirichlet takes either a value or u=..., and not both.")


@dataclass(frozen=True)
class Hydrostatic(Condition):
    """Holds a soil's head at water_table - z."""

    water_table: Value


class Held(Patch):
    kernel = sides.Held

    def prepare(self) -> None:
        given = self.condition.u if self.condition.value is None else self.condition.value
        self._value = self.signal(given, "a Dirichlet value")

    def begin(self, span: Span) -> None:
        place = self.place
        values = np.full(place.cells.size, self._value.held(span))
        if self.condition.u is None:
            place.each_law(_require_attainable, values)
            place.hold(self.faces, values)
        else:
            place.hold(self.faces, place.each_law(_potential_of_u, values), values)


class HeldAtRest(Patch):
    kernel = sides.Held

    def prepare(self) -> None:
        self._level = self.signal(self.condition.water_table, "a water table")

    def begin(self, span: Span) -> None:
        self.faces.set(self._level.held(span) - self.place.height())


def _require_attainable(law: Law, potential: Array) -> None:
    lowest, least = potential.min(), law.least_w
    if law.potential == W and lowest < least - 1e-9 * law.w_scale:
        raise InputError(
            f"a Dirichlet value is {lowest:.6g}, but Phi is never below {least:.6g}."
            + law.sign_hint()
        )


def _potential_of_u(law: Law, u: Array) -> Array:
    law.require_in_range(u, "a Dirichlet value of u")
    value = law.potential_of_u(u)
    if law.potential == W and u.max() >= law.u_range[1] and value.max() > 1e12 * law.w_scale:
        raise InputError(f"a Dirichlet value of u is {u.max():.6g}, where Phi blows up.")
    return value
