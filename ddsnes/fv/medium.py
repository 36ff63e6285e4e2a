"""What fills the cells of one grid: laws, and the conductance of each face."""

from functools import cached_property, partial
from typing import Any

import numpy as np

from ..arrays import Array, Function
from ..errors import InputError
from ..laws.law import U
from ..model import Model
from ..parallel import together, total
from ..problem import InitialU, WaterTable
from ..shares import shares
from . import transfer
from .borders import offsets
from .cell_data import Loader
from .grid import Grid


class Medium:
    """`material` is the index of each cell's law: -1 in inactive cells and in the ghosts outside.

    `coefficients` has the diffusion coefficient along each axis, `supply` any source that is
    cell data, and `data` the physics' own, all for the rank's own cells.
    """

    is_finest = True

    def __init__(
        self,
        model: Model,
        grid: Grid,
        material: Array,
        coefficients: list[Array | float],
        supply: Array | None = None,
        data: dict[str, Array] | None = None,
    ) -> None:
        self.model, self.grid, self.laws = model, grid, model.laws
        self.coefficients, self.supply, self.data = coefficients, supply, data or {}
        self.material = np.full(grid.size, -1, np.short)
        grid.inner(self.material)[...] = material
        grid.exchange(self.material)
        self.volume = grid.product([grid.measures(a) for a in range(grid.dim)])
        self.volume[self.material < 0] = 0
        self._least_u = min(law.least_u for law in self.laws)

    @classmethod
    def of(cls, model: Model, load: Loader) -> "Medium":
        grid = load.grid
        with together(grid.comm):
            material, coefficients = _materials(model, load), coefficients_of(model, load)
        logs = [np.log(c[c > 0]) for c in map(np.atleast_1d, coefficients)]
        sums = total(grid.comm, [*(x.sum() for x in logs), *(x.size for x in logs)])
        grid.stiffness = np.exp(np.divide(sums[: grid.dim], np.maximum(sums[grid.dim :], 1)))
        return cls(model, grid, material, coefficients, data=model.physics.cell_data(load))

    def resistance(self, axis: int) -> Array:
        """Of half of each cell along an axis, for a unit area. It is infinite outside the body."""
        grid, coefficient = self.grid, self.coefficients[axis]
        result = grid.half_widths(axis)
        result[self.material < 0] = np.inf
        with np.errstate(divide="ignore"):
            if np.ndim(coefficient) == 0:
                return result / coefficient
            grid.inner(result)[...] /= coefficient
        grid.exchange(result)
        return result

    def conductance(self, axis: int) -> Array:
        """Of the face below each cell."""
        half = self.resistance(axis)
        return self.grid.area(axis) / (half + np.roll(half, self.grid.strides[axis]))

    def open_area(self, axis: int) -> Array:
        """The area of the faces between two cells, of which the rank owns at least one."""
        grid, real = self.grid, self.material >= 0
        own = np.zeros(grid.size, bool)
        grid.inner(own)[...] = True
        stride = grid.strides[axis]
        return grid.area(axis) * (real & np.roll(real, stride) & (own | np.roll(own, stride)))

    def rises(self) -> list[Array | None]:
        """Each cell's height above the one before it, along the axes that are not level."""
        rises: list[Array | None] = [None] * self.grid.dim
        for axis, gravity in enumerate(self.model.gravity):
            if gravity:
                half = gravity * self.grid.half_widths(axis)
                rises[axis] = half + np.roll(half, self.grid.strides[axis])
        return rises

    def seams(self) -> tuple[Array, Array]:
        """The faces between two materials, as kernels.darcy.Darcy takes them."""
        seams, halves = [np.zeros((0, 2), np.intp)], [np.zeros((0, 4))]
        for axis, stride in enumerate(self.grid.strides if len(self.laws) > 1 else ()):
            area, half = self.open_area(axis), self.resistance(axis)
            after = np.flatnonzero(area * (self.material != np.roll(self.material, stride)))
            pair = np.c_[after, after - stride]
            # The border may lie off the face, within either cell and at that cell's coefficient.
            widths, offset = self.grid.half_widths(axis)[pair], offsets(self, axis, after)
            holder = np.where(offset > 0, *(half[pair] / widths).T)
            moved = np.c_[-offset, offset]
            resistance = half[pair] + moved * np.where(np.isfinite(holder), holder, 0)[:, None]
            rise = self.model.gravity[axis] * (widths + moved)
            seams.append(np.c_[np.full(after.size, axis), after])
            halves.append(np.c_[area[after, None] / resistance, rise])
        return np.concatenate(seams), np.concatenate(halves)

    def covered(self, where: Function | None, what: str) -> Array:
        """The share of each of the rank's cells that is active and that `where` covers."""
        grid = self.grid
        share = shares([where], what, grid.own_edges(), grid.cells, grid.curvature)[0]
        return share * (grid.inner(self.material) >= 0)

    def in_range(self, u: Array) -> tuple[Array, Array | float]:
        """u raised to its least value, and the derivative of that by u.

        An iterate can fall below it, where a user's f and F may be wild or undefined.
        """
        if u.min() >= self._least_u:
            return u, 1.0
        return np.maximum(u, self._least_u), u >= self._least_u

    def each_law(self, material: Array, compute: Function, *arrays: Array) -> Array:
        """compute(law, *arrays) on flat selections, put together in the shape of `material`."""
        if len(self.laws) == 1 and material.min() == 0:
            result = compute(self.laws[0], *(array.ravel() for array in arrays))
            if np.ndim(result):
                return result.reshape(material.shape)
            return np.full(material.shape, result, dtype=float)
        result = np.zeros(material.shape)
        for index, law in enumerate(self.laws):
            if (mask := material == index).any():
                result[mask] = compute(law, *(array[mask] for array in arrays))
        return result

    def invert(self, row: int, values: Array, near: Array | None = None) -> Array:
        """The s at which a row of the state takes the values, in the rank's own cells."""
        arrays = (values,) if near is None else (values, near)
        return self.each_law(
            self.grid.inner(self.material), lambda law, *parts: law.invert(row, *parts), *arrays
        )

    def s_of(self, row: int, values: Array, what: str, near: Array | None = None) -> Array:
        """As `invert`, for values that a user gives."""
        if row == U:
            material = self.grid.inner(self.material)
            self.each_law(material, lambda law, u: law.require_in_range(u, what), values)
        return self.invert(row, values, near)

    def initial_state(self, load: Loader) -> Array:
        """s in the rank's own cells."""
        data, (row, name) = self.model.problem.initial, self.model.physics.initial
        if isinstance(data, InitialU):
            data, row, name = data.data, U, "u"
        elif isinstance(data, WaterTable):
            data = partial(data, gravity=self.model.gravity)
        with together(self.grid.comm):
            return self.s_of(row, load(data, f"the initial {name}", name), f"the initial {name}")

    @cached_property
    def _kin(self) -> tuple[Array, Array, Array]:
        """Each coarser cell's material, the volume of each cell that shares its parent's, and
        each parent's sum of that. A coarser cell is active if any of its children is."""
        grid = self.grid
        material, weight = grid.inner(self.material), grid.inner(self.volume)
        parents = transfer.inject(grid, material)
        if parents.min() < 0:
            parents = np.where(parents < 0, transfer.gather(grid, material, np.maximum), parents)
        if len(self.laws) > 1:
            weight = weight * (material == transfer.inherit(grid, parents))
        return parents, weight, np.where(parents < 0, 1, transfer.gather(grid, weight))

    def average(self, values: Array) -> Array:
        """The mean in each coarser cell, over the children that have its material."""
        _, weight, whole = self._kin
        return transfer.gather(self.grid, weight * values) / whole

    def coarser(self) -> "Medium":
        def coarsened(data: Any) -> Any:
            return self.average(data) if isinstance(data, np.ndarray) else data

        assert self.grid.coarser is not None
        coefficients, supply = [*map(coarsened, self.coefficients)], coarsened(self.supply)
        data = {name: self.average(values) for name, values in self.data.items()}
        medium = Medium(self.model, self.grid.coarser, self._kin[0], coefficients, supply, data)
        medium.is_finest = False
        return medium


