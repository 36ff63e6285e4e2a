"""The soil's surface under rain and evaporation."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..errors import require
from ..series import Value, least, sample
from .condition import Condition, Faces, Inflow


@dataclass(frozen=True)
class Atmospheric(Condition):
    """The inflow is rain - evaporation while the surface head stays between `limiting_head`
    (by default -100,000 cm) and 0. Water that cannot enter ponds up to `max_ponding`, and the
    rest runs off."""

    rain: Value = 0.0
    evaporation: Value = 0.0
    max_ponding: float = field(default=0.0, kw_only=True)
    limiting_head: float | None = field(default=None, kw_only=True)
    _in_soil = True
    _soil_side = "top"

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("rain", "max_ponding"):
            lowest = least(getattr(self, name))
            require(name, lowest, lowest >= 0, "0 or more")
        if self.limiting_head is not None:
            require("limiting_head", self.limiting_head, self.limiting_head < 0, "below 0")

    def _weather(self, faces: Faces, start: float, stop: float) -> tuple[Array, Array]:
        return (
            sample(self.rain, faces.x, start, stop, "the rain"),
            sample(self.evaporation, faces.x, start, stop, "the evaporation"),
        )

    def _during(self, faces: Faces, start: float, stop: float) -> Inflow:
        tau, (rain, evaporation) = stop - start, self._weather(faces, start, stop)
        wanted, zero = np.zeros((3, rain.size)), np.zeros(rain.size)
        wanted[0] = rain + faces.ponded / tau - evaporation
        supply = wanted[0] + np.maximum(evaporation, 0)  # negative evaporation is dew
        evaporates = np.count_nonzero(evaporation)

        def inflow() -> Array:
            rows = wanted
            if evaporates:
                dry = faces.hold(np.full(rain.size, self.limiting_head))
                # A soil that is drier than the limit draws nothing from the air.
                dry[1:, dry[0] > supply] = 0
                dry[0] = np.minimum(dry[0], supply)
                rows = np.where(dry[0] > wanted[0], dry, wanted)
            wet = faces.hold(zero)
            ponds = wet[0] < wanted[0]
            if not np.count_nonzero(ponds):
                return rows
            # Under a pond the inflow rises in proportion to the depth.
            gain = faces.conductance * faces.each_law(lambda law: law.k_scale)
            depth = tau * (wanted[0] - wet[0]) / (1 + tau * gain)
            wet[0] += gain * np.minimum(depth, self.max_ponding)
            wet[1:] /= np.where(depth < self.max_ponding, 1 + tau * gain, 1)
            return np.where(ponds, wet, rows)

        return inflow

    def _settle(self, faces: Faces, inflow: Array, start: float, stop: float) -> dict[str, Array]:
        tau, (rain, evaporation) = stop - start, self._weather(faces, start, stop)
        left = tau * (rain + faces.ponded / tau - evaporation - inflow)
        surplus = np.maximum(left, 0)
        faces.ponded[:] = np.minimum(surplus, self.max_ponding)
        return {
            "rain": tau * rain,
            "potential_evaporation": tau * evaporation,
            "evaporation": tau * evaporation + (left - surplus),
            "runoff": surplus - faces.ponded,
            "ponding": faces.ponded,
        }
