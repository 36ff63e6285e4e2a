"""How much of each cell or face a `where` covers."""

from collections.abc import Sequence

import numpy as np

from . import subcells
from .arrays import Array, Function, spread
from .place import Extent

# A `where` that holds at a cell's centre and in less than this share of it names the whole cell.
POINT = 1e-6
CLOSE_TO_POINT = 0.05  # the same if it calls isclose, whose tolerance is 1e-5 of the coordinate


def owner_among(wheres: Sequence[Function | None], what: str) -> subcells.Owner:
    def owner(x: Array) -> Array:
        found = np.full(x.shape[1:], -1, np.short)
        for index, where in enumerate(wheres):
            found[spread(True if where is None else where(x), found.shape, what) != 0] = index
        return found

    return owner


def shares(
    wheres: Sequence[Function | None],
    what: str,
    edges: list[Array],
    cells: Sequence[int],
    power: int = 0,
) -> Array:
    """The share of each cell that each `where` covers and no later one, shaped (n, [z,] [y,] x).

    `edges` are those of a rank's cells along each axis, in a grid that has that many `cells`. For
    faces, one axis has a single edge. The first axis has the weight x^power. None covers all.
    """
    owner = owner_among(wheres, what)
    boxes = [where.limits(len(edges)) for where in wheres if isinstance(where, Extent)]
    borders = [np.ravel([box[a] for box in boxes if a in box]) for a in range(len(edges))]
    if len(boxes) == sum(where is not None for where in wheres):
        return subcells.exact_shares(owner, len(wheres), edges, borders, power)
    at_centres = owner(subcells.centres(edges))
    whole = np.array([at_centres == index for index in range(len(wheres))], dtype=float)
    try:
        found = subcells.sampled_shares(owner, len(wheres), edges, borders, np.array(cells), power)
    except (ValueError, LookupError):  # it gives an array that is made for the grid's own points
        return whole
    named = [part < _point(where) for where, part in zip(wheres, found, strict=True)]
    return np.where((whole * named).any(axis=0), whole, found)


def _point(where: Function | None) -> float:
    if where is None or isinstance(where, Extent):
        return 0.0
    names = getattr(getattr(where, "__code__", None), "co_names", ())
    return CLOSE_TO_POINT if "isclose" in names else POINT
