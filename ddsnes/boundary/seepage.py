"""Sides of a soil that are open to the air."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .condition import Condition, Faces, Inflow


@dataclass(frozen=True)
class Seepage(Condition):
    """Water leaves at a head of 0, and never enters."""

    _in_soil = True

    def _during(self, faces: Faces, start: float, stop: float) -> Inflow:
        zero = np.zeros(faces.x.shape[1])

        def inflow() -> Array:
            rows = faces.hold(zero)
            return np.where(rows[0] < 0, rows, 0)

        return inflow
