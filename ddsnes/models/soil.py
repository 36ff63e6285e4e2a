"""Water in soil: Richards' equation in physical units."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from .. import units
from ..arguments import as_float
from ..errors import InputError
from ..laws.mualem import VanGenuchten
from ..laws.soil import Soil
from ..laws.soil_classes import class_parameters
from ..physics.sink import Sink
from ..physics.soil import SoilWater
from ..problem import CellData, Problem, Region, WaterTable, understood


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
        if initial_water_table is not None:
            initial_water_table = as_float(initial_water_table, "initial_water_table")
        if not (sink is None or isinstance(sink, Sink)):
            raise InputError("sink must be a Sink, as in Sink(rate, where).")
        if common.get("flux") or (sink and common.get("source")):
            raise InputError("a soil takes no flux, and either a sink or a source.")
        common = {"dt": units.time("s", time_unit), "dt_adapt": True} | common
        at_rest = WaterTable(initial_water_table or 0.0)
        super().__init__(
            phi=law(soil),
            initial=at_rest if initial_head is None else initial_head,
            regions=[replace(region, law=law(region.law)) for region in regions],
            diffusion=ks_factor,
            **common,
        )
        understood(self).physics = SoilWater(length_unit, time_unit, sink)
