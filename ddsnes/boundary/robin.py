"""Sides that exchange with their surroundings."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..kernels import sides
from ..series import Value
from ..span import Span
from .condition import Condition, Patch


@dataclass(frozen=True)
class Robin(Condition):
    """inflow = coefficient (ambient - w on the face); in a Stefan problem, of temperatures."""

    coefficient: Value
    ambient: Value


class Exchanging(Patch):
    kernel = sides.Exchanging

    def prepare(self) -> None:
        self._transfer = self.signal(self.condition.coefficient, "a Robin coefficient")
        self._ambient = self.signal(self.condition.ambient, "a Robin ambient value")

    def begin(self, span: Span) -> None:
        transfer = self._transfer.held(span)
        if (lowest := np.min(transfer)) < 0:
            raise InputError(f"a Robin coefficient must not be negative, but is {lowest:g}.")
        self.faces.set(transfer, self._ambient.held(span))
