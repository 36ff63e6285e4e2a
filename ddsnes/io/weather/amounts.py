"""From depths or rates of water, in the table's unit, to rates in metres per second."""

import shlex
import warnings

import numpy as np

from ... import units
from ...arrays import Array
from ...errors import InputError
from ..table import Table
from ..table.advice import advice
from .dates import DAY
from .order import interval_text
from .timeline import Timeline


def water_unit(text: str | None) -> units.Unit | None:
    """The unit, if it is a depth or a rate of water."""
    unit = units.parse(text) if text else None
    if unit is None or unit.kind == units.PRESSURE:
        return None
    return unit if (unit := units.as_water(unit)).kind in (units.LENGTH, units.SPEED) else None


def given_unit(table: Table, column: int, option: str | None) -> str | None:
    """What -weather_unit, as UNIT or COLUMN=UNIT,..., says of this column."""
    found = None
    for entry in option.split(",") if option and "=" in option else [option] if option else []:
        name, _, unit = entry.rpartition("=")
        if not water_unit(unit):
            raise InputError(
                f"-weather_unit needs a depth such as mm or a rate such as mm/d, not '{unit}'."
            )
        if table.column(name) == column if name else found is None:
            found = unit.strip()
    return found


def per_second(text: str, line: Timeline) -> Array | float:
    """One of that unit in each interval, in m/s. A depth falls evenly during its interval."""
    unit = water_unit(text)
    assert unit is not None
    if unit.kind == units.SPEED:
        return unit.size
    if not np.isfinite(line.edges[-1]):
        raise InputError(f"one row does not show how long its depth in {text} takes to fall.")
    return unit.size / (np.diff(line.edges) * line.seconds)


def settled_unit(table: Table, column: int, given: str | None, line: Timeline, sure: bool) -> str:
    """The header's unit or the option's, which must agree. `sure` is whether the times' unit is."""
    own, place = table.unit(column), f"{table.label(column)} of {table.path}"
    if own and water_unit(own):
        if given and not _agree(own, given, line):
            raise InputError(
                f"-weather_unit {shlex.quote(given)} contradicts {place}, which is in {own}. Leave "
                "the option out, or give it for other columns only, as COLUMN=UNIT."
            )
        return own
    if own and units.parse(own):
        raise InputError(f"{place} is in {own}, which is no depth of water and no rate.")
    if given:
        return given
    daily = not sure or line.usual is None or line.usual * line.seconds == DAY
    if own or not daily:
        step = interval_text((line.usual or 0) * line.seconds)
        cause = f"is in '{own}', which is unknown" if own else f"has no unit, and a row each {step}"
        cures = {
            "-weather_unit mm": "if a row holds the millimetres of its interval; or in, 0.1mm, ...",
            "-weather_unit mm/d": "if it holds a rate in that unit; or mm/h, kg/m2/s, ...",
        }
        raise InputError(f"{place} {cause}.{advice(cures)}")
    warnings.warn(f"{table.label(column)} is read as mm/d; -weather_unit sets that.", stacklevel=2)
    return "mm/d"


def _agree(one: str, other: str, line: Timeline) -> bool:
    """mm and mm/d agree on daily rows, also where one day has 23 hours."""
    ratio = np.atleast_1d(per_second(one, line) / per_second(other, line))
    return bool(np.isclose(np.median(ratio[line.rows >= 0] if ratio.size > 1 else ratio), 1))


def warn_if_odd(table: Table, column: int, rates: Array, line: Timeline) -> None:
    """Of rain that is no known code, but can hardly be weather."""
    hours = np.diff(line.edges) * line.seconds / 3600
    if not np.isfinite(hours[-1]):
        return
    # Jennings' (1950) envelope of the greatest rains measured, in m.
    beyond = (rates * hours * 3600 > 0.422 * hours**0.475) & (line.used() > 0) & (line.rows >= 0)
    if beyond.any():
        warnings.warn(
            f"{table.path}, line {table.line(line.rows[beyond.argmax()])}: {table.label(column)} "
            "exceeds the world's record rain. Check its unit, and see -weather_missing.",
            stacklevel=2,
        )
    rises = np.diff(rates * hours)
    if line.dated and rises.size > 20 and rises.min() >= 0 and (rises > 0).sum() > 3:
        warnings.warn(
            f"{table.label(column)} of {table.path} never falls. It is read as the rain of each "
            "row, which is wrong if it is a running total.",
            stacklevel=2,
        )
