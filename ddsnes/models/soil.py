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
from ..plants.roots import Roots
from ..problem import CellData, InitialU, Problem, Region, WaterTable, understood


class SoilProblem(Problem):
    """theta_t = div(ks_factor K grad(h + z)) - sink - roots, with z the last axis, upward.

    `soil`, and the law of each region, is a soil law or the name of a Carsel-Parrish class.
    Boundary values are heads. Other arguments are those of Problem.
    """

    def __init__(
        self,
        *,
        soil: Soil | str,
        initial_head: CellData | None = None,
        initial_water_table: float | None = None,
        initial_theta: CellData | None = None,
        regions: Sequence[Region] = (),
        ks_factor: CellData | tuple[CellData, ...] = 1.0,
        sink: Sink | None = None,
        roots: Roots | None = None,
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

        if (
            sum(each is not None for each in (initial_head, initial_water_table, initial_theta))
            != 1
        ):
            raise InputError(
                "give either an initial head or an initial water table, or else an initial theta."
            )
        if initial_water_table is not None:
            initial_water_table = as_float(initial_water_table, "initial_water_table")
        if not (sink is None or isinstance(sink, Sink)):
            raise InputError("sink must be a Sink, as in Sink(rate, where).")
        if not (roots is None or isinstance(roots, Roots)):
            raise InputError("roots must be Roots, as in Roots(transpiration, depth=50).")
        if common.get("flux") or (sink and common.get("source")):
            raise InputError("a soil takes no flux, and either a sink or a source.")
        common = {"dt": units.time("s", time_unit), "dt_adapt": True} | common
        initial: CellData | InitialU = WaterTable(initial_water_table or 0.0)
        if initial_head is not None:
            initial = initial_head
        elif initial_theta is not None:
            initial = InitialU(initial_theta)
        super().__init__(
            phi=law(soil),
            initial=initial,
            regions=[replace(region, law=law(region.law)) for region in regions],
            diffusion=ks_factor,
            **common,
        )
        understood(self).physics = SoilWater(length_unit, time_unit, sink, roots)
