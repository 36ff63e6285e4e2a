"""One column of a table as a series, such as a boundary's."""

import os
import re
import warnings
from collections.abc import Sequence
from dataclasses import replace

from ... import units
from ...errors import InputError
from ...series import Series
from ..table import Table, labels
from ..table.measures import is_suction
from .amounts import water_unit
from .filling import RAIN, Role
from .record import Record
from .settings import Settings
from .summary import summary
from .time_columns import time_columns


def read_series(
    path: str | os.PathLike[str],
    column: str | None = None,
    *,
    factor: float = 1.0,
    unit: str | None = None,
    column_unit: str | None = None,
    time_column: str | None = None,
    time_column_unit: str | None = None,
    time_unit: str = "d",
    date_order: str | None = None,
    date_format: str | None = None,
    timezone: str | None = None,
    stamp: str | None = None,
    start: object = None,
    end: object = None,
    select: str | None = None,
    uneven: bool = False,
    fill: str | None = None,
    missing: Sequence[float | str] | float | str = (),
    trace: Sequence[float | str] | float | str = (),
    decimal: str | None = None,
) -> Series:
    """A column of a table, times `factor`, against dates or times. With dates, t = 0 is the first.

    `time_unit` is that of the run. With a `unit` such as "cm/d", the values are converted to it.
    The other arguments settle what the file leaves open, as the options -weather_NAME do;
    `column_unit` and `time_column_unit` are the table's own units.
    """
    if column_unit and not unit:
        raise InputError("column_unit needs unit, the rate to convert the values to.")
    settings = Settings(
        time=time_column,
        time_unit=time_column_unit,
        date_order=date_order,
        date_format=date_format,
        timezone=timezone,
        stamp=stamp,
        start=None if start is None else str(start),
        end=None if end is None else str(end),
        select=select,
        unit=column_unit,
        uneven=uneven,
        fill=fill,
        missing=_words(missing),
        trace=_words(trace),
    )
    table = Table(path, decimal)
    return read_one(table, column, settings, time_unit, [unit] if unit else [], factor)[0]


def _words(codes: Sequence[float | str] | float | str) -> list[str]:
    return [str(code) for code in ([codes] if isinstance(codes, str | float | int) else codes)]


def read_one(
    table: Table,
    name: str | None,
    settings: Settings,
    time_unit: str | None,
    wanted: Sequence[str],
    factor: float = 1.0,
    head_unit: str | None = None,
) -> tuple[Series, Record]:
    """The named column, or else the only one beside the times. See `Record.read`.

    `head_unit` is given where the values may be a soil's heads.
    """
    if name is None:
        times = time_columns(table, settings.time, [])
        others = set(range(table.width)) - set(times.columns[: table.width - 1] if times else ())
        if len(others) != 1:
            raise InputError(f"{table.path} has {table.width} columns, so name the one to use.")
    column = others.pop() if name is None else table.column(name)
    role = _role(table, column, wanted)
    if head_unit and (list(wanted) == [head_unit] or is_suction(table, column)):
        role, wanted = replace(role, head=True), [head_unit]
    record = Record(table, [(role, column)], settings, time_unit)
    series = record.read(role, column, wanted, factor)
    (read,) = record.columns
    if read.traces or read.filled[record.line.used() > 0].any():
        warnings.warn(summary(record), stacklevel=3)
    return series, record


def _role(table: Table, column: int, wanted: Sequence[str]) -> Role:
    """A column that is named for rain is checked as rain, unless it is a net flow."""
    name = table.name(column)
    if labels.RAIN.search(name) and not re.search(r"(?i)net|eff|evap|[a-z ]-[a-z ]", name):
        return replace(RAIN, assumed=False)
    flows = len(wanted) == 1 and (unit := water_unit(wanted[0])) and unit.kind == units.SPEED
    return Role("values", dry=bool(flows))
