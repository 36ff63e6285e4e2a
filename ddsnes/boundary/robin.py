"""Sides that exchange with their surroundings."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..laws.law import DW, W
from ..series import Value, sample
from .condition import Condition, Faces, Inflow


@dataclass(frozen=True)
class Robin(Condition):
    """inflow = coefficient (ambient - w on the face); in a Stefan problem, of temperatures."""

    coefficient: Value
    ambient: Value
    _in_soil = False

    def _during(self, faces: Faces, start: float, stop: float) -> Inflow:
        transfer = sample(self.coefficient, faces.x, start, stop, "a Robin coefficient")
        if (transfer < 0).any():
            raise InputError(
                f"a Robin coefficient must not be negative, but is {transfer.min():g}."
            )
        origin, below, above = (
            faces.each_law(lambda law, i=i: law.conductivity()[i]) for i in range(3)
        )
        ambient = sample(self.ambient, faces.x, start, stop, "a Robin ambient value") - origin

        def inflow() -> Array:
            # The transfer and the half cell conduct in series. The face's own sign sets k.
            w, half_cell = faces.cell(W), faces.conductance
            k = np.where(transfer * ambient + half_cell * w < 0, below, above)
            both = transfer * half_cell / np.maximum(transfer + half_cell * k, 1e-300)
            return np.array([both * (k * ambient - w), both * faces.cell(DW), both])

        return inflow
