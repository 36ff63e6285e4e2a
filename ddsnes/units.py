"""Units of length and time."""

from .errors import InputError, choose

METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0}
SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0, "yr": 365.25 * 86400.0}
LONG_NAMES = {"sec": "s", "second": "s", "minute": "min", "hr": "h", "hour": "h", "day": "d"}


def length(unit: str, to: str) -> float:
    """One `unit` of length, in the unit `to`."""
    own, other = (METRES[choose("length unit", u, METRES)] for u in (unit.lower(), to))
    return own / other


def time(unit: str, to: str) -> float:
    """One `unit` of time, in the unit `to`."""
    unit = LONG_NAMES.get(unit.lower().removesuffix("s"), unit.lower())
    return SECONDS[choose("time unit", unit, SECONDS)] / SECONDS[choose("time unit", to, SECONDS)]


def rate(unit: str, length_unit: str, time_unit: str) -> float:
    """One `unit` such as mm/d, in length_unit/time_unit."""
    above, slash, below = unit.partition("/")
    if not slash:
        raise InputError(f"'{unit}' is not a rate. Write a length per time, such as mm/d.")
    return length(above.strip(), length_unit) / time(below.strip(), time_unit)
