"""The time that each row of a table bears."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ... import units
from ...arrays import Array
from ...errors import InputError
from ..table import Table
from ..table.advice import advice
from ..table.cells import CLOCK, END, NUMBER
from ..table.labels import bare
from . import dates
from .dates import DAY
from .settings import CHOICES, Settings
from .time_columns import DATE_NAME, TIME_NAMES, ends_intervals, states_unit, time_columns, unit_of

SERIAL_OF_1970 = 25569  # spreadsheets count days from the end of 1899
# Spreadsheet days from 1998 to 2036. As a year and its day, 44222 would lie in 1944 or 2044.
RECENT_SERIALS = (36000, 50000)


@dataclass
class Stamps:
    """`values` are seconds since 1970 if `dated`, and otherwise numbers in the `unit`, if known."""

    values: Array
    columns: list[int]
    dated: bool
    unit: str | None = "s"
    offsets: Array | None = None  # from UTC
    end_intervals: bool = False


def read_stamps(table: Table, settings: Settings, values: list[int]) -> Stamps:
    """`values` are the columns that hold something else."""
    if settings.time == "rows" and not table.find("rows"):
        if not settings.time_unit:
            raise InputError("-weather_time rows needs -weather_time_unit, the time between rows.")
        return Stamps(np.arange(len(table), dtype=float), [], False, settings.time_unit)
    if not (found := time_columns(table, settings.time, values)):
        raise InputError(
            f"{table.path} has no column that looks like times. Name it with -weather_time; or if "
            "there is none, give -weather_time rows and their interval with -weather_time_unit."
        )
    columns, form = found.columns, settings.date_format or found.form
    ends = ends_intervals(table, columns[0])
    since = re.search(r"(\w+) since ([^)\]]+)", table.name(columns[0]))  # as NetCDF counts
    if since and not found.dated:
        seconds = (
            table.numbers(columns[0]) * units.time(since[1], "s") + dates.moment(since[2]).wall
        )
        return Stamps(_rounded(seconds), columns, True, end_intervals=ends)
    if form is None and not found.dated and not settings.time_unit:
        form = _numbered_dates(table, columns[0])
    if form in ("serial", "unix"):
        numbers = table.numbers(columns[0])
        seconds = _rounded((numbers - SERIAL_OF_1970) * DAY) if form == "serial" else numbers
        return Stamps(seconds, columns[:1], True, end_intervals=ends)
    if form is None and not found.dated:
        return _counted(table, columns[0], settings)
    return _dated(table, columns, form, settings)


def _rounded(seconds: Array) -> Array:
    """Days with five decimals miss the minute by up to half a second, and with four by 4.3."""
    minutes = 60 * np.round(seconds / 60)
    return minutes if np.abs(seconds - minutes).max() < 4.4 else np.round(seconds)


def _numbered_dates(table: Table, column: int) -> str | None:
    """The format of large numbers in a column that is named for dates."""
    name = bare(table.name(column))
    if not re.search(DATE_NAME, name) and name not in TIME_NAMES or table.looks[column] != NUMBER:
        return None
    numbers = table.numbers(column)
    low, high, of_year = numbers.min(), numbers.max(), np.floor(numbers % 1000)
    if low < 1001 or name == "t" or states_unit(table, column):
        return None
    as_days = ((of_year >= 1) & (of_year <= 366)).all()
    if low > 1e8 and high < 5e9:
        return "unix"
    if as_days and low > 1.6e6 and high < 2.3e6:
        return "%Y%j"
    if high < 1e5 and (not as_days or RECENT_SERIALS[0] < low <= high < RECENT_SERIALS[1]):
        return "serial" if re.search(DATE_NAME, name) or low > RECENT_SERIALS[0] else None
    if high < 1e5 and re.search(DATE_NAME, name):
        cures = {
            "-weather_date_format %y%j": "if it is a year and its day",
            "-weather_date_format serial": "if it is a spreadsheet's serial date",
        }
        raise table.error(0, f"the date '{table.row(0)[column]}' is ambiguous.{advice(cures)}")
    return None


def _counted(table: Table, column: int, settings: Settings) -> Stamps:
    if table.looks[column] == CLOCK:
        raise InputError(
            f"{table.path}: {table.label(column)} has times of day, but no column has dates. "
            "Name all columns of the time with -weather_time, as in -weather_time DATE,TIME"
        )
    own, given = unit_of(table, column), settings.time_unit
    stated = table.unit(column)
    if not own and stated and units.parse(stated) and not given:
        raise InputError(
            f"{table.path}: {table.label(column)} is in {stated}, so it holds no times. "
            "Name the column that does with -weather_time."
        )
    if own and given and units.time(own, "s") != units.time(given, "s"):
        raise InputError(
            f"-weather_time_unit {given} contradicts {table.label(column)} of {table.path}."
        )
    if table.looks[column] != NUMBER:
        raise _fault(table, [column], 0, "")
    if stated not in (None, "-", "1") and not (given or states_unit(table, column)):
        cures = {"-weather_time_unit UNIT": "gives it as d, h, 10min, 0.001s or the like"}
        raise InputError(f"{table.path}: '{stated}' is no known unit of time.{advice(cures)}")
    ends = ends_intervals(table, column)
    return Stamps(table.numbers(column), [column], False, given or own, end_intervals=ends)


def _dated(table: Table, columns: list[int], form: str | None, settings: Settings) -> Stamps:
    hours = [c for c in columns[1:] if table.looks[c] == NUMBER]
    hours = hours[-1:] if (form.endswith("%H") if form else len(columns) == 2) else []
    # The time of day as one number, such as 930 for half past nine.
    packed = bool(hours) and not settings.date_format and np.nanmax(table.readings(hours[0])) > 24
    patterns = [dates.pattern_of(f"{form}%M" if packed else form)] if form else dates.usual(packed)
    header = re.search(r"([dmy])\1+[-/.]([dmy])\2+[-/.]([dmy])\3", table.name(columns[0]).lower())
    stated = "".join(header.groups()) if header else ""
    stated = stated if stated in CHOICES["date_order"] else ""
    if stated and settings.date_order not in (None, stated):
        raise InputError(
            f"-weather_date_order {settings.date_order} contradicts "
            f"{table.label(columns[0])} of {table.path}."
        )
    read = dates.read(
        _joined(table, columns),
        patterns,
        settings.date_order or stated or None,
        lambda row, why: _fault(table, columns, row, why),
    )
    ends = read.end_intervals or ends_intervals(table, columns[0])
    return Stamps(read.wall, columns, True, "s", read.offsets, ends)


def _joined(table: Table, columns: list[int]) -> Iterator[str]:
    """Each row's cells as a line, with spaces between. Whole numbers lose a `.0`."""
    numbers = any(table.looks[column] == NUMBER for column in columns)
    for text in table.texts(columns):
        if any(f"{END}{c}" in END + text or f"{c}{END}" in text for c in " \t'"):
            text = END.join(cell.strip(" \t'") for cell in text.split(END))
        if numbers and ("e+" in text or "E+" in text):  # as NumPy saves even a year
            text = re.sub(r"\d\.\d+[eE]\+\d\d", lambda match: f"{float(match[0]):.15g}", text)
        if numbers and ("." in text or "," in text):
            text = re.sub(rf"[.,]0+{END}", END, text)
        if len(columns) > 1:
            text = text.replace(f" 00:00:00{END}", END)  # a workbook's dates all have a time
        data = np.frombuffer(text.encode("ascii", "replace"), np.uint8).copy()
        ends = np.flatnonzero(data == 0)
        data[ends] = ord(" ")
        data[ends[len(columns) - 1 :: len(columns)]] = ord("\n")
        yield data[:-1].tobytes().decode()


def shown(table: Table, columns: list[int], row: int) -> str:
    """A row's time as the table has it."""
    cells = table.row(row)
    return " ".join(cells[column] for column in columns)[:60]


def _fault(table: Table, columns: list[int], row: int, why: str) -> InputError:
    text = shown(table, columns, row)
    if why in (dates.DAY_OR_MONTH, dates.SHORT_YEAR):
        first = {"dmy": "day", "mdy": "month"} | (
            {"ymd": "year"} if why == dates.SHORT_YEAR else {}
        )
        cures = {f"-weather_date_order {o}": f"if the {part} is first" for o, part in first.items()}
        return table.error(row, f"the {why} of '{text}' are ambiguous.{advice(cures)}")
    if why:
        return table.error(row, f"'{text}' is not a date: {why}.")
    cures = {
        "-weather_time COLUMN": "if another column holds the times",
        "-weather_date_format FORMAT": "describes the dates, as '%d.%m.%y %H:%M' does",
    }
    return table.error(row, f"'{text}' is not a date such as 2024-01-31.{advice(cures)}")
