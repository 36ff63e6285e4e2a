"""What fills the cells of one grid: laws, and the conductance of each face."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array, Function
from ..errors import InputError
from ..laws.law import H, Law, U, W
from ..parallel import together, total
from ..problem import CellData, Problem
from . import transfer
from .grid import Grid

Loader = Callable[[CellData, str], Array]  # from cell data and its name to the rank's block


class Medium:
    def __init__(
        self, grid: Grid, laws: list[Law], material: Array, coefficients: list[Array | float]
    ) -> None:
        """`material` and `coefficients` (one for each axis) cover the rank's own cells."""
        self.grid, self.laws, self.coefficients = grid, laws, coefficients
        self.material = np.full(grid.size, -1, np.short)
        grid.inner(self.material)[...] = material
        grid.exchange(self.material)
        self.scales = np.array([[law.u_scale, law.w_scale, law.k_scale] for law in laws])
        self.floors = np.array([[law.s_min, law.hard_floor] for law in laws])
        self._least_u = min(law.u_range[0] if law.least_w > -np.inf else -np.inf for law in laws)
        self.tables = [law.table for law in laws]
        self.volume = grid.product([grid.widths(a) for a in range(grid.dim)])
        self.conductance = np.zeros((grid.dim, grid.size))
        for a, stride in enumerate(grid.strides):
            half = self.resistance(a)
            np.divide(1, half[stride:] + half[:-stride], out=self.conductance[a, stride:])

    @classmethod
    def of(cls, problem: Problem, grid: Grid, load: Loader) -> "Medium":
        with together(grid.comm):
            material = _materials(problem, grid, load)
            coefficients = _coefficients(problem, grid, load)
        logs = [np.log(c[c > 0]) for c in map(np.atleast_1d, coefficients)]
        sums = total(grid.comm, [*(x.sum() for x in logs), *(x.size for x in logs)])
        grid.stiffness = np.exp(np.divide(sums[: grid.dim], np.maximum(sums[grid.dim :], 1)))
        return cls(grid, problem._laws, material, coefficients)

    def resistance(self, axis: int) -> Array:
        """Of half of each cell along an axis. It is infinite outside, which closes the sides."""
        grid = self.grid
        with np.errstate(divide="ignore"):
            factors = [1 / grid.widths(a) for a in range(grid.dim)]
            widths = np.where(grid.widths(axis) > 0, grid.widths(axis), np.inf)
            factors[axis] = widths * grid.spacing[axis] ** 2 / 2
            coefficient = self.coefficients[axis]
            if np.ndim(coefficient) == 0:
                factors[axis] /= coefficient
                return grid.product(factors)
            result = grid.product(factors)
            grid.inner(result)[...] /= coefficient
        grid.exchange(result)
        return result

    def in_range(self, u: Array) -> tuple[Array, Array | float]:
        """u raised to its least value, and the derivative of that by u.

        An iterate can fall below it, where a user's f and F may be wild or undefined.
        """
        if u.min() >= self._least_u:
            return u, 1.0
        return np.maximum(u, self._least_u), u >= self._least_u

    def each_law(self, material: Array, compute: Function, *arrays: Array) -> Array:
        """compute(law, *arrays) on flat selections, put together in the shape of `material`."""
        if len(self.laws) == 1:
            result = compute(self.laws[0], *(array.ravel() for array in arrays))
            if np.ndim(result):
                return result.reshape(material.shape)
            return np.full(material.shape, result, dtype=float)
        result = np.empty(material.shape)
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

    def initial_state(self, problem: Problem, load: Loader) -> Array:
        """s in the rank's own cells."""
        row, material = problem._initial_row, self.grid.inner(self.material)
        what = {U: "the initial u", W: "the initial temperature", H: "the initial head"}[row]
        with together(self.grid.comm):
            values = load(problem.initial, what)
            if row == W:
                values = self.each_law(material, Law.w_of_potential, values)
            if row == U:
                self.each_law(material, lambda law, u: law.require_in_range(u, what), values)
            return self.invert(row, values)

    @cached_property
    def _kin(self) -> tuple[Array, Array]:
        """The volume of each cell that has its parent's material, and each parent's sum of it."""
        grid = self.grid
        material, weight = grid.inner(self.material), grid.inner(self.volume)
        if len(self.laws) > 1:
            weight = weight * (material == transfer.inherit(grid, transfer.inject(grid, material)))
        return weight, transfer.gather(grid, weight)

    def average(self, values: Array) -> Array:
        """The mean in each coarser cell, over the children that have its material."""
        weight, whole = self._kin
        return transfer.gather(self.grid, weight * values) / whole

    def coarser(self) -> "Medium":
        assert self.grid.coarser is not None
        material = transfer.inject(self.grid, self.grid.inner(self.material))
        coefficients = [
            self.average(c) if isinstance(c, np.ndarray) else c for c in self.coefficients
        ]
        return Medium(self.grid.coarser, self.laws, material, coefficients)


def _materials(problem: Problem, grid: Grid, load: Loader) -> Array:
    material, count = np.zeros(grid.shape, np.short), len(problem._laws)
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
    return material


def _coefficients(problem: Problem, grid: Grid, load: Loader) -> list[Array | float]:
    what = "the Ks factor" if problem._is_soil else "the diffusion coefficient"
    given: Any = problem.diffusion
    if not (isinstance(given, tuple) or isinstance(given, list) and len(given) == grid.dim):
        given = (given,)
    if len(given) not in (1, grid.dim):
        raise InputError(f"{what} has {len(given)} entries, but the grid has {grid.dim} axes.")
    coefficients: list[Array | float] = []
    for data in given:
        values = load(data, what)
        if (lowest := float(values.min())) < 0:
            raise InputError(f"{what} must not be negative, but is {lowest:g}.")
        coefficients.append(lowest if isinstance(data, int | float) else values)
    return coefficients * (grid.dim // len(given))
