"""Sides that exchange with their surroundings."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import InputError
from ..kernels import sides
from ..series import Value
from ..signals import Signal
from ..span import Span
from .condition import Condition, Patch


@dataclass(frozen=True)
class Robin(Condition):
    """inflow = coefficient (ambient - w on the face), or the same of heads or of temperatures.

    With `u` in place of `ambient`, inflow = coefficient (u - the u on the face).
    """

    coefficient: Value
    ambient: Value | None = None
    u: Value | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.ambient is None) == (self.u is None):
            raise InputError("Robin takes either an ambient value or u=..., and not both.")


class Exchanging(Patch):
    kernel = sides.Exchanging

    def prepare(self) -> None:
        self._transfer = self.signal(self.condition.coefficient, "a Robin coefficient")
        self._ambient = self.signal(self.condition.ambient, "a Robin ambient value")

    def begin(self, span: Span) -> None:
        self.faces.set(*transfer_of(self._transfer, self._ambient, span))


def transfer_of(coefficient: Signal, ambient: Signal, span: Span) -> tuple[Any, Any]:
    transfer = coefficient.held(span)
    if (lowest := np.min(transfer)) < 0:
        raise InputError(f"a Robin coefficient must not be negative, but is {lowest:g}.")
    return transfer, ambient.held(span)
