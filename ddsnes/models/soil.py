"""Water in soil: Richards' equation in physical units."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import units
from ..arrays import Array, Function, spread
from ..boundary.atmospheric import Atmospheric
from ..boundary.condition import Condition
from ..errors import InputError
from ..laws.law import H, U
from ..laws.retention import VanGenuchten
from ..laws.soil import Soil
from ..laws.soil_classes import class_parameters
from ..problem import CellData, Problem, Reaction, Region, Side
from ..series import Series, Value, sample

LIMITING_HEAD = -1e5  # cm
SINK_HEADS = (-15000.0, -400.0)  # cm


@dataclass(frozen=True)
class Sink:
    """Takes water at `rate` per volume and time, where `where(x)` is true.

    Between the two `heads` (by default -15,000 and -400 cm) it falls to 0, linearly in theta.
    """

    rate: Value
    where: Function | None = None
    heads: Sequence[float] | None = None


class SoilProblem(Problem):
    """theta_t = div(ks_factor K grad(h + z)) - sink, with z the last axis, pointing up.

    `soil`, and the law of each region, is a soil law or the name of a Carsel-Parrish class.
    Boundary values are heads. Other arguments are those of Problem.
    """

    def __init__(
        self,
        *,
        soil: Soil | str,
        initial_head: CellData | None = None,
        initial_water_table: float | None = None,
        regions: Sequence[Region] = (),
        ks_factor: CellData | tuple[CellData, ...] = 1.0,
        sink: Sink | None = None,
        length_unit: str = "cm",
        time_unit: str = "d",
        **common: Any,
    ) -> None:
        def law(given: Any) -> Soil:
            if isinstance(given, str):
                return VanGenuchten(**class_parameters(given, length_unit, time_unit))
            if not isinstance(given, Soil):
                raise InputError("a soil is a class's name or a law such as VanGenuchten.")
            return given

        if (initial_head is None) == (initial_water_table is None):
            raise InputError("give either an initial head or an initial water table.")
        if common.get("flux") or (sink and common.get("source")):
            raise InputError("a soil takes no flux, and either a sink or a source.")
        self._sink, self._centimetre = sink, units.length("cm", length_unit)
        common = {"dt": units.time("s", time_unit), "dt_adapt": True} | common
        super().__init__(
            phi=law(soil),
            initial=(lambda x: initial_water_table - x[-1])
            if initial_head is None
            else initial_head,
            regions=[replace(region, law=law(region.law)) for region in regions],
            diffusion=ks_factor,
            **common,
        )
        self._initial_row = H
        self._units = {
            "length": length_unit,
            "time": time_unit,
            "w": f"{length_unit}2 {time_unit}-1",
            "head": length_unit,
        }

    def _conditions(self, dim: int) -> tuple[dict[Side, list[Condition]], list[bool]]:
        def completed(condition: Condition) -> Condition:
            if isinstance(condition, Atmospheric) and condition.limiting_head is None:
                return replace(condition, limiting_head=LIMITING_HEAD * self._centimetre)
            return condition

        sides, periodic = super()._conditions(dim)
        return {side: [*map(completed, listed)] for side, listed in sides.items()}, periodic

    def _series(self, dim: int) -> list[Series]:
        rate = self._sink and self._sink.rate
        return [*super()._series(dim), *([rate] if isinstance(rate, Series) else [])]

    def _reaction(self, points: Callable[[], Array], material: Array) -> Reaction | None:
        sink = self._sink
        if sink is None:
            return super()._reaction(points, material)
        x = points()
        heads = np.sort(sink.heads or np.multiply(SINK_HEADS, self._centimetre))
        limits = np.array([law.state(law.invert(H, heads))[U] for law in self._laws])
        dry, span = limits[material, 0], np.maximum(np.diff(limits)[material, 0], 1e-4)
        inside = spread(sink.where(x) if sink.where else 1, material.shape, "the sink's `where`")

        def full(start: float, stop: float) -> Array:
            return -(inside != 0).astype(float) * sample(
                sink.rate, x, start, stop, "the sink's rate"
            )

        return Reaction(
            lambda start, stop, u: full(start, stop) * np.clip((u - dry) / span, 0, 1),
            lambda start, stop, u: full(start, stop) * ((u > dry) & (u < dry + span)) / span,
        )
