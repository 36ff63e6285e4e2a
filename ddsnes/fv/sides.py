"""Shares out a rank's boundary faces among the conditions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..arrays import Array, Function
from ..boundary.condition import Patch
from ..laws.law import DH, K, U
from ..model import EXPOSED
from ..shares import owner_among, shares
from .advection import Advection
from .columns import Columns
from .grid import Grid
from .medium import Medium


@dataclass
class Place:
    """The faces that the condition of that `index` on a `side` covers, each by some `share`.

    They lie at one `end` along an `axis` of the `cells` behind them, and have their centres at x.
    """

    medium: Medium
    flux: Any
    advection: Advection | None
    columns: Sequence[str]  # of the ledger
    side: str
    index: int
    axis: int
    end: int
    cells: Array
    x: Array
    share: Array

    def __post_init__(self) -> None:
        grid = self.medium.grid
        self.area = (
            self.share * grid.area(self.axis)[self.cells + self.end * grid.strides[self.axis]]
        )
        self.distance = grid.half_widths(self.axis)[self.cells]
        coefficient = np.broadcast_to(self.medium.coefficients[self.axis], grid.shape)
        own = tuple(index - 1 for index in np.unravel_index(self.cells, grid.ghosted))
        self.conductance = coefficient[own] / self.distance  # for a unit area

    def for_kernel(self) -> tuple[Any, ...]:
        """The arguments of kernels.sides.Faces."""
        offset = (2 * self.end - 1) * self.distance
        climb = self.medium.model.physics.climb(self.medium, self.axis, offset)
        way = self.axis, self.end, self.columns.index(f"inflow_{self.side}")
        return self.flux, *way, self.cells, self.area, self.conductance, climb

    def height(self) -> Array:
        return np.dot(self.medium.model.gravity, self.x)

    def each_law(self, compute: Function, *arrays: Array) -> Array:
        """compute(law, *arrays) for the faces of each law in turn."""
        return self.medium.each_law(self.medium.material[self.cells], compute, *arrays)

    def state(self, s: Array) -> Array:
        """Of each face's law, at its own s."""
        laws = self.medium.laws
        if len(laws) == 1:
            return laws[0].state(s)
        material, state = self.medium.material[self.cells], np.zeros((DH + 1, s.size))
        for index in np.unique(material):
            state[: laws[index].rows, material == index] = laws[index].state(s[material == index])
        return state

    def hold(self, faces: Any, potential: Array, u: Array | None = None) -> None:
        """Hold a kernel's faces at a potential, and at u where that tells more."""
        law = self.medium.laws[0]
        row, known = (law.potential, potential) if u is None else (U, u)

        def outside(wanted: int) -> Array:
            return self.each_law(lambda law, v: law.state(law.invert(row, v))[wanted], known)

        carries = law.by_potential is None and not self.flux.convex
        faces.set(potential, outside(K) if carries else None)
        if self.advection is not None:
            self._advect(faces, self.advection, outside(U))

    def drain(self, faces: Any) -> None:
        """Let F carry the cells' own u through a kernel's faces."""
        if self.advection is not None:
            self._advect(faces, self.advection, None)

    def _advect(self, faces: Any, advection: Advection, outside: Array | None) -> None:
        way = self.axis, self.end, self.cells, self.x
        faces.extra = partial(advection.through_side, *way, outside)


def patches(
    medium: Medium, flux: Any, advection: Advection | None, columns: Sequence[str], sky: Array
) -> list[Patch]:
    """Faces that no condition covers stay closed. `sky` is from `under_the_sky`."""
    model, found = medium.model, []
    for side, conditions in model.conditions.items():
        for axis, end, cells, looks in _faces(medium, side, sky) if conditions else ():
            fitting = {
                index: condition
                for index, condition in enumerate(conditions)
                if model.physics.only_side(condition, model.axes) in (None, looks)
            }
            x = medium.grid.positions(cells, axis, end)
            wheres = [condition.where for condition in fitting.values()]
            parts = _shares(medium.grid, wheres, side, axis, end, cells)
            for index, share in zip(fitting, parts, strict=True):
                if (chosen := share > 0).any():
                    faces = cells[chosen], x[:, chosen], share[chosen]
                    place = Place(medium, flux, advection, columns, side, index, axis, end, *faces)
                    kind = model.physics.patch_for(conditions[index])
                    assert kind is not None
                    found.append(kind(conditions[index], place))
    return found


def under_the_sky(medium: Medium) -> Array:
    """Collective. The highest active cell of each column, if any condition may ask for it."""
    if not medium.model.conditions.get(EXPOSED):
        return np.zeros(0, np.intp)
    columns = Columns(medium)
    return columns.cells[columns.depths[:, 0] == 0]


def _faces(medium: Medium, side: str, sky: Array) -> Iterator[tuple[int, int, Array, str]]:
    """The axis, the end, the cells behind and the side that they look to, for each way in which
    faces of a side look. The floor of a tunnel looks to none."""
    grid, material = medium.grid, medium.material
    for axis, end in grid.neighbours:
        if side == EXPOSED:
            cells = grid.indices().ravel()
            beyond = cells + (2 * end - 1) * grid.strides[axis]
            cells = cells[(material[beyond] < 0) & ~grid.outside[beyond]]
        elif side == medium.model.sides[2 * axis + end] and grid.neighbours[axis, end] is None:
            cells = grid.layer(axis, grid.counts[axis] if end else 1)
        else:
            continue
        cells, looks = cells[material[cells] >= 0], medium.model.sides[2 * axis + end]
        is_roofed = ~np.isin(cells, sky) if (side, looks) == (EXPOSED, "top") else cells < 0
        for part, way in ((cells[~is_roofed], looks), (cells[is_roofed], "")):
            if part.size:
                yield axis, end, part, way


def _shares(
    grid: Grid, wheres: list[Function | None], side: str, axis: int, end: int, cells: Array
) -> Array:
    """The share of each face that each `where` covers, and no later one.

    Exposed faces are only steps around the body's true surface, and go by their centres.
    """
    what = "a boundary's `where`"
    if side == EXPOSED or not any(wheres):
        owner = owner_among(wheres, what)(grid.positions(cells, axis, end))
        return (owner == np.arange(len(wheres))[:, None]).astype(float)
    edges, layer = grid.own_edges(), grid.layer(axis, grid.counts[axis] if end else 1)
    edges[axis] = edges[axis][[-end]]
    found = shares(wheres, what, edges, grid.cells, grid.curvature).reshape(len(wheres), -1)
    return found[:, np.searchsorted(layer, cells)]
