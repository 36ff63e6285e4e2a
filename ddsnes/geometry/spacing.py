"""Edges of cells whose widths vary smoothly along one axis."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..errors import InputError


def graded(ends: Array, count: int, ratio: float) -> Array:
    """Widths in geometric progression, with the last over the first equal to `ratio`."""
    sums = np.r_[0, np.cumsum(np.geomspace(1, ratio, count))]
    return np.r_[ends[0] + sums[:-1] / sums[-1] * (ends[1] - ends[0]), ends[1]]


def refined(ends: Array, count: int, places: Sequence[float], ratio: float) -> Array:
    """Each place is an edge, and the widths grow like 1 + (ratio - 1) d / D.

    d is the distance to the nearest place, and D the largest such distance.
    """
    stops = np.unique([*ends, *places])
    if count < len(stops) - 1:
        raise InputError(f"-refine cuts an axis into {len(stops) - 1} parts: give it more cells.")
    fine = np.isin(stops, places)
    flanks = fine[:-1].astype(int) + fine[1:]  # a part between two places widens to its middle
    reach = np.diff(stops) / flanks
    growth = (ratio - 1) / reach.max()
    # In the stretched distance log(1 + growth d) / growth, the cells are equal.
    stretched = np.log1p(growth * reach) / growth if growth else reach
    parts = []
    for index, cells in enumerate(_apportioned(count, flanks * stretched)):
        along = np.arange(1, cells) / cells * flanks[index] * stretched[index]
        from_low = (along <= stretched[index]) & fine[index]
        along = np.where(from_low, along, flanks[index] * stretched[index] - along)
        distance = np.expm1(growth * along) / growth if growth else along
        low, high = stops[index : index + 2]
        parts += [[low], np.where(from_low, low + distance, high - distance)]
    return np.concatenate([*parts, stops[-1:]])


def _apportioned(count: int, sizes: Array) -> Array:
    """Whole numbers of at least 1 that sum to `count`, nearly in proportion to the sizes."""
    shares = 1 + np.floor((count - len(sizes)) * sizes / sizes.sum()).astype(int)
    while shares.sum() < count:
        shares[np.argmax(sizes / (shares + 0.5))] += 1
    return shares
