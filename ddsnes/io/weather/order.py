"""Which rows of a table count, and in what order."""

import shlex

import numpy as np

from ... import units
from ...arrays import Array
from ...errors import InputError
from ..table import Table
from ..table.advice import advice
from . import zones
from .dates import DAY
from .settings import Settings
from .stamps import Stamps, shown


def chosen_rows(table: Table, stamps: Stamps, settings: Settings) -> Array:
    """Those of -weather_select, with the earliest first."""
    rows = np.arange(len(table))
    if settings.select:
        name, equals, value = settings.select.partition("=")
        if not equals:
            raise InputError(f"-weather_select needs COLUMN=VALUE, not '{settings.select}'.")
        if not (rows := rows[table.holds(column := table.column(name), value)]).size:
            raise InputError(f"no row of {table.path} has '{value}' in {table.label(column)}.")
    steps = np.diff(stamps.values[rows])
    newest_first = steps.size > 1 and stamps.dated and np.mean(steps < 0) > 0.9
    return rows[::-1] if newest_first else rows


def require_increasing(table: Table, stamps: Stamps, rows: Array, times: Array) -> None:
    steps = np.diff(times)
    if (steps > 0).all():
        return
    back = int((steps <= 0).argmax())
    late = shown(table, stamps.columns, rows[back + 1])
    cures = _other_station(table, stamps, rows, back) or _typical_year(stamps, steps)
    if not cures and stamps.dated and steps[back] == 0 and not (times % DAY).any():
        cures = {"-weather_time DATE,TIME": "with the columns' names, if one has the time of day"}
    cause = f"the time '{late}' is not later than the one before."
    raise table.error(rows[back + 1], cause + advice(cures))


def require_steady_clock(table: Table, stamps: Stamps, rows: Array, times: Array) -> None:
    """Refuse a jump of one hour on a night when clocks change."""
    steps = np.diff(times)
    if steps.size < 2 or not 0 < (usual := float(np.median(steps))) <= 3600:
        return
    for at in np.flatnonzero(np.abs(np.abs(steps - usual) - 3600) <= 1)[:1000]:
        if zone := zones.zone_that_explains(times[at], times[at + 1], usual):
            cures = {
                f"-weather_timezone {zone}": "or whichever is the clock's zone",
                "-weather_timezone UTC": "if the clock never changes",
            }
            before, after = (shown(table, stamps.columns, row) for row in rows[at : at + 2])
            raise table.error(
                rows[at + 1],
                f"from '{before}' to '{after}' the clock changes as it does for daylight saving."
                + advice(cures),
            )


def _other_station(table: Table, stamps: Stamps, rows: Array, back: int) -> dict[str, str]:
    """Advice, if a column's value changes where the times start again, and only there."""
    first, before, after = (table.row(row) for row in (rows[0], rows[back], rows[back + 1]))
    for column in range(min(table.width, 4)):
        if column in stamps.columns or not first[column] == before[column] != after[column]:
            continue
        own = table.holds(column, first[column].strip("'"))[rows]
        times = stamps.values[rows][own]
        if own[: back + 1].all() and times.size > 2 and (np.diff(times) > 0).all():
            name = table.name(column) if len(table.find(table.name(column))) == 1 else column + 1
            choice = shlex.quote(f"{name}={first[column].strip(chr(39))}")
            return {f"-weather_select {choice}": "picks the first of several stations"}
    return {}


def _typical_year(stamps: Stamps, steps: Array) -> dict[str, str]:
    """Advice, if the rows follow one another but for jumps of whole years."""
    usual, year = float(np.median(steps)), units.SECONDS["yr"]
    jumps = steps[steps != usual] - usual
    years = np.round(jumps / year)
    if not stamps.dated or usual <= 0 or not years.all():
        return {}
    if (np.abs(jumps - years * year) > 2 * DAY).any():
        return {}
    options = f"-weather_time rows -weather_time_unit {interval_text(usual).replace(' ', '')}"
    return {options: "takes the rows as they stand, if the months come from different years"}


def interval_text(seconds: float) -> str:
    name = next((n for n in ("d", "h", "min") if seconds % units.SECONDS[n] == 0), "s")
    return f"{seconds / units.SECONDS[name]:g} {name}"
