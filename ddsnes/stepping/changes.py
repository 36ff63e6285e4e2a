"""Gives a run other sides, another source or another diffusion coefficient. All is collective."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, choose
from ..fv import memory
from ..fv.cell_data import Loader
from ..fv.medium import Medium, coefficients_of
from ..model import Model
from ..options.given import Options
from ..parallel import together, total
from .coupling import CHANGEABLE, cell_data
from .scales import reconsider_scales
from .stepper import Stepper
from .timetable import schedule, timetable


def change(stepper: Stepper, load: Loader, options: Options, changes: dict[str, Any]) -> None:
    """Do only as much as the change needs: for equal values, nothing."""
    residual, old = stepper.residual, stepper.residual.medium
    with together(residual.grid.comm):
        model, supply = _stated(old, load, changes)
        coefficients = coefficients_of(model, load) if "diffusion" in changes else old.coefficients
    is_same_within = _sources(model) == _sources(old.model) and all(
        a is b or np.all(a == b)
        for a, b in zip([supply, *coefficients], [old.supply, *old.coefficients], strict=True)
    )
    differences = (
        not is_same_within or _outline(model) != _outline(old.model),
        model.conditions != old.model.conditions,
        _of_time(model) != _of_time(old.model),
    )
    rebuilds, revalues, reschedules = total(residual.grid.comm, differences)
    if not (rebuilds or revalues):
        return
    remembered = memory.of_sides(residual)
    ponded = _ponded(stepper) if remembered else 0.0
    try:
        if rebuilds:
            material = residual.grid.inner(old.material)
            residual.adopt(Medium(model, residual.grid, material, coefficients, supply, old.data))
        else:
            residual.revalue(model)
        if reschedules:
            with together(residual.grid.comm):
                times = timetable(model, options, stepper.clock.t)
            schedule(stepper, *times)
    except Exception:
        residual.adopt(old)
        raise
    finally:
        if remembered:
            memory.restore_sides(residual, remembered)
    if ponded:  # a pond whose side has gone runs off
        stepper.ledger.add("runoff", ponded - _ponded(stepper))
    reconsider_scales(stepper, options, {})
    stepper.method.forget()


def _stated(old: Medium, load: Loader, changes: dict[str, Any]) -> tuple[Model, Array | None]:
    """The changed model, and any source that is cell data."""
    supply, stated = old.supply, {choose("part", n, CHANGEABLE): v for n, v in changes.items()}
    if "source" in stated:
        supply, source = None, stated["source"]
        if not (source is None or callable(source) or isinstance(source, Real)):
            supply = np.array(load(cell_data(source, old.grid), "the source"))
            stated["source"] = None
        if stated["source"] != old.model.problem.source:
            stated.setdefault("source_derivative", None)
    if "boundary" in stated:
        stated["boundary"] = _merged(old.model, stated["boundary"])
    if isinstance(given := stated.get("diffusion"), tuple):
        stated["diffusion"] = tuple(cell_data(each, old.grid) for each in given)
    elif isinstance(given, np.ndarray):
        stated["diffusion"] = cell_data(given, old.grid)
    model = old.model.with_changes(**stated)
    if model.periodic != old.model.periodic:
        raise InputError("a side cannot become periodic during a run, or stop being so.")
    if _first_ponds(model) - _first_ponds(old.model):
        raise InputError("initial_ponding belongs in the problem. Add water later as rain.")
    return model, supply


def _first_ponds(model: Model) -> set[float]:
    conditions = (condition for listed in model.conditions.values() for condition in listed)
    return {getattr(condition, "initial_ponding", 0.0) for condition in conditions} - {0.0}


def _merged(model: Model, boundary: Any) -> Any:
    """The model's sides, with those that are given in their place."""
    if not isinstance(boundary, Mapping):
        return boundary
    replaced = {model.side_named(name) for name in boundary}
    kept = () if "all" in boundary else model.problem.boundary.items()
    return {name: v for name, v in kept if model.side_named(name) not in replaced} | {**boundary}


def _sources(model: Model) -> tuple[Any, Any]:
    return model.problem.source, model.problem.source_derivative


def _outline(model: Model) -> dict[str, list[Any]]:
    """What the sides are but for their values: their kinds, places, and the values they lack."""
    return {
        side: [(type(c), c.where, [value is None for value in vars(c).values()]) for c in listed]
        for side, listed in model.conditions.items()
    }


def _of_time(model: Model) -> list[Any]:
    """The series and functions, which may give the steps times to land on."""
    return [v for v in (*model.values(), model.problem.source) if not isinstance(v, Real | None)]


def _ponded(stepper: Stepper) -> float:
    residual = stepper.residual
    ponds = [patch for patch in residual.patches if "ponded" in patch.remembers]
    own = sum(patch.faces.ponded @ patch.place.area for patch in ponds)
    return residual.grid.unit_volume * total(residual.grid.comm, [own])[0]
