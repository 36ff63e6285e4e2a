"""What a run should tell its user, before it starts and after it ends. All are collective."""

import warnings

import numpy as np

from ..arrays import spread
from ..errors import InputError
from ..fv.residual import Residual
from ..laws.law import U
from ..parallel import together, total
from ..problem import understood


def warn_of_empty_parts(residual: Residual) -> None:
    model, grid = residual.medium.model, residual.grid
    material = grid.inner(residual.medium.material)
    parts = {
        f"region {index} covers no cell": bool((material == index).any())
        for index in range(1, len(model.laws))
    }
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


def warn_of_u_out_of_range(residual: Residual) -> None:
    medium, grid = residual.medium, residual.grid
    try:
        with together(grid.comm):
            medium.each_law(
                grid.inner(medium.material),
                lambda law, u: law.require_in_range(u, "the final u", 1e-4),
                grid.inner(residual.cells.state[U]),
            )
    except InputError as error:
        causes = "A source or flux has driven it there, or the tolerance is too loose."
        warnings.warn(f"{error} {causes}", stacklevel=2)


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
