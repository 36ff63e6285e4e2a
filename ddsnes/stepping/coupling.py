"""What a program may change between two steps. All is collective."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import Array, Function, spread
from ..errors import InputError, choose
from ..fv import memory
from ..fv.cell_data import Loader, OwnCells
from ..fv.grid import Grid
from ..fv.medium import Medium, coefficients_of
from ..laws.law import U, W
from ..model import Model
from ..options.given import Options
from ..parallel import together, total
from .scales import reconsider_scales
from .stepper import Stepper
from .timetable import schedule, timetable


def set_field(stepper: Stepper, load: Loader, options: Options, name: str, data: Any) -> None:
    """Where the field does not tell s, as u does not in saturated soil, s moves least."""
    residual = stepper.residual
    row, potential = residual.medium.model.physics.initial
    rows = {"u": U, "w": W, potential: row}
    with together(residual.grid.comm):
        what = f"the new {choose('field to set', name, [*rows, 's'])}"
        values = load(_own(data), what, name)
    if name != "s":
        reconsider_scales(stepper, options, {rows[name]: values})
        with together(residual.grid.comm):
            near = residual.grid.inner(residual.cells.s)
            values = residual.medium.s_of(rows[name], values, what, near)
    stepper.replace_state(values)


def change(stepper: Stepper, load: Loader, options: Options, changes: dict[str, Any]) -> None:
    """Give the problem other sides, another source or another diffusion coefficient."""
    residual, old = stepper.residual, stepper.residual.medium
    coefficients, supply = old.coefficients, old.supply
    with together(residual.grid.comm):
        if "source" in changes:
            supply, changes = None, {"source_derivative": None} | changes
            if isinstance(changes["source"], np.ndarray):
                supply = np.array(load(_own(changes["source"]), "the source"))
                changes["source"] = None
        if "boundary" in changes:
            changes["boundary"] = _merged(old.model, changes["boundary"])
        if "diffusion" in changes:
            given = changes["diffusion"]
            is_list = isinstance(given, tuple | list)
            changes["diffusion"] = tuple(map(_own, given)) if is_list else _own(given)
        model = old.model.with_changes(**changes)
        if model.periodic != old.model.periodic:
            raise InputError("a side cannot become periodic during a run, or stop being so.")
        if "diffusion" in changes:
            coefficients = coefficients_of(model, load)
        jumps, landings = timetable(model, options, stepper.clock.t)
    remembered, ponded = memory.of_sides(residual), _ponded(stepper)
    material = residual.grid.inner(old.material)
    try:
        residual.adopt(Medium(model, residual.grid, material, coefficients, supply, old.data))
    except Exception:
        residual.adopt(old)
        raise
    finally:
        memory.restore_sides(residual, remembered)
    if lost := ponded - _ponded(stepper):  # a pond whose side has gone runs off
        stepper.ledger.add("runoff", lost)
    reconsider_scales(stepper, options, {})
    schedule(stepper, jumps, landings)
    stepper.method.forget()


def _own(data: Any) -> Any:
    return OwnCells(data) if isinstance(data, np.ndarray) else data


def _merged(model: Model, boundary: Any) -> Any:
    """The model's sides, with those that are given in their place."""
    if not isinstance(boundary, Mapping) or "all" in boundary:
        return boundary
    replaced = {model.side_named(name) for name in boundary}
    kept = model.problem.boundary.items()
    return {name: v for name, v in kept if model.side_named(name) not in replaced} | {**boundary}


def _ponded(stepper: Stepper) -> float:
    residual = stepper.residual
    ponds = [patch for patch in residual.patches if "ponded" in patch.remembers]
    own = sum(patch.faces.ponded @ patch.place.area for patch in ponds)
    return residual.grid.unit_volume * total(residual.grid.comm, [own])[0]


def function_of(grid: Grid, values: Any) -> Function:
    """A function of x with the value of the rank's cell that holds x, or that is nearest to it."""
    copy = np.array(spread(values, grid.shape, "function_of's argument"))
    walls = [grid.edges(a)[grid.block[-1 - a]][1:] for a in range(grid.dim)]

    def at(x: Array, *others: Any) -> Array:
        return copy[tuple(np.searchsorted(walls[a], x[a]) for a in reversed(range(grid.dim)))]

    return at
