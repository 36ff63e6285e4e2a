"""Sides that are held at a value."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..laws.law import Law, U, W
from ..series import Value, sample
from .condition import Condition, Faces, Inflow


@dataclass(frozen=True)
class Dirichlet(Condition):
    """Holds w, or a soil's head, or the temperature of a Stefan problem. Or else holds `u`."""

    value: Value | None = None
    u: Value | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.value is None) == (self.u is None):
            raise InputError("Dirichlet takes either a value or u=..., and not both.")

    def _during(self, faces: Faces, start: float, stop: float) -> Inflow:
        if self.value is not None:
            potential = sample(self.value, faces.x, start, stop, "a Dirichlet value")
            faces.each_law(_require_attainable, potential)
            return lambda: faces.hold(potential)
        assert self.u is not None
        u = sample(self.u, faces.x, start, stop, "a Dirichlet value")
        potential = faces.each_law(_potential_of_u, u)
        return lambda: faces.hold(potential, u)


def _require_attainable(law: Law, potential: Array) -> None:
    lowest, least = potential.min(), law.least_w
    if law.potential == W and lowest < least - 1e-9 * law.w_scale:
        raise InputError(f"a Dirichlet value is {lowest:.6g}, but Phi is never below {least:.6g}.")


def _potential_of_u(law: Law, u: Array) -> Array:
    law.require_in_range(u, "a Dirichlet value of u")
    value = law.state(law.invert(U, u))[law.potential]
    if u.max() >= law.u_range[1] and value.max() > 1e12 * law.w_scale:
        raise InputError(f"a Dirichlet value of u is {u.max():.6g}, where Phi blows up.")
    origin, below, above = law.conductivity()
    return origin + value / np.where(value < 0, below, above)


@dataclass(frozen=True)
class Hydrostatic(Condition):
    """Holds a soil's head at water_table - z."""

    water_table: Value
    _in_soil = True

    def _during(self, faces: Faces, start: float, stop: float) -> Inflow:
        head = sample(self.water_table, faces.x, start, stop, "a water table") - faces.x[-1]
        return lambda: faces.hold(head)
