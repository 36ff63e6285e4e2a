"""An initial state that is given on other points than the cells' centres."""

import itertools
import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..fv.cell_data import Loader
from ..io.samples import Samples, read_samples
from ..problem import InitialU

ROUNDING = 1e-9  # of the stretch that the points cover


@dataclass(frozen=True)
class Interpolated:
    """A function of x that is linear between a file's points, along each axis that they name.
    Points without a value, such as inactive cells, are passed over."""

    path: str
    quantity: str
    load: Loader

    def __call__(self, x: Array) -> Array:
        load = self.load
        samples = read_samples(self.path, load.axes, self.quantity, load.units, load.decimal)
        brackets = [
            self._bracket(samples, name, x[load.axes.index(name)]) for name in samples.lines
        ]
        sums, weights = np.zeros((2, *x.shape[1:]))
        for corner in itertools.product(*brackets):
            indices, shares = zip(*corner, strict=True)
            values = samples.values[indices[::-1]]
            weight = np.prod(shares, axis=0) * ~np.isnan(values)
            sums += weight * np.nan_to_num(values)
            weights += weight
        return np.divide(sums, weights, out=np.full(sums.shape, np.nan), where=weights > 0)

    def _bracket(self, samples: Samples, name: str, x: Array) -> list[tuple[Array, Array]]:
        """The points below and above each x, with their weights."""
        line, (low, high) = samples.lines[name], samples.reach[name]
        beyond = np.abs(x - (low + high) / 2) > (0.5 + ROUNDING) * (high - low)
        if self.load.active is not None and self.load.active.shape == x.shape:
            beyond &= self.load.active
        if beyond.any():
            raise InputError(
                f"{self.path} has points from {name} = {line[0]:g} to {line[-1]:g}, which leaves "
                f"out the cell at {name} = {x[beyond][0]:g}. Add points that cover the domain."
            )
        place = np.interp(x, line, np.arange(len(line)))
        below = np.floor(place).astype(np.intp)
        return [(below, 1 - (place - below)), (np.minimum(below + 1, len(line) - 1), place - below)]


def interpolated(data: Any, quantity: str, load: Loader) -> Any:
    """A problem's `initial`, which must be a file."""
    if isinstance(data, InitialU):
        return InitialU(interpolated(data.data, "u", load))
    if not isinstance(data, str | os.PathLike):
        raise InputError("-initial_interpolate needs an initial state from a table or a result.")
    return Interpolated(os.fspath(data), quantity, load)
