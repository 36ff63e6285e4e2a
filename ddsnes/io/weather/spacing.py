"""How long a row holds, and where rows are missing."""

import numpy as np

from ...arrays import Array
from .dates import DAY

JITTER = 0.12  # of the usual step; months differ by this much, and so do loggers' clocks
GAP = 1.5  # usual steps, beyond which a row is missing


def usual_step(times: Array, dated: bool, sparse: bool) -> float | None:
    """The interval of the rows; none if they only mark changes.

    A `sparse` table may leave out its dry rows, so that even most of its steps are gaps.
    """
    steps = np.diff(times)
    if not steps.size:
        return None
    middle = float(np.partition(steps, (steps.size - 1) // 2)[(steps.size - 1) // 2])
    share = np.mean(np.abs(steps - middle) < JITTER * middle)
    if sparse and (steps != middle).any() and not (dated and _follows_months(times, steps)):
        grain = DAY if dated and in_whole_days(steps) else 1.0
        if share < 0.9 or grain == DAY:
            common = float(np.gcd.reduce(np.round(steps / grain).astype(np.int64)) or 1)
            by_chance = grain == DAY and common <= 3 and share < 0.75
            return grain if by_chance else common * grain
    # Times that are numbers often mark changes, so they must be more regular to show a gap.
    return middle if share >= (0.5 if dated else 0.75) else None


def keeps_another_pace(steps: Array, usual: float | None) -> bool:
    """Whether some gaps in a row are all alike, as when a logger is set anew."""
    alike = (steps[1:] == steps[:-1]) & (steps[1:] > GAP * (usual or np.inf))
    return bool((alike[:-2] & alike[1:-1] & alike[2:]).any())


def in_whole_days(steps: Array) -> bool:
    """Give or take the hour of daylight saving."""
    return bool((np.abs(steps - DAY * np.maximum(np.round(steps / DAY), 1)) <= 3600).all())


def _follows_months(times: Array, steps: Array) -> bool:
    """Whether the rows stand for years, months, or thirds or sixths of a month."""
    if steps.min() < 3 * DAY:
        return False
    days = (times // DAY).astype("datetime64[D]")
    of_month, of_next = ((d - d.astype("datetime64[M]")).astype(int) for d in (days, days + 1))
    if steps.min() >= 28 * DAY:
        return bool(np.ptp(of_month) <= 2 or not of_next.any())
    return bool((of_month % 5 == 0).all() or (of_next % 5 == 0).all())


def outer_step(times: Array, usual: float | None, dated: bool, before: bool) -> float:
    """The length of the interval after the last row, or `before` the first."""
    if times.size < 2:
        return np.inf
    edge, step = (times[0], times[1] - times[0]) if before else (times[-1], times[-1] - times[-2])
    if dated and usual and 28 * DAY <= usual <= 31 * DAY and _follows_months(times, np.diff(times)):
        month = np.datetime64(int(edge // DAY) + 1, "D").astype("datetime64[M]") - int(before)
        return float(np.diff(np.array([month, month + 1], "datetime64[D]")).astype(int)[0] * DAY)
    return usual if usual and step > GAP * usual else float(step)


def lack_only_leap_days(starts: Array, ends: Array, first: float, last: float) -> bool:
    """Whether these gaps are just what a calendar with 365 days in every year leaves out."""
    if last - first < 365 * DAY or (ends - starts != DAY).any():
        return False
    days = np.arange(first // DAY, last // DAY).astype(np.int64).astype("datetime64[D]")
    of_year = (days - days.astype("datetime64[Y]")).astype(int)
    of_month = (days - days.astype("datetime64[M]")).astype(int)
    choices = (days[of_year == 365], days[(of_year == 59) & (of_month == 28)])
    return any(np.array_equal(each.astype(np.int64), starts // DAY) for each in choices)
