"""The soil's surface under rain and evaporation."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..errors import require
from ..kernels import flows, sides
from ..series import Series, Value, least, stairs_of
from ..span import Span
from .condition import Condition, Patch

SURFACE_FLOWS = {
    "rain": flows.MEAN,
    "potential_evaporation": flows.MEAN,
    "evaporation": flows.MEAN,
    "runoff": flows.MEAN,
    "ponding": flows.LEVEL,
}


@dataclass(frozen=True)
class Atmospheric(Condition):
    """The inflow is rain - evaporation while the surface head stays between `limiting_head`
    (by default -100,000 cm) and 0. Water that cannot enter ponds up to `max_ponding`, and the
    rest runs off. At the start the pond is `initial_ponding` deep."""

    rain: Value = 0.0
    evaporation: Value = 0.0
    max_ponding: float = field(default=0.0, kw_only=True, metadata={"form": ""})
    limiting_head: Value | None = field(default=None, kw_only=True)
    initial_ponding: float = field(default=0.0, kw_only=True, metadata={"form": ""})

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("rain", "max_ponding", "initial_ponding"):
            lowest = least(getattr(self, name))
            require(name, lowest, lowest >= 0, "0 or more")
        pond = self.initial_ponding
        require("initial_ponding", pond, pond <= self.max_ponding, "at most max_ponding")
        if (limit := self.limiting_head) is not None and not callable(limit):
            _require_suction(stairs_of(limit).values if isinstance(limit, Series) else limit)


def _require_suction(limit: float | Array) -> None:
    highest = float(np.max(limit))
    require("limiting_head", highest, highest < 0, "below 0")


class Surface(Patch):
    kernel = sides.Surface
    averages = True
    remembers = ("ponded", "taken")

    def prepare(self) -> None:
        self._rain = self.signal(self.condition.rain, "the rain")
        self._evaporation = self.signal(self.condition.evaporation, "the evaporation")
        self.varies = True  # a pond drains over the step's length
        self.faces.first_column = self.place.columns.index("rain")
        self.faces.max_ponding = self.condition.max_ponding
        self.faces.ponded[:] = self.condition.initial_ponding
        self._limit = self.signal(self.condition.limiting_head, "the limiting head")
        if not self._limit.varies:
            self.faces.set_limit(float(self.condition.limiting_head))

    def begin(self, span: Span) -> None:
        if self._limit.varies:
            limit = self._limit.held(span)
            if not isinstance(limit, float):
                _require_suction(limit)
            self.faces.set_limit(limit)
        self.faces.set(self._rain.mean(span), self._evaporation.mean(span), span.length, span.blend)
