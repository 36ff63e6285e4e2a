"""What a run should tell its user, before it starts and after it ends. All are collective."""

import inspect
import warnings
from dataclasses import fields

import numpy as np

from ..arrays import spread
from ..boundary.flux import Flux
from ..errors import InputError
from ..fv.residual import Residual
from ..geometry.parts import unbalanced_parts
from ..laws.law import U
from ..options.catalogue import RUN
from ..parallel import together, total
from ..physics.sink import Uptake
from ..problem import Problem, understood
from .fluxes import evaluate_at

FULL = 1e-12  # of a law's scale: a cell this close to its largest u can take no more


def warn_of_idle_attributes(problem: Problem) -> None:
    """Those that only a constructor or `solve` takes. A user's own class may keep what it likes."""
    if not (kind := type(problem)).__module__.startswith("ddsnes."):
        return
    arguments = inspect.signature(kind).parameters
    for name in sorted(vars(problem).keys() - {each.name for each in fields(problem)}):
        if name in arguments or name in RUN:
            place = f"a new {kind.__name__}" if name in arguments else "solve"
            text = f"assigning to the problem's {name} has no effect. Give it to {place}."
            warnings.warn(text, stacklevel=2)


def warn_of_empty_parts(residual: Residual) -> None:
    model, grid = residual.medium.model, residual.grid
    material = grid.inner(residual.medium.material)
    parts = {
        f"region {index} covers no cell": bool((material == index).any())
        for index in range(1, len(model.laws))
    }
    for term in residual.terms:
        if isinstance(term, Uptake):
            parts["the sink covers no cell"] = not term.is_empty
    stated = model.problem.boundary.keys() - understood(model.problem).default_sides.keys()
    named = {model.side_named(name) for name in stated}
    for side, conditions in model.conditions.items():
        mine = [patch.place.index for patch in residual.patches if patch.place.side == side]
        if conditions and model.masked and side in named:
            parts[f"the {side} side's conditions cover no face"] = bool(mine)
        for index, condition in enumerate(conditions):
            if condition.where is not None:
                name = f"condition {index + 1} on the {side}"
                parts[f"{name} side covers no face"] = index in mine
    for text, found in zip(parts, total(grid.comm, list(parts.values())), strict=True):
        if not found:
            warnings.warn(f"{text} of this grid.", stacklevel=2)


def warn_of_a_coarse_well(residual: Residual) -> None:
    grid, conditions = residual.grid, residual.medium.model.conditions.get("left", ())
    radius, width = grid.ends[0, 0], np.diff(grid.edges(0))[0]
    if grid.curvature and 0 < radius < width and any(each != Flux(0.0) for each in conditions):
        warnings.warn(
            f"the first cell is {width / radius:.3g} times as wide as the inner radius, too wide "
            "for a flow that converges there. Use -refine left, or -grading.",
            stacklevel=2,
        )


def require_room_in_parts(residual: Residual) -> None:
    """A part of a masked body that is full, and is given more, has no solution from the start."""
    medium = residual.medium
    if not medium.model.masked:
        return
    limits = np.array([law.u_range[1] - FULL * law.u_scale for law in medium.laws])
    has_room = residual.cells.state[U] < limits[medium.material]
    if not total(residual.grid.comm, [np.sum(~has_room & (medium.material >= 0))])[0]:
        return
    evaluate_at(residual, 0.0, 0.0)
    for part in unbalanced_parts(residual, has_room):
        if part.gain > 0:
            raise InputError(
                f"{part} has no solution: it is full, has no outlet, and is given {part.gain:.3g} "
                "per time. Give it a side with a held value, or join it to the rest."
            )


def u_out_of_range(residual: Residual) -> str | None:
    """A sentence on a cell whose u its law does not have, if there is any."""
    medium, grid = residual.medium, residual.grid
    try:
        with together(grid.comm), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they tell how an input is altered, and this is none
            medium.each_law(
                grid.inner(medium.material),
                lambda law, u: law.require_in_range(u, "the final u", 1e-4),
                grid.inner(residual.cells.state[U]),
            )
    except InputError as error:
        return str(error)
    return None


def warn_of_u_out_of_range(residual: Residual) -> None:
    if text := u_out_of_range(residual):
        causes = "A source or flux has driven it there, or the tolerance is too loose."
        warnings.warn(f"{text} {causes}", stacklevel=2)


def exact_error(residual: Residual, t: float) -> float | None:
    """Relative, in the 1-norm, where the exact solution is known."""
    problem, grid = residual.medium.model.problem, residual.grid
    if problem.exact is None:
        return None
    with together(grid.comm):
        exact = spread(problem.exact(grid.points(), t), grid.shape, "the exact solution")
    volume = grid.inner(residual.cells.volume)
    miss = np.abs(grid.inner(residual.cells.state[U]) - exact)
    error, size = total(grid.comm, [np.nansum(volume * miss), np.nansum(volume * np.abs(exact))])
    return error / size if size else error
