"""Which columns of a table hold its times."""

import re
from typing import NamedTuple

from ... import units
from ..table import Table
from ..table.cells import CLOCK, DATE, NUMBER
from ..table.labels import bare

# The names of a date's parts, under their codes in a format.
PARTS = {
    "%Y": "year yyyy yr yy jahr jaar annee année ano año anno an",
    "%m": "month mm mo mon mn monat maand mois mes mese",
    "%d": "day dd dy da tag dag jour dia día giorno",
    "%j": "doy yday jday dayofyear day-of-year julian-day julianday jd ddd julian",
    "%H": "hour hh hr hrs hhmm hrmn hour-minute time stunde uur heure hora",
    "%M": "minute min mi minutes mn",
    "%S": "second sec ss seconds",
}
DATE_NAME = r"date|datum|timestamp|time stamp|yyyymmdd|fecha|^data$|epoch|unix"
TIME_NAMES = ("date", "datetime", "timestamp", "time", "t", "day")
COMPACT = (
    r"(1[6-9]|2[0-2])\d\d(0[1-9]|1[0-2])([0-2]\d|3[01])(([01]\d|2[0-4])([0-5]\d){0,2})?(\.0+)?"
)


class TimeColumns(NamedTuple):
    columns: list[int]
    form: str | None  # of their cells with spaces between, where the names tell it
    dated: bool


def time_columns(table: Table, given: str | None, values: list[int]) -> TimeColumns | None:
    """Those `given`, or else the columns other than `values` that look like times."""
    first = table.row(0)
    if given:
        names = [given] if table.find(given) else given.split(",")
        columns = [table.column(name.strip()) for name in names]
        if _holds_dates(table, columns[0], first, named=True):
            return TimeColumns(columns, None, True)
        if len(columns) == 1:
            return TimeColumns(columns, None, False)
        codes = ["%Y", "%m", "%d", "%H", "%M", "%S"]
        if _is_named(table, columns[1], "%j") or _counts_past(table, columns[1], 12):
            codes[1:3] = ["%j"]
        return _split(table, dict(zip(codes, columns, strict=False)))
    free = [column for column in range(min(table.width, 500)) if column not in values]
    parts: dict[str, int] = {}
    for code in PARTS:
        fitting = (c for c in free if c not in parts.values() and _is_named(table, c, code))
        if (column := next((c for c in fitting if table.looks[c] != DATE), None)) is not None:
            parts[code] = column
    if dated := [column for column in free if _holds_dates(table, column, first, named=False)]:
        column = next((c for c in dated if not ends_intervals(table, c)), dated[0])
        return TimeColumns([column, *_time_of_day(table, column, first, parts)], None, True)
    if "%Y" in parts and parts.keys() & {"%m", "%d", "%j"}:
        if "%H" not in parts and "%m" not in parts and "%M" not in parts:
            parts.pop("%S", None)
        return _split(table, parts)
    named = [c for name in TIME_NAMES for c in table.find(name) if c in free]
    named += [c for c in free if re.search(DATE_NAME, bare(table.name(c)))]
    named += [c for c in free if unit_of(table, c)]
    numeric = [c for c in (*named, *free[:1]) if table.looks[c] in (NUMBER, CLOCK) or c in named]
    return TimeColumns(numeric[:1], None, False) if numeric else None


def ends_intervals(table: Table, column: int) -> bool:
    return bool(re.search(r"\b(end|ending|ende|until)\b", bare(table.name(column))))


def unit_of(table: Table, column: int) -> str | None:
    """The unit of times that are numbers, from a header such as `t (h)` or `hour`."""
    name = bare(table.name(column))
    for text in (table.unit(column), "d" if _is_named(table, column, "%j") else name):
        if text and (unit := units.parse(text)) and unit.kind == units.TIME:
            return text if len(name) > 1 or text != name else None
    return None


def states_unit(table: Table, column: int) -> bool:
    """Whether the header gives a unit of time; a column that is only named `day` may hold dates."""
    return bool(units.conversion(table.unit(column) or "", "s"))


def _is_named(table: Table, column: int, code: str) -> bool:
    return bare(table.name(column)).replace(" ", "-") in PARTS[code].split()


def _holds_dates(table: Table, column: int, first: list[str], named: bool) -> bool:
    if table.looks[column] == DATE:
        return True
    rows = {min(row, len(table) - 1) for row in (1, 2, len(table))}
    if not re.fullmatch(COMPACT, first[column]) or states_unit(table, column):
        return False
    cells = {first[column], *(table.row(row)[column] for row in rows)}
    named = named or not table.names or bool(re.search(DATE_NAME, bare(table.name(column))))
    # A station's number may look like a date but never changes, and seconds since 1970 soon do not.
    alike = all(re.fullmatch(COMPACT, cell) for cell in cells) or len(first[column]) != 10
    return alike and (named or len(cells) > 1)


def _time_of_day(table: Table, column: int, first: list[str], parts: dict[str, int]) -> list[int]:
    """The columns that add hours and minutes to a column of days."""
    day = first[column].removesuffix(" 00:00:00")
    if ":" in day or re.fullmatch(r"\d{10,}|\d{8}\D\d+", day):
        return []
    clocks = [c for c, look in enumerate(table.looks) if look == CLOCK]
    named = [parts[code] for code in ("%H", "%M") if code in parts and "%H" in parts]
    found = named[: 1 if set(named) & set(clocks) else 2] or clocks[:1]
    daily = len(table) > 2 and len({table.row(row)[column] for row in range(3)}) == 3
    # Far from the date of a daily row, a time is that of a gust or the like.
    if daily and found[:1] != [column + 1]:
        return []
    after = found[-1] + 1 if found else table.width
    return found + [after] * (after < table.width and first[after].lower() in ("am", "pm"))


def _counts_past(table: Table, column: int, most: int) -> bool:
    return bool((table.readings(column) > most).any())


def _split(table: Table, parts: dict[str, int]) -> TimeColumns:
    """A date that is split over columns, each under its code."""
    parts = dict(parts)
    if "%m" in parts and "%d" in parts:
        parts.pop("%j", None)
    elif "%j" in parts or "%d" in parts:  # without a month, days count through the year
        parts = parts | {"%j": parts.get("%j", parts.get("%d", 0))}
        parts = {code: column for code, column in parts.items() if code not in ("%m", "%d")}
    if "%H" not in parts:
        parts = {code: column for code, column in parts.items() if code not in ("%M", "%S")}
    codes = {code: code for code in PARTS if code in parts}
    first = table.row(0)
    if len(first[parts["%Y"]]) <= 2:
        codes["%Y"] = "%y"
    if "%m" in parts and first[parts["%m"]].isalpha():
        codes["%m"] = "%b"
    if "%H" in parts and table.looks[parts["%H"]] == CLOCK:
        codes = {code: "%T" if code == "%H" else own for code, own in codes.items()}
        codes = {code: own for code, own in codes.items() if code not in ("%M", "%S")}
    return TimeColumns([parts[code] for code in codes], " ".join(codes.values()), True)
