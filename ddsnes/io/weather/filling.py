"""A column's values in each interval. What is missing is refused, or filled if the user says so."""

import re
import shlex
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ..table import Table
from ..table.advice import advice
from ..table.cells import is_missing
from ..table.numbers import TRACE
from . import codes
from .settings import Settings
from .timeline import NO_ROW, Timeline


@dataclass(frozen=True)
class Role:
    """What a column holds."""

    name: str
    water: bool = False  # it is rain or the like: a depth or a rate, and never negative
    dew: bool = False  # but small negative values are dew
    dry: bool = False  # -weather_fill dry makes a missing value 0
    assumed: bool = True  # without a unit, water is in mm/d, and not in the run's unit
    head: bool = False  # it is a head, which the table may give as a suction

    def cure(self) -> dict[str, str]:
        if self.water:
            return {"-weather_fill dry": "takes no rain there, and interpolates evaporation"}
        linear = {"-weather_fill linear": "interpolates there"}
        return {"-weather_fill dry": "takes no flow there"} | linear if self.dry else linear


RAIN = Role("rain", water=True, dry=True)
EVAPORATION = Role("evaporation", water=True, dew=True)


def checked(
    table: Table, column: int, readings: Array, role: Role, line: Timeline, settings: Settings
) -> tuple[Array, int]:
    """A value for each interval, NaN where there is none; and how many were traces."""
    values = np.where(line.rows == NO_ROW, np.nan, readings[line.rows])
    used = (line.used() > 0) & (line.rows != NO_ROW)

    def first(where: Array) -> int | None:
        return int(line.rows[hits.argmax()]) if (hits := where & used).any() else None

    traces = (values == TRACE) & role.water
    values[traces] = 0
    if (row := first(np.isinf(values))) is not None:
        code = f"-weather_missing {shlex.quote(table.row(row)[column][:60])}"
        marks = {} if re.search(r"[\d,]", code) else {code: "if that marks a missing value"}
        raise table.no_number(row, column, advice(marks))
    coded = np.zeros(values.size, bool)
    if "none" not in settings.missing:
        coded = codes.suspects(values, role.water)
    values[np.isinf(values)] = np.nan
    if role.water:
        lowest = -np.nanmax(values[~coded], initial=0) if role.dew else 0
        negative = (values < lowest) & ~coded
        if (
            role.dew
            and "none" not in settings.missing
            and (values[~coded & (values < 0)] == -1).all()
        ):
            negative |= values == -1  # dew would not always be just that
        if (row := first(negative)) is not None:
            raise _negative(table, row, column, readings[row], role)
    if not settings.fill and (row := first(coded | np.isnan(values))) is not None:
        cures = role.cure() | _shortened(line, coded | np.isnan(values))
        raise _missing(table, row, column, readings[row], role, cures)
    values[coded] = np.nan
    return values, int((traces & used).sum())


def _missing(
    table: Table, row: int, column: int, value: float, role: Role, cures: dict[str, str]
) -> InputError:
    cell, label = table.row(row)[column], table.label(column)
    if is_missing(cell):
        return table.no_number(row, column, advice(cures))
    what = "is negative, a code" if value < 0 and role.water else "is a code"
    if np.isfinite(value) and (value > 0 or not role.water):
        cures["-weather_missing none"] = "if it is a true value"
    return table.error(row, f"{cell} in {label} {what} for a missing value.{advice(cures)}")


def _shortened(line: Timeline, lacking: Array) -> dict[str, str]:
    """The options that leave out missing values, if those stand only at the start or the end."""
    held = np.flatnonzero(~lacking & (line.used() > 0))
    if not held.size or lacking[held[0] : held[-1]].any() or not line.dated:
        return {}
    start, end = max(line.origin, line.edges[held[0]]), min(line.end, line.edges[held[-1] + 1])
    return {f"-weather_start {line.text(start)} -weather_end {line.last(end)}": "leaves it out"}


def _negative(table: Table, row: int, column: int, value: float, role: Role) -> InputError:
    cures = {
        f"-weather_trace {value:.10g}": "if it is the code for a trace, which counts as 0",
        f"-weather_missing {value:.10g}": "if it marks a missing value",
    }
    if role.dew and value == -1:
        cures["-weather_missing none"] = "if it is dew"
    cause = (
        f"{value:.10g} in {table.label(column)} is negative, but {role.name} counts as positive."
    )
    return table.error(row, cause + advice(cures))


def filled(values: Array, role: Role, line: Timeline, fill: str | None) -> Array:
    """With 0, or with a straight line between the neighbours, in place of each NaN."""
    lacking = np.isnan(values)
    if not lacking.any():
        return values
    if role.dry and fill != "linear":
        return np.where(lacking, 0.0, values)
    middles = (line.edges[:-1] + line.edges[1:]) / 2
    return np.where(lacking, np.interp(middles, middles[~lacking], values[~lacking]), values)
