"""What sides and terms remember from step to step, such as a pond, as arrays over the cells."""

from collections.abc import Mapping

import numpy as np

from ..arrays import Array
from .residual import Residual


def _key(side: str, index: int, name: str) -> str:
    return f"{side}{index}_{name}"


def _of_terms(residual: Residual) -> dict[str, Array]:
    return {
        _key("term", index, name): getattr(term.kernel, name)
        for index, term in enumerate(residual.remembering)
        for name in term.remembers
    }


def of_sides(residual: Residual) -> dict[str, Array]:
    """Every rank gets the same names, whichever faces it has."""
    model, grid, arrays = residual.medium.model, residual.grid, _of_terms(residual)
    for side, conditions in model.conditions.items():
        for index, condition in enumerate(conditions):
            kind = model.physics.patch_for(condition)
            for name in kind.remembers if kind else ():
                arrays[_key(side, index, name)] = np.zeros(grid.size)
    for patch in residual.patches:
        for name in patch.remembers:
            key = _key(patch.place.side, patch.place.index, name)
            arrays[key][patch.place.cells] = getattr(patch.faces, name)
    return {key: grid.inner(array) for key, array in arrays.items()}


def restore_sides(residual: Residual, arrays: Mapping[str, Array]) -> None:
    """An array that is named for no condition, as `ponded` is in older files, serves them all."""
    for key, array in _of_terms(residual).items():
        residual.grid.inner(array)[...] = arrays.get(key, 0)
    ghosted = np.zeros(residual.grid.size)
    for patch in residual.patches:
        for name in patch.remembers:
            key = _key(patch.place.side, patch.place.index, name)
            residual.grid.inner(ghosted)[...] = arrays.get(key, arrays.get(name, 0))
            getattr(patch.faces, name)[:] = ghosted[patch.place.cells]
