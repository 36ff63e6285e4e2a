"""The courses that HYDRUS-1D lays over its records, as steps that hold the same water."""

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .case import Case
from .records import Records

PARTS = 12  # of the daylight, and of a shower: the highest step is then within 5% of the peak
DAWN, DUSK, AT_NIGHT, AT_NOON = 0.264, 0.736, 0.24, 2.75
MOST_DAYS = 100_000  # whose table is still within the size that a run reads


def with_cycles(records: Records, start: float, day: float, case: Case) -> Records:
    """`start` is tInit, and `day` the length of one in the project's unit."""
    if records.settings.get("SinusVar"):
        records = _with_showers(records)
        case.note(f"Each record's rain follows 1 - cos in {PARTS} steps (SinusVar).")
    if records.settings.get("DailyVar"):
        records = _with_daylight(records, start, day)
        case.note(f"The demands follow the sun in {PARTS} steps from dawn to dusk (DailyVar).")
    return records


def _with_showers(records: Records) -> Records:
    """The rain times 1 - cos(2 pi s), where s is the fraction of its record's interval."""
    wet = np.flatnonzero(records["Prec"] > 0)
    numbers = np.arange(len(records.times))
    inner = (wet[:, None] + np.arange(1, PARTS) / PARTS).ravel()
    fine = records.cut(np.interp(inner, numbers, records.times))
    s = np.interp(fine.times, records.times, numbers)
    fine.columns["Prec"] = fine["Prec"] * _means(s, s - np.sin(2 * np.pi * s) / (2 * np.pi))
    return fine


def _with_daylight(records: Records, start: float, day: float) -> Records:
    """The demands times 0.24 at night, and -2.75 cos(2 pi s) at the fraction s of the day."""
    first, last = (start + records.times[[0, -1]]) / day
    if last - first > MOST_DAYS:
        raise InputError(f"ATMOSPH.IN has a daily course (DailyVar) over {MOST_DAYS} days or more.")
    days = np.arange(np.floor(first), last)[:, None] + np.linspace(DAWN, DUSK, PARTS + 1)
    fine = records.cut(days.ravel() * day - start)
    s = (start + fine.times) / day
    factor = _means(s, np.floor(s) * _since_midnight(np.ones(1)) + _since_midnight(s % 1))
    fine.columns |= {name: fine[name] * factor for name in ("rSoil", "rRoot")}
    return fine


def _since_midnight(s: Array) -> Array:
    lit = np.clip(s, DAWN, DUSK)
    by_day = AT_NOON * (np.sin(2 * np.pi * DAWN) - np.sin(2 * np.pi * lit)) / (2 * np.pi)
    return AT_NIGHT * (s - (lit - DAWN)) + by_day


def _means(s: Array, integral: Array) -> Array:
    return np.maximum(np.diff(integral) / np.diff(s), 0)
