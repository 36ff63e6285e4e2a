"""Values that change in time."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from .arrays import Array, Function, spread
from .errors import InputError


class Series:
    """A value that holds from each time to the next.

    The last value holds until `end`; by default for as long as the one before it.
    """

    def __init__(
        self,
        times: Sequence[float] | Array,
        values: Sequence[float] | Array,
        *,
        end: float | None = None,
        name: str = "the time series",
    ) -> None:
        starts, rates = np.asarray(times, dtype=float), np.asarray(values, dtype=float)
        if starts.ndim != 1 or starts.shape != rates.shape or not starts.size:
            raise InputError(f"{name} needs one value for each time.")
        if not (np.isfinite(starts).all() and np.isfinite(rates).all()):
            raise InputError(f"{name} holds a number that is not finite.")
        if end is None:
            end = 2 * starts[-1] - starts[-2] if starts.size > 1 else np.inf
        self._edges: list[float] = [*starts.tolist(), float(end)]
        if not (np.diff(self._edges) > 0).all():
            raise InputError(f"the times of {name} must increase.")
        self._values: list[float] = rates.tolist()
        self._changes: list[float] = starts[1:][np.diff(rates) != 0].tolist()
        self._name = name

    def _require_cover(self, t_end: float) -> None:
        first, last = self._edges[0], self._edges[-1]
        if first > 0:
            raise InputError(f"{self._name} starts at t = {first:g}, after the run's start at 0.")
        if last < t_end * (1 - 1e-12):
            raise InputError(
                f"{self._name} ends at t = {last:g}, before the run's end at t = {t_end:g}."
            )

    def _mean(self, start: float, stop: float) -> float:
        edges, last = self._edges, len(self._values) - 1
        row = min(max(bisect_right(edges, start) - 1, 0), last)
        if row == last or stop <= edges[row + 1]:
            return self._values[row]
        amount, t = 0.0, start
        while t < stop:
            until = stop if row == last else min(stop, edges[row + 1])
            amount += self._values[row] * (until - t)
            t, row = until, row + 1
        return amount / (stop - start)


Value = float | Series | Function


def sample(value: Value, x: Array, start: float, stop: float, what: str) -> Array:
    """A value at points x for one time step: a series' mean, or a function at the step's end."""
    if not callable(value):
        result = np.empty(x.shape[1:])
        result.fill(value._mean(start, stop) if isinstance(value, Series) else value)
        return result
    result = np.array(spread(value(x, stop), x.shape[1:], what))
    if not np.isfinite(result).all():
        raise InputError(f"{what} is not finite at t = {stop:g}.")
    return result


def least(value: Value) -> float:
    """The smallest value of a number or a series. A function's is not known, and counts as 0."""
    return min(value._values) if isinstance(value, Series) else 0 if callable(value) else value