def _materials(model: Model, load: Loader) -> Array:
    problem, count = model.problem, len(model.laws)
    material = np.zeros(load.grid.shape, np.short)
    if problem.material_map is not None:
        numbers = load(problem.material_map, "the material map")
        if (wrong := numbers[~np.isin(numbers, range(count))]).size:
            raise InputError(
                f"the material map holds {wrong[0]:g}, but the materials are 0 to {count - 1}."
            )
        material[...] = numbers
    for index, region in enumerate(problem.regions, 1):
        if region.where is not None:
            material[load(region.where, f"the `where` of region {index}") != 0] = index
        elif problem.material_map is None:
            raise InputError(f"region {index} needs a place: a `where`, or a material map.")
    if load.active is not None:
        material[~load.active] = -1
    return material


def coefficients_of(model: Model, load: Loader) -> list[Array | float]:
    what, dim = model.physics.coefficient, model.dim
    given: Any = model.problem.diffusion
    if not (type(given) is tuple or isinstance(given, list) and len(given) == dim):
        given = (given,)
    if len(given) not in (1, dim):
        raise InputError(f"{what} has {len(given)} entries, but the grid has {dim} axes.")
    coefficients: list[Array | float] = []
    for data in given:
        values = load(data, what)
        if (lowest := float(values.min())) < 0:
            raise InputError(f"{what} must not be negative, but is {lowest:g}.")
        coefficients.append(float(data) if isinstance(data, int | float) else np.array(values))
    return coefficients * (dim // len(given))
