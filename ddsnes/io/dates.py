"""A table's column of dates, as seconds from the first."""

import re
from datetime import datetime, timedelta

import numpy as np

from ..arrays import Array
from ..errors import choose
from .table import Table

DATE = re.compile(
    r"(\d{1,4}|[a-z]{3,9})([-/. ]) ?(\d{1,2}|[a-z]{3,9})[-/., ] ?(\d{1,4})"
    r"(?:[t ]+(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(am|pm)? ?(?:z|utc|([+-]\d\d):?(\d\d)?)?)?"
)
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


def holds_dates(table: Table, column: int) -> bool:
    return any(DATE.fullmatch(row[column].lower()) for row in table.rows[:3])


def seconds(table: Table, column: int, order: str | None) -> Array:
    matches = []
    for index, row in enumerate(table.rows):
        if not (match := DATE.fullmatch(row[column].lower())):
            raise table.error(index, f"'{row[column]}' is not a date such as 2024-01-31.")
        matches.append(match)
    order = choose("date order", order, ("dmy", "mdy")) if order else _find_order(table, matches)
    moments = []
    for index, match in enumerate(matches):
        try:
            moments.append(_moment(match, order))
        except ValueError as error:
            raise table.error(index, f"'{match[0]}' is not a date: {error}.") from None
    return np.array([(moment - moments[0]).total_seconds() for moment in moments])


def _find_order(table: Table, matches: list[re.Match[str]]) -> str:
    open_rows = [
        (index, match)
        for index, match in enumerate(matches)
        if match[1].isdigit() and len(match[1]) < 3 and match[3].isdigit()
    ]
    for _, match in open_rows:
        if int(match[1]) > 12 or match[2] == ".":  # dots are written only with the day first
            return "dmy"
        if int(match[3]) > 12:
            return "mdy"
    for index, match in open_rows:
        if int(match[1]) != int(match[3]):
            raise table.error(
                index,
                f"the day and month of '{match[0]}' are ambiguous. "
                "Say which is first with -weather_date_order dmy or mdy.",
            )
    return "dmy"


def _moment(match: re.Match[str], order: str) -> datetime:
    first, _, second, third, hour, minute, sec, half, zone_hour, zone_minute = match.groups()
    if first.isdigit() and len(first) == 4:
        year, month, day = first, second, third
    elif len(third) != 4:
        raise ValueError("the year needs four digits")
    elif first.isalpha() or (order == "mdy" and second.isdigit()):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    if month.isalpha() and month[:3] not in MONTHS:
        raise ValueError("months are numbers or English names")
    date = datetime(
        int(year), int(month) if month.isdigit() else MONTHS.index(month[:3]) + 1, int(day)
    )
    hours, minutes = int(hour or 0), int(minute or 0)
    if hours > 24 or minutes > 59:
        raise ValueError("the time of day is out of range")
    if half:
        hours = hours % 12 + 12 * (half == "pm")
    if zone_hour:
        hours -= int(zone_hour)
        minutes -= int(zone_hour[0] + (zone_minute or "0"))
    return date + timedelta(hours=hours, minutes=minutes, seconds=float(sec or 0))
