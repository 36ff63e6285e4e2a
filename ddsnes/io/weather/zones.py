"""Clocks that change for daylight saving."""

from datetime import datetime, timedelta

import numpy as np

from ...arrays import Array
from ...errors import InputError
from .dates import DAY

# One zone for each common rule of when the clocks change.
EXAMPLES = (
    "Europe/Berlin",
    "Europe/London",
    "Europe/Helsinki",
    "America/New_York",
    "Australia/Sydney",
    "Pacific/Auckland",
)


def offsets(wall: Array, name: str) -> Array:
    """How far the zone's clock is ahead of UTC at these readings, which follow one another."""
    from zoneinfo import ZoneInfo

    try:
        epoch = datetime(1970, 1, 1, tzinfo=ZoneInfo(name))
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"unknown time zone '{name}'. Write it as in Europe/Berlin. If that is unknown too, "
            "this machine lacks the zones: pip install tzdata"
        ) from None

    def offset(seconds: float, again: bool = False) -> float:
        reading = (epoch + timedelta(seconds=seconds)).replace(fold=int(again))
        return (reading.utcoffset() or timedelta()).total_seconds()

    days, day_of = np.unique(wall // DAY, return_inverse=True)
    early, late = (np.array([offset(day * DAY + s) for day in days]) for s in (-1, DAY))
    result = early[day_of]
    repeated = np.r_[False, wall[1:] <= np.maximum.accumulate(wall)[:-1]]
    for row in np.flatnonzero((early != late)[day_of]):
        result[row] = offset(wall[row], repeated[row])
    return result


def zone_that_explains(before: float, after: float, step: float) -> str | None:
    """A zone in which these two readings lie one `step` apart, although they seem not to."""
    if abs(abs(after - before - step) - 3600) > 1:
        return None
    wall = np.array([before, after])
    for name in EXAMPLES:
        try:
            if abs(np.diff(wall - offsets(wall, name))[0] - step) <= 1:
                return name
        except InputError:  # this machine knows no zones
            break
    return None
