"""Takes in what a program hands to a run between two steps: a state, arrays, a time."""

import math
import warnings
from bisect import bisect_left
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from ..arrays import Array, Function, spread, unmasked
from ..errors import InputError, choose
from ..fv.cell_data import Loader, OwnCells
from ..fv.grid import Grid
from ..laws.law import U, W
from ..options.given import Options
from ..parallel import Comm, together, total
from ..problem import Problem, varied
from .clock import Clock
from .scales import reconsider_scales
from .stepper import Stepper

CHANGEABLE = ("boundary", "source", "source_derivative", "diffusion")
ROUNDING = 1e-10  # relative: what t += dt may gather in a million steps


def cell_data(data: Any, grid: Grid) -> Any:
    """An array covers the rank's own cells, unless it has the shape of the whole grid."""
    if isinstance(data, np.ndarray | list) and np.shape(data) != tuple(grid.cells[::-1]):
        return OwnCells(np.asarray(unmasked(data)))
    return data


def state_of(
    stepper: Stepper, load: Loader, options: Options, name: str, data: Any
) -> Array | None:
    """Collective. The s at which a field takes the values, or None if it has them already.

    Where the field does not tell s, as u does not in saturated soil, s moves least.
    """
    residual, grid, medium = stepper.residual, load.grid, stepper.residual.medium
    row, potential = medium.model.physics.initial
    rows, s = {"u": U, "w": W, potential: row}, grid.inner(residual.cells.s)
    with together(grid.comm):
        what = f"the new {choose('field to set', name, [*rows, 's'])}"
        values, present = load(cell_data(data, grid), what, name), residual.fields()[name]
        moves = (values != grid.inner(present)) & (grid.inner(medium.material) >= 0)
    if not total(grid.comm, [moves.any()])[0]:
        return None
    if name != "s":
        reconsider_scales(stepper, options, {rows[name]: values})
        with together(grid.comm):
            values = residual.medium.s_of(rows[name], values, what, s)
    return np.where(moves, values, s)


def function_of(grid: Grid, values: Any) -> Function:
    """A function of x with the value of the rank's cell that holds x, or that is nearest to it."""
    copy = np.array(spread(values, grid.shape, "function_of's argument"))
    walls = [grid.edges(a)[grid.block[-1 - a]][1:] for a in range(grid.dim)]

    def at(x: Array, *others: Any) -> Array:
        return copy[tuple(np.searchsorted(walls[a], x[a]) for a in reversed(range(grid.dim)))]

    return at


def target(clock: Clock, comm: Comm, t: Any) -> float:
    """Collective. t, or the time that it differs from only by rounding; for None, the end."""
    t = clock.t_end if t is None else float(t) if isinstance(t, Real) else math.nan
    if any(other != t for other in (comm.allgather(t) if comm.size > 1 else [t])):
        raise InputError("advance needs one number, and the same on every rank.")
    after = bisect_left(clock.landings, t)
    for known in (*clock.landings[max(after - 1, 0) : after + 1], clock.t):
        if known >= clock.t and math.isclose(t, known, rel_tol=ROUNDING):  # t_end may be inf
            return known
    if not clock.t < t < clock.t_end:
        raise InputError(
            f"cannot advance to t = {t:.12g}: the run is at {clock.t:.12g}, and its t_end is "
            f"{clock.t_end:.12g}."
        )
    return t


class Statement:
    """A run keeps `copy`, its problem as it was at the start. Later assignments do not reach it."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._told = problem, False
        sides = problem.boundary
        self.copy = varied(problem, boundary={**sides} if isinstance(sides, Mapping) else sides)

    def warn_of_assignments(self) -> None:
        if self._told:
            return
        now, then = vars(self._problem), vars(self.copy)
        names = [name for name in now if now[name] is not then.get(name)]
        if now["boundary"] == then["boundary"]:
            names.remove("boundary")
        if names:
            self._told = True
            warnings.warn(
                f"the problem's {' and '.join(names)} changed after the simulation started, which "
                f"keeps what it was given. Its change() sets {', '.join(CHANGEABLE)}.",
                stacklevel=3,
            )
