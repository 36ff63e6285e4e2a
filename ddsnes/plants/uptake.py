"""Roots at work on one grid."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..boundary.atmospheric import Atmospheric
from ..errors import InputError
from ..fv.columns import Columns, stacked
from ..kernels import flows
from ..kernels import roots as kernels
from ..parallel import together, total
from ..signals import Signal
from ..span import Span
from .canopy import potential_transpiration
from .profiles import SHAPES, integrated
from .roots import Roots

if TYPE_CHECKING:
    from ..fv.cell_data import Loader
    from ..fv.medium import Medium

ROOT_FLOWS = {"transpiration": flows.MEAN, "potential_transpiration": flows.MEAN}
DENSITY = "root density"
FULL_COMPENSATION = 1e-3  # at 0 the uptake would jump where the last root wilts


def _shape(roots: Roots) -> Any:
    return SHAPES.get(roots.density) if isinstance(roots.density, str) else None


def cell_data(roots: Roots, load: "Loader") -> dict[str, Array]:
    """Collective."""
    if _shape(roots) is not None:
        return {}
    with together(load.grid.comm):
        density = np.array(load(roots.density, f"the {DENSITY}"))
        if (lowest := density.min()) < 0:
            raise InputError(f"the {DENSITY} must not be negative, but is {lowest:g}.")
    if not total(load.grid.comm, [density.sum()])[0]:
        raise InputError(f"the {DENSITY} is 0 in every cell.")
    return {DENSITY: density}


class RootUptake:
    varies = True  # with each step's blend
    remembers = ("share", "uptake")

    def __init__(
        self, roots: Roots, stress: Any, cells: Any, medium: "Medium", ledger: Sequence[str]
    ) -> None:
        """Collective."""
        if "z" not in medium.model.axes:
            raise InputError("roots need a surface and a depth, and a radius alone has neither.")
        self._grid, columns = medium.grid, Columns(medium)
        factor = np.broadcast_to(medium.data.get(DENSITY, 1.0), self._grid.shape)[columns.active]
        profile = (_shape(roots) or SHAPES["uniform"]) if roots.profile is None else roots.profile
        layers = np.ascontiguousarray(np.c_[columns.depths, factor])
        places = columns.cells, columns.column, layers, integrated(profile), columns.area
        least = max(roots.compensation, FULL_COMPENSATION)
        self.kernel = kernels.Uptake(cells, stress, least, *places)
        self.kernel.first_column = ledger.index("transpiration")
        self.kernel.shared = self._grid.ranks[-1] > 1
        self.gather = self._gather if self.kernel.shared else None

        demand = potential_transpiration(roots, medium.model.problem)
        if roots.leaf_area is not None and medium.model.masked:
            _require_open_air(medium, columns)
        self._demand = Signal(demand, columns.x, "the potential transpiration")
        self._depth = None
        if roots.depth is None:
            self.kernel.set_depth(columns.height if roots.profile is None else profile[0][-1])
        elif isinstance(roots.depth, float):
            self.kernel.set_depth(roots.depth)
        else:
            self._depth = Signal(roots.depth, columns.x, "the roots' depth")

    def begin(self, span: Span) -> None:
        demand = _checked(self._demand.mean(span), "the potential transpiration", span)
        self.kernel.set(demand, span.blend)
        if self._depth is not None:
            self.kernel.set_depth(_checked(self._depth.held(span), "the roots' depth", span))

    def _gather(self) -> None:
        self.kernel.weigh()
        self.kernel.sums[...] = stacked(self._grid, self.kernel.sums).sum(axis=0)


def _require_open_air(medium: "Medium", columns: Columns) -> None:
    """Every column transpires, so every surface must have the evaporation that is shared out."""
    grid, surface = medium.grid, columns.x[-1][columns.height > 0]
    is_top = surface == grid.ends[-1, 1]
    counts = total(grid.comm, [is_top.sum(), (~is_top).sum()])
    for side, count in zip(("top", "exposed"), counts, strict=True):
        conditions = medium.model.conditions.get(side, ())
        if count and not any(isinstance(each, Atmospheric) for each in conditions):
            raise InputError(
                f"a leaf area shares out the evaporation of the whole surface, but the {side} side "
                "is not atmospheric. Make it so, or else give the potential transpiration itself."
            )


def _checked(values: float | Array, what: str, span: Span) -> float | Array:
    """Only a function's values are not yet known to be sound."""
    if not isinstance(values, float) and (lowest := values.min()) < 0:
        raise InputError(f"{what} must not be negative, but is {lowest:g} at t = {span.stop:g}.")
    return values
