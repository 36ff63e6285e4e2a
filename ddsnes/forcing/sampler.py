"""A function of x and t, boiled down to two numbers for each time."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from ..parallel import Comm, total

WAVES = (0.809, 1.414, 1.303)  # over each axis; irrational, so that no symmetry cancels a sum


@dataclass(frozen=True)
class Forcing:
    """`function(t)` gives values at a rank's points `x`, of which it may have none.

    A value that is `held` is sampled once a step. The others are averaged over it. `origin` is the
    user's own function, by which a later look knows that it has seen this one.
    """

    name: str
    function: Callable[[float], Any]
    x: Array
    held: bool = False
    origin: Any = None


class Sampler:
    """The sums over all ranks of a forcing times 2 + cos and 2 + sin of a plane wave in x.

    The weights are smooth, so that a source that moves from cell to cell gives smooth sums.
    """

    def __init__(self, forcing: Forcing, ends: Array, comm: Comm) -> None:
        self._function, self._comm = forcing.function, comm
        self._field = np.zeros(forcing.x.shape[1:])
        self._flat = self._field.reshape(-1)
        x = forcing.x.reshape(len(ends), -1)
        phase = 2 * np.pi * (WAVES[: len(x)] / (ends[:, 1] - ends[:, 0])) @ (x - ends[:, :1])
        self._weights = 2 + np.array([np.cos(phase), np.sin(phase)])
        self._whole = self._weights.sum(axis=1)
        self.points = int(total(comm, [phase.size])[0])
        self.count = 0  # of the times sampled so far
        self._values = 0  # that the function has given

    def cost(self) -> float:
        """The mean number of values that a sample has needed, on all ranks. Collective."""
        return max(total(self._comm, [self._values])[0] / self.count, 1)

    def __call__(self, times: Array) -> Array:
        """Two rows, with a column for each time. Collective."""
        self.count += times.size
        sums = np.zeros((2, times.size))
        if self._weights.size:
            numbers = []  # of a function that is the same at all points, which is the usual case
            with np.errstate(all="ignore"), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                for column, t in enumerate(times.tolist()):
                    numbers.append(self._take(t, sums, column))
                sums += np.outer(self._whole, numbers)
        sums[~np.isfinite(sums)] = 0
        return np.reshape(total(self._comm, sums.ravel()), sums.shape)

    def _take(self, t: float, sums: Array, column: int) -> float:
        """Return the function's value if it is one number, or else enter its sums.

        A fault counts as 0 here. The run reports it if it gets there, and keeps its work.
        """
        try:
            value = self._function(t)
            if isinstance(value, float | int | np.number | np.bool_):
                return float(value)
            self._field[...] = value
        except Exception:
            return 0.0
        self._values += self._field.size
        first, second = sums[:, column] = self._weights @ self._flat
        if not math.isfinite(first + second):  # inactive cells may give anything
            sums[:, column] = self._weights @ np.where(np.isfinite(self._flat), self._flat, 0)
        return 0.0
