"""Water in soil: Richards' equation."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import units
from ..arrays import Array
from ..boundary.aquifer import DeepDrainage, DrainedDeep
from ..boundary.atmospheric import SURFACE_FLOWS, Atmospheric, Surface
from ..boundary.condition import Condition
from ..boundary.dirichlet import Dirichlet, Held, HeldAtRest, Hydrostatic
from ..boundary.drainage import Drained, FreeDrainage
from ..boundary.exchange import Calling, Drain, Draining, Exchange, Leaking, Transfer, Transferring
from ..boundary.flux import Flux, GivenToSoil
from ..boundary.robin import Robin
from ..boundary.seepage import Seepage, Seeping
from ..errors import InputError, require
from ..kernels import darcy
from ..laws.law import H, Law
from ..laws.soil import SoilLaw
from ..parallel import together
from ..plants import canopy, uptake
from ..plants.roots import Roots
from ..plants.stress import stress_of
from ..series import Value
from .plain import Physics
from .sink import Sink, Uptake

if TYPE_CHECKING:
    from ..fv.cell_data import Loader
    from ..fv.medium import Medium
    from ..fv.terms import Term

LIMITING_HEAD = -1e5  # cm


class SoilWater(Physics):
    """The head is continuous between materials, and gravity pulls against the last axis."""

    name, title, coefficient = "soil", "soils", "the Ks factor"
    patches = {
        Dirichlet: Held,
        Hydrostatic: HeldAtRest,
        Flux: GivenToSoil,
        FreeDrainage: Drained,
        DeepDrainage: DrainedDeep,
        Seepage: Seeping,
        Robin: Leaking,
        Drain: Draining,
        Transfer: Transferring,
        Exchange: Calling,
        Atmospheric: Surface,
    }

    def __init__(
        self,
        length_unit: str | None = None,
        time_unit: str | None = None,
        sink: Sink | None = None,
        roots: Roots | None = None,
    ) -> None:
        super().__init__()
        self._sink, self._roots = sink, roots
        self.flows = SURFACE_FLOWS | (uptake.ROOT_FLOWS if roots else {})
        self._day = units.time("d", time_unit or "d")
        self._centimetre = units.length("cm", length_unit or "cm")
        if length_unit and time_unit:
            self.initial = (H, "head")
            self.units = {
                "length": length_unit,
                "time": time_unit,
                "w": f"{length_unit}2 {time_unit}-1",
                "head": length_unit,
            }

    def require_fitting(self, laws: Sequence[Law]) -> None:
        if not all(isinstance(law, SoilLaw) for law in laws):
            raise InputError("soils cannot be mixed with other laws in one problem.")

    def axes(self, dim: int, radial: bool) -> str:
        return "x" if radial and dim == 1 else "xy"[: dim - 1] + "z"

    def gravity(self, axes: str, tilt: float) -> list[float]:
        """`tilt` is in degrees. With a positive one, the soil rises along its first axis."""
        require("-tilt", tilt, abs(tilt) <= 180, "between -180 and 180 degrees")
        angle = math.radians(tilt)
        along = {"x": math.sin(angle) if "z" in axes else 0.0, "z": math.cos(angle)}
        return [round(along.get(axis, 0.0), 15) for axis in axes]

    def amount_unit(self, dim: int) -> str:
        return f"{self.units['length']}{dim if dim > 1 else ''}" if self.units else "1"

    def only_side(self, condition: Condition, axes: str) -> str | None:
        if isinstance(condition, Atmospheric) and "z" in axes:
            return "top"
        return "bottom" if isinstance(condition, FreeDrainage | DeepDrainage) else None

    def completed(self, condition: Condition) -> Condition:
        if not isinstance(condition, Atmospheric):
            return condition
        limit, demand = condition.limiting_head, condition.evaporation
        return replace(
            condition,
            evaporation=canopy.soil_evaporation(self._roots, demand) if self._roots else demand,
            limiting_head=LIMITING_HEAD * self._centimetre if limit is None else limit,
        )

    def values(self) -> Iterator[Value]:
        if self._sink:
            yield self._sink.rate
        if roots := self._roots:
            given = roots.transpiration, roots.leaf_area, roots.depth
            yield from (value for value in given if value is not None)

    def tables(self) -> dict[str, Array]:
        profile = self._roots.profile if self._roots else None
        return {} if profile is None else {"root profile": np.asarray(profile)}

    def cell_data(self, load: "Loader") -> dict[str, Array]:
        return uptake.cell_data(self._roots, load) if self._roots else {}

    def terms(self, cells: Any, medium: "Medium", columns: Sequence[str]) -> list["Term"]:
        terms: list[Term] = []
        if self._sink:
            with together(medium.grid.comm):
                terms.append(Uptake(self._sink, cells, medium, self._centimetre))
        if self._roots:
            stress = stress_of(self._roots, len(medium.laws), self._centimetre, self._day)
            terms.append(uptake.RootUptake(self._roots, stress, cells, medium, columns))
        return terms

    def face_flux(self, cells: Any, medium: "Medium") -> Any:
        return darcy.Darcy(cells, medium.rises(), *medium.seams())

    def climb(self, medium: "Medium", axis: int, offset: Array) -> Array:
        return medium.model.gravity[axis] * offset

    def smooth_field(
        self, laws: Sequence[Law], state: Array
    ) -> tuple[int, Array, Callable[[Array], Array]]:
        if len(laws) == 1:
            return super().smooth_field(laws, state)
        # Only the head is continuous. Bounding it keeps dry soil from swamping the mean.
        length = math.prod(law.length ** (1 / len(laws)) for law in laws)
        bounded = state[H] / (1 + np.maximum(-state[H], 0) / length)
        return H, bounded, lambda field: field / (1 + np.minimum(field, 0) / length)
