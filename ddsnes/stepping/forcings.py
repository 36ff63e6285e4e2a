"""Gathers a problem's functions of t, for the look ahead at them."""

from collections.abc import Callable, Iterator
from dataclasses import fields
from functools import partial
from typing import Any

import numpy as np

from ..arguments import reads
from ..arrays import Array, Function
from ..boundary.condition import Condition
from ..forcing.sampler import Forcing
from ..fv.medium import Medium
from ..fv.residual import Residual
from ..laws.law import U, W
from ..problem import takes_t

# A function of u is watched at two states, a low one and a high one, by their s. They are no round
# numbers, since a factor such as u (1 - u) would hide what the function does in time.
LOW, HIGH = 0.013, 1.17
MANY = 2000  # points; among more, neighbours take turns at the two states, which halves the cost


def forcings(residual: Residual) -> Iterator[Forcing]:
    """The same ones in the same order on every rank."""
    medium = residual.medium
    model, problem = medium.model, medium.model.problem
    for side, conditions in model.conditions.items():
        for index, condition in enumerate(conditions):
            yield from _of_side(residual, side, index, condition)
    grid, material = medium.grid, medium.grid.inner(medium.material)
    for index, value in enumerate(model.physics.values()):
        if callable(value) and reads(value, 1):
            x = grid.points()
            yield Forcing(f"the rate of sink {index + 1}", partial(value, x), x, False, value)
    if callable(source := problem.source) and reads(source, 1):
        x = grid.points()
        yield Forcing("the source", _probed(source, medium, x, material, U), x, False, source)
    if (flux := problem.flux) and takes_t(flux) and reads(flux, 1):
        x = grid.points()
        yield Forcing("the flux", _probed(_blended(flux), medium, x, material, U), x, True, flux)


def _of_side(residual: Residual, side: str, index: int, condition: Condition) -> Iterator[Forcing]:
    medium = residual.medium
    places = [p.place for p in residual.patches if (p.place.side, p.place.index) == (side, index)]
    x = np.hstack([np.zeros((medium.grid.dim, 0)), *(place.x for place in places)])
    cells = np.hstack([np.zeros(0, np.intp), *(place.cells for place in places)])
    kind = medium.model.physics.patch_for(condition)
    assert kind is not None
    for item in fields(condition):
        value = getattr(condition, item.name)
        if item.name != "where" and callable(value) and reads(value, 1):
            watched: Callable[[float], Any] = partial(value, x)
            if item.metadata.get("form") and cells.size:
                row = U if (potential := medium.laws[0].potential) == W else potential
                watched = _probed(value, medium, x, medium.material[cells], row)
            name = f"the {item.name} of condition {index + 1} on the {side} side"
            yield Forcing(name, watched, x, not kind.averages, value)


def _probed(
    function: Function, medium: Medium, x: Array, material: Array, row: int
) -> Callable[[float], Any]:
    """A function of (x, t, u) as one of t."""
    low, high = (
        medium.each_law(material, lambda law, s=s: law.state([max(law.s_min + LOW, s)])[row, 0])
        for s in (-LOW, HIGH)
    )
    if material.size > MANY or not reads(function, 2):
        either = np.where(np.indices(material.shape).sum(axis=0) % 2, low, high)
        return lambda t: function(x, t, either)
    return lambda t: 0.7 * np.asarray(function(x, t, low)) + function(x, t, high)


def _blended(flux: Function) -> Function:
    """The components in one number, with weights that keep them from cancelling."""

    def blend(x: Array, t: float, u: Array) -> Any:
        value = flux(x, t, u)
        listed = isinstance(value, tuple | list) or np.ndim(value) > u.ndim
        return sum(part / (np.pi + a) for a, part in enumerate(value)) if listed else value

    return blend
