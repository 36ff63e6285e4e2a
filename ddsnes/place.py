"""Parts of the domain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .arrays import Array
from .errors import choose


def axis_named(name: str, dim: int) -> int:
    """The index of x, y or z. z is always the last axis, as in a soil."""
    axes = dict(zip("xy", range(dim), strict=False)) | {"z": dim - 1}
    return axes[choose(f"axis in {dim}D", name, axes)]


@dataclass(frozen=True)
class Extent:
    """A `where` that is a box: `by_name` maps x, y or z to its lower and upper end."""

    by_name: Mapping[str, Sequence[float]]

    def limits(self, dim: int) -> dict[int, Sequence[float]]:
        """By the index of each axis."""
        return {axis_named(name, dim): ends for name, ends in self.by_name.items()}

    def __call__(self, x: Array) -> Array:
        inside = np.ones(x.shape[1:], bool)
        for axis, (low, high) in self.limits(len(x)).items():
            inside &= (low <= x[axis]) & (x[axis] <= high)
        return inside
