"""Units: those of a run, and those that people write above a column."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from .errors import InputError, choose

METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0}
SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0, "yr": 365.25 * 86400.0}
WATER_DENSITY, GRAVITY = 1000.0, 9.80665

Kind = tuple[int, ...]  # the powers of length, time, mass and temperature
NUMBER: Kind = (0, 0, 0, 0)
LENGTH, TIME, SPEED = (1, 0, 0, 0), (0, 1, 0, 0), (1, -1, 0, 0)
TEMPERATURE, PRESSURE = (0, 0, 0, 1), (-1, -2, 1, 0)


class Unit(NamedTuple):
    """A value v in this unit is size * v + zero in SI."""

    size: float
    kind: Kind
    zero: float = 0.0


_SPELLINGS = {
    "mm millimeter millimetre": Unit(1e-3, LENGTH),
    "cm centimeter centimetre": Unit(1e-2, LENGTH),
    "dm": Unit(0.1, LENGTH),
    "m meter metre": Unit(1.0, LENGTH),
    "km": Unit(1e3, LENGTH),
    "in inch inches": Unit(0.0254, LENGTH),
    "ft foot feet": Unit(0.3048, LENGTH),
    "l liter litre": Unit(1e-3, (3, 0, 0, 0)),
    "s sec second": Unit(1.0, TIME),
    "min minute": Unit(SECONDS["min"], TIME),
    "h hr hour": Unit(SECONDS["h"], TIME),
    "d day": Unit(SECONDS["d"], TIME),
    "wk week": Unit(7 * SECONDS["d"], TIME),
    "a y yr year": Unit(SECONDS["yr"], TIME),
    "kg": Unit(1.0, (0, 0, 1, 0)),
    "j": Unit(1.0, (2, -2, 1, 0)),
    "kj": Unit(1e3, (2, -2, 1, 0)),
    "mj": Unit(1e6, (2, -2, 1, 0)),
    "w": Unit(1.0, (2, -3, 1, 0)),
    "kw": Unit(1e3, (2, -3, 1, 0)),
    "pa": Unit(1.0, PRESSURE),
    "hpa mbar": Unit(1e2, PRESSURE),
    "kpa": Unit(1e3, PRESSURE),
    "bar": Unit(1e5, PRESSURE),
    "mpa": Unit(1e6, PRESSURE),
    "k kelvin": Unit(1.0, TEMPERATURE),
    "c celsius": Unit(1.0, TEMPERATURE, 273.15),
    "f fahrenheit": Unit(5 / 9, TEMPERATURE, 459.67 * 5 / 9),
    "% percent": Unit(0.01, NUMBER),
}
NAMED = {name: unit for names, unit in _SPELLINGS.items() for name in names.split()}
# From the ways to write a unit to one: factors such as 0.1, mm and d-1, and slashes.
REWRITTEN = (
    (r"^(1/10(th)?|tenths?(?![a-z]))( of( an?)?)? ?(?=[a-z])", "0.1 "),
    (r"^(1/100(th)?|hundredths?(?![a-z]))( of( an?)?)? ?(?=[a-z])", "0.01 "),
    (r"(°|\bdeg(rees?)?|\bo)[ _]?(?=[cfk]\b|celsius|fahrenheit|kelvin)", ""),
    (r"[ _]per[ _]", "/"),
    (r"^0,", "0."),
    (r"\*\*|[\^{}()]|/ ?(time ?step|step|interval)$", ""),
    (r"[*·_]|\.(?!\d)", " "),
)
FACTOR = r" *(/)? *(\d+(?:\.\d+)?)? *([a-z%]+)(-?[1-3](?![\d.]))? *"


@lru_cache
def parse(text: str) -> Unit | None:
    """What a text such as `mm`, `0.1mm/d`, `mm d-1` or `kg m-2 s-1` means, if it is a unit."""
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-").strip().lower()
    plain = all(word in NAMED for word in text.split("/"))
    for pattern, replacement in () if plain else REWRITTEN:
        text = re.sub(pattern, replacement, text)
    size, kind, below, place = 1.0, NUMBER, False, 0
    factors = list(re.finditer(FACTOR, text))
    for factor in factors:
        slash, count, name, exponent = factor.groups()
        unit = NAMED.get(name) or (NAMED.get(name.removesuffix("s")) if len(name) > 2 else None)
        scale, below = float(count or 1), below or bool(slash)
        if unit is None or factor.start() != place or not scale:
            return None
        # In "head (20 cm)" the length is a place, and no unit.
        if unit.kind != TIME and scale not in (1, 0.1, 0.01, 0.001):
            return None
        power = int(exponent or 1) * (-1 if below else 1)
        size *= (scale * unit.size) ** power
        kind = tuple(own + power * other for own, other in zip(kind, unit.kind, strict=True))
        place = factor.end()
    if not factors or place != len(text):
        return None
    return Unit(size, kind, unit.zero if unit and len(factors) == 1 else 0.0)


def as_water(unit: Unit) -> Unit:
    """A mass of water per area as its depth, and a pressure as its head."""
    if unit.kind == PRESSURE:
        return Unit(unit.size / (WATER_DENSITY * GRAVITY), LENGTH)
    if unit.kind in ((-2, 0, 1, 0), (-2, -1, 1, 0)):
        return Unit(unit.size / WATER_DENSITY, (1, unit.kind[1], 0, 0))
    return unit


def conversion(text: str, to: str) -> tuple[float, float] | None:
    """The factor and the offset that turn values in one unit into another of the same kind."""
    own, other = parse(text), parse(to) or Unit(1.0, NUMBER if to == "1" else ())
    if own and own.kind != other.kind:
        own = as_water(own)
    if own is None or own.kind != other.kind:
        return None
    factor = own.size / other.size
    return 1.0 if math.isclose(factor, 1) else factor, (own.zero - other.zero) / other.size


def _factor(unit: str, to: str, wanted: str) -> float:
    if not (found := conversion(unit, to)):
        raise InputError(f"'{unit}' is not {wanted}.")
    return found[0]


def length(unit: str, to: str) -> float:
    """One `unit` of length, in the unit `to`."""
    return _factor(unit, choose("length unit", to, METRES), "a length unit such as mm, cm or m")


def time(unit: str, to: str) -> float:
    """One `unit` of time, in the unit `to`."""
    return _factor(unit, choose("time unit", to, SECONDS), "a time unit such as s, min, h or d")


def rate(unit: str, length_unit: str, time_unit: str) -> float:
    """One `unit` such as mm/d, in length_unit/time_unit."""
    to = f"{choose('length unit', length_unit, METRES)}/{choose('time unit', time_unit, SECONDS)}"
    return _factor(unit, to, "a rate. Write a length per time, such as mm/d")
