"""Values that change in time."""

import warnings
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

import numpy as np

from .arguments import as_float
from .arrays import Array, Function, unmasked
from .errors import InputError


class Stairs:
    """The table behind a Series: value i holds from edge i to the next."""

    def __init__(self, edges: Array, values: Array, name: str) -> None:
        self.edges, self.values, self.name = edges, values, name
        self.changes = edges[1:-1][np.diff(values) != 0]
        self.start_date: str | None = None  # of t = 0, if the times came from dates

    def require_cover(self, start: float, t_end: float) -> None:
        first, last = self.edges[0], self.edges[-1]
        if first > start:
            raise InputError(
                f"{self.name} starts at t = {first:g}, after the run's start at {start:g}."
            )
        if last < t_end * (1 - 1e-12):
            raise InputError(
                f"{self.name} ends at t = {last:g}, before the run's end at t = {t_end:g}."
            )

    def mean(self, start: float, stop: float) -> float:
        edges: Any = self.edges.data  # which gives floats, and faster than the array
        last = len(edges) - 2
        row = bisect_right(edges, start, 1, last + 1) - 1
        if row == last or stop <= edges[row + 1]:
            return self.values.item(row)
        changes: Any = self.changes.data
        following = bisect_right(changes, start)
        if following == len(changes) or stop <= changes[following]:
            return self.values.item(row)
        end = bisect_right(edges, stop, 1, last + 1)
        lengths = np.diff(np.concatenate(([start], self.edges[row + 1 : end], [stop])))
        return float(lengths @ self.values[row:end]) / (stop - start)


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
        try:
            given = np.asarray(unmasked(times))
            starts, rates = given.astype(float), np.array(unmasked(values), dtype=float)
        except (TypeError, ValueError):
            raise InputError(f"{name} needs two lists of numbers: times and values.") from None
        if given.dtype.kind in "mM":
            _check_counts(given.dtype, name)
        if starts.ndim != 1 or starts.shape != rates.shape or not starts.size:
            raise InputError(f"{name} needs one value for each time.")
        if not (np.isfinite(starts).all() and np.isfinite(rates).all()):
            raise InputError(f"{name} holds a number that is not finite, or is masked.")
        if end is None:
            end = 2 * starts[-1] - starts[-2] if starts.size > 1 else np.inf
        elif np.ndim(end) or end != np.inf:
            end = as_float(end, f"the end of {name}")
        edges = np.append(starts, end)
        if not (np.diff(edges) > 0).all():
            raise InputError(f"the times of {name} must increase.")
        self._stairs = Stairs(edges, rates, name)


def _check_counts(kind: np.dtype[Any], name: str) -> None:
    """NumPy's times become counts of their own unit, which may be the run's if it is coarse."""
    unit = np.datetime_data(kind)[0]
    advice = "Give numbers in the run's unit, as by (times - times[0]) / np.timedelta64(1, 'D')."
    if kind.kind == "M" or unit not in ("Y", "M", "W", "D", "h", "m", "s"):
        raise InputError(f"the times of {name} are {kind}. {advice}")
    warnings.warn(f"the times of {name} are taken as counts of '{unit}'. {advice}", stacklevel=3)


Value = float | Series | Function


def stairs_of(series: Series) -> Stairs:
    return series._stairs  # noqa: SLF001


def least(value: Value) -> float:
    """The smallest value of a number or a series. A function's is not known, and counts as 0."""
    if isinstance(value, Series):
        return stairs_of(value).values.min()
    return 0 if callable(value) else value


def start_date(series: Sequence[Stairs]) -> str | None:
    """The date of t = 0, where the series have one and agree on it."""
    dates = sorted({each.start_date for each in series if each.start_date})
    if len(dates) > 1:
        warnings.warn(
            f"one series has t = 0 at {dates[0]} and another at {dates[-1]}, so the result has no "
            "dates. Give read_series the same start to put them on one calendar.",
            stacklevel=2,
        )
    return dates[0] if len(dates) == 1 else None
