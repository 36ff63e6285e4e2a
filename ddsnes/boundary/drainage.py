"""Sides through which only advection or gravity carries anything."""

from dataclasses import dataclass

from .condition import Condition, Faces, Inflow


@dataclass(frozen=True)
class FreeDrainage(Condition):
    """No gradient of w or of the head: the outflow is F(u).n, and in a soil K."""

    _soil_side = "bottom"

    def _during(self, faces: Faces, start: float, stop: float) -> Inflow:
        return faces.drain
