"""Sides with a given inflow."""

from dataclasses import dataclass

import numpy as np

from ..laws.law import K, W
from ..series import Value, sample
from .condition import Condition, Faces, Inflow


@dataclass(frozen=True)
class Flux(Condition):
    """The whole flux per unit area, diffusive and advective, positive inward."""

    inflow: Value

    def _during(self, faces: Faces, start: float, stop: float) -> Inflow:
        rows = np.zeros((3, faces.x.shape[1]))
        rows[0] = sample(self.inflow, faces.x, start, stop, "a boundary flux")
        return lambda: rows

    def _complaint(self, faces: Faces, start: float, stop: float) -> str | None:
        wanted = self._during(faces, start, stop)()[0]
        advice = "An atmospheric boundary switches to a head when that happens."
        # The driest face draws conductance times w from its cell.
        if (unmet := -wanted > faces.conductance * faces.cell(W) + faces.cell(K)).any():
            flux = wanted[unmet].min()
            return f"the soil cannot give the flux {flux:g}: it has dried out there. {advice}"
        if (unmet := (wanted > 0) & (wanted > faces.hold(0 * wanted)[0])).any():
            flux = wanted[unmet].max()
            return f"the soil cannot take the flux {flux:g}: it is saturated there. {advice}"
        return None
