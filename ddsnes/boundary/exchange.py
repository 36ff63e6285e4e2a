"""Sides whose inflow is a function of the state on them."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array, Function, spread
from ..errors import require
from ..series import Value, least
from ..span import Span
from .condition import Condition
from .face import Balanced
from .robin import transfer_of

STEFAN_BOLTZMANN = 5.670374419e-8  # W m-2 K-4


@dataclass(frozen=True)
class Exchange(Condition):
    """The whole flux per unit area is inflow(x, t, u), which does not rise with u.

    The function gets the u on the face; in a soil the head, and in ground the temperature.
    """

    inflow: Function = field(metadata={"form": "x, t, u"})


@dataclass(frozen=True)
class Transfer(Condition):
    """inflow = coefficient (ambient - the u on the face)."""

    coefficient: Value
    ambient: Value


@dataclass(frozen=True)
class Drain(Condition):
    """outflow = coefficient (the head on the face - ambient), while that is positive."""

    coefficient: Value
    ambient: Value


@dataclass(frozen=True)
class Radiation(Condition):
    """Convection, plus a grey body's radiation to surroundings at the same temperature."""

    emissivity: Value
    coefficient: Value
    ambient: Value
    in_kelvin: bool = field(kw_only=True)  # or else in degrees Celsius

    def __post_init__(self) -> None:
        super().__post_init__()
        lowest = least(self.emissivity)
        require("the emissivity", lowest, 0 <= lowest <= 1, "between 0 and 1")


class Calling(Balanced):
    def prepare(self) -> None:
        super().prepare()
        self.varies = True

    def begin(self, span: Span) -> None:
        self._t = span.end

    def inflow(self, value: Array) -> Array:
        found = self.condition.inflow(self.place.x, self._t, value)
        return spread(found, value.shape, "an Exchange's inflow")


class Leaking(Balanced):
    def prepare(self) -> None:
        super().prepare()
        self._signals = (
            self.signal(self.condition.coefficient, "a Robin coefficient"),
            self.signal(self.condition.ambient, "a Robin ambient value"),
        )

    def begin(self, span: Span) -> None:
        self.transfer, self.ambient = transfer_of(*self._signals, span)

    def inflow(self, value: Array) -> Array:
        return self.transfer * (self.ambient - value)


class Transferring(Leaking):
    in_u = True


class Draining(Leaking):
    def inflow(self, value: Array) -> Array:
        return np.minimum(super().inflow(value), 0)


class Radiating(Leaking):
    def prepare(self) -> None:
        super().prepare()
        self._emissivity = self.signal(self.condition.emissivity, "an emissivity")

    def begin(self, span: Span) -> None:
        super().begin(span)
        self._grey = STEFAN_BOLTZMANN * self._emissivity.held(span)

    def inflow(self, value: Array) -> Array:
        zero = 0 if self.condition.in_kelvin else -273.15
        far, near = (np.maximum(t - zero, 0) for t in (self.ambient, value))
        return super().inflow(value) + self._grey * (far**4 - near**4)
