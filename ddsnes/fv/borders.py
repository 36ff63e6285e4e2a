"""Borders between materials that do not lie on the faces of cells."""

import warnings
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
from ..parallel import together, total
from ..shares import owner_among, shares
from ..subcells import SLIVER, border_between

if TYPE_CHECKING:
    from .medium import Medium

NEAREST = 0.01  # of a cell's half width: how close to its centre a border is taken to come
NOTABLE = 0.01  # of a region, or of the rest if that is smaller


def offsets(medium: "Medium", axis: int, after: Array) -> Array:
    """How far along an axis the border lies beyond the faces below the cells `after`."""
    grid, problem = medium.grid, medium.model.problem
    result = np.zeros(after.size)
    placed = [i for i, region in enumerate(problem.regions, 1) if callable(region.where)]
    if not (placed and after.size):
        return result
    owner = owner_among([problem.regions[i - 1].where for i in placed], "a region's `where`")
    faces, half = grid.positions(after, axis, 0), grid.half_widths(axis)
    before, beyond = half[after - grid.strides[axis]], half[after]
    x, other = faces.copy(), faces.copy()
    x[axis] -= before
    other[axis] += beyond
    try:
        # Neither a material map nor the seam of a periodic axis has a border to look for.
        found = (owner(x) != owner(other)) & (faces[axis] > grid.ends[axis, 0])
        border = border_between(owner, x, axis, other[axis])[1] - faces[axis]
    except (ValueError, LookupError):  # a `where` that is made for the grid's own points
        return result
    found &= np.abs(border) > SLIVER * (before + beyond)
    return np.where(found, np.clip(border, (NEAREST - 1) * before, (1 - NEAREST) * beyond), 0)


def warn_of_cut_cells(medium: "Medium") -> None:
    """A cell stores as the material at its centre does. Collective.

    What is misplaced is summed with its sign, over the whole and over each layer of cells, so that
    the steps around a curved border cancel.
    """
    grid, model = medium.grid, medium.model
    placed = [i for i, region in enumerate(model.problem.regions, 1) if callable(region.where)]
    if not placed:
        return
    wheres, what = [model.problem.regions[i - 1].where for i in placed], "a region's `where`"
    volume = grid.inner(medium.volume)
    with together(grid.comm):
        parts = shares(wheres, what, grid.own_edges(), grid.cells, grid.curvature)
        owners = owner_among(wheres, what)(grid.points())
    for index, (number, share) in enumerate(zip(placed, parts, strict=True)):
        taken = (owners == index) * volume
        sums = [taken.sum(), (share * volume).sum(), volume.sum()]
        size, stated, whole = total(grid.comm, sums)
        shift, place = _largest_shift(
            medium, share * volume - taken, NOTABLE * min(stated, whole - stated)
        )
        if size and (
            shift or abs(size - stated) > NOTABLE * min(stated, whole - stated) + SLIVER * whole
        ):
            moved = f", which moves its border near {place} by {shift:.2g}" if shift else ""
            warnings.warn(
                f"region {number} cuts through cells. Each stores as the material at its centre "
                f"does{moved}; the region gets {100 * size / stated:.1f}% of its volume. Put the "
                "edges of cells on its border, with -cells or -edges_AXIS.",
                stacklevel=2,
            )


def _largest_shift(medium: "Medium", misplaced: Array, least: float) -> tuple[float, str]:
    """The distance and the place, in the layer of cells that has most, if more than `least`."""
    grid, found = medium.grid, (0.0, "")
    for axis, name in enumerate(medium.model.axes):
        others = tuple(a for a in range(grid.dim) if a != grid.dim - 1 - axis)
        sums = np.zeros((2, grid.cells[axis]))
        cut = (misplaced != 0) * grid.inner(medium.volume)
        sums[:, grid.block[-1 - axis]] = misplaced.sum(axis=others), cut.sum(axis=others)
        amount, room = np.abs(np.reshape(total(grid.comm, sums.ravel()), sums.shape))
        if amount[layer := amount.argmax()] > least:
            least, width = amount[layer], np.diff(grid.edges(axis))[layer]
            found = width * amount[layer] / room[layer], f"{name} = {grid.centres(axis)[layer]:g}"
    return found
