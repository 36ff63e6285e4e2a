"""The separate parts of a body, between which nothing can flow. All is collective."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..boundary.flux import Flux
from ..fv.medium import Medium
from ..fv.residual import Residual

BALANCED = 1e-8  # of the flows: a sum of them that is negligible


class Part(NamedTuple):
    """`gain` is an amount per time, and `place` the centre of one of its cells."""

    gain: float
    cells: int
    place: str

    def __str__(self) -> str:
        return f"the part of the body at {self.place} ({self.cells} cell{'s' * (self.cells > 1)})"


def labels_of(medium: Medium) -> Array:
    """A ghosted array with the same number in all cells of a part."""
    grid, parent = medium.grid, np.arange(medium.grid.size)
    faces = [np.flatnonzero(medium.open_area(axis)) for axis in range(grid.dim)]
    below = [above - stride for above, stride in zip(faces, grid.strides, strict=True)]
    pairs = np.array([np.concatenate(faces), np.concatenate(below)])
    while pairs.size:  # hang each root on a lesser one beside it, and then shorten the paths
        parent[pairs.max(axis=0)] = pairs.min(axis=0)
        while not np.array_equal(above := parent[parent], parent):
            parent = above
        pairs = parent[pairs]
        pairs = pairs[:, pairs[0] != pairs[1]]
    labels = parent + grid.comm.rank * max(grid.comm.allgather(grid.size))
    while True:  # the least label passes from rank to rank
        seen, least = labels.copy(), labels.copy()
        grid.exchange(seen)
        np.minimum.at(least, parent, seen)
        before, labels = labels, least[parent]
        if all(grid.comm.allgather(np.array_equal(before, labels))):
            return labels


def unbalanced_parts(residual: Residual, relieved: Array | bool = False) -> list[Part]:
    """Those whose inflows and sources are all given and do not add up to 0, as last evaluated. A
    part with a cell that is `relieved`, in a ghosted array, is left out."""
    medium, grid, cells = residual.medium, residual.grid, residual.cells
    if callable(medium.model.problem.source) or any(True for _ in medium.model.physics.values()):
        return []
    gain = cells.volume * (0 if cells.source is None else cells.source)
    flows, responds = np.abs(gain), np.zeros(grid.size) + relieved
    for patch in residual.patches:
        inflow = patch.place.area * patch.faces.rows[0]
        gain[patch.place.cells] += inflow
        flows[patch.place.cells] += np.abs(inflow)
        responds[patch.place.cells] += not isinstance(patch.condition, Flux)
    active = grid.inner(medium.material) >= 0
    labels = grid.inner(labels_of(medium))[active]
    columns = [grid.inner(values)[active] for values in (gain, flows, responds)]
    own = _by_label(labels, np.array([*columns, np.ones(labels.size)]), grid.points()[:, active])
    gathered = (
        np.concatenate(each, axis=-1) for each in zip(*grid.comm.allgather(own), strict=True)
    )
    _, (gain, flows, responds, count), places = _by_label(*gathered)
    return [
        Part(grid.unit_volume * gain[i], int(count[i]), _named(medium.model.axes, places[:, i]))
        for i in np.flatnonzero((responds == 0) & (np.abs(gain) > BALANCED * flows))
    ]


def _by_label(labels: Array, rows: Array, places: Array) -> tuple[Array, Array, Array]:
    """Each label, the rows' sums for it, and its first place."""
    names, first, index = np.unique(labels, return_index=True, return_inverse=True)
    return names, np.array([np.bincount(index, row, len(names)) for row in rows]), places[:, first]


def _named(axes: str, place: Array) -> str:
    return ", ".join(f"{axis} = {x:g}" for axis, x in zip(axes, place, strict=True))
