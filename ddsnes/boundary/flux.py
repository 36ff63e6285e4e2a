"""Sides with a given inflow."""

from dataclasses import dataclass

import numpy as np

from ..kernels import sides
from ..series import Value
from ..span import Span
from .condition import Condition, Patch


@dataclass(frozen=True)
class Flux(Condition):
    """The whole flux per unit area, diffusive and advective, positive inward."""

    inflow: Value


class Given(Patch):
    kernel = sides.Given
    averages = yields = True

    def prepare(self) -> None:
        self._inflow = self.signal(self.condition.inflow, "a boundary flux")

    def begin(self, span: Span) -> None:
        self.faces.set(self._inflow.flowing(span))

    def draws(self, span: Span) -> bool:
        return bool(np.min(self._inflow.mean(span)) < 0)


class GivenToSoil(Given):
    """A flux that the soil cannot take or give ends the run."""

    yields = False

    def complaint(self, span: Span) -> str | None:
        wanted = np.full(self.place.cells.size, self._inflow.mean(span))
        advice = "An atmospheric boundary switches to a head when that happens."
        if (unmet := wanted < np.minimum(self.faces.held_at(-1e300)[0], 0)).any():
            flux = wanted[unmet].min()
            return f"the soil cannot give the flux {flux:g}: it has dried out there. {advice}"
        if (unmet := wanted > np.maximum(self.faces.held_at(0.0)[0], 0)).any():
            flux = wanted[unmet].max()
            return f"the soil cannot take the flux {flux:g}: it is saturated there. {advice}"
        return None
