"""Time series from tables."""

import os
import warnings

import numpy as np

from .. import units
from ..arrays import Array
from ..errors import InputError
from ..series import Series
from . import dates
from .table import Table

TIME_NAMES = ("date", "datetime", "timestamp", "time", "t", "day")


def read_series(
    path: str | os.PathLike[str],
    column: str | None = None,
    *,
    factor: float = 1.0,
    time_column: str | None = None,
    time_unit: str = "d",
    date_order: str | None = None,
    uneven: bool = False,
    decimal: str | None = None,
) -> Series:
    """A column of a table, times `factor`, against dates or times. With dates, t = 0 is the first.

    `time_unit` is that of the run. An interval much longer than the usual one is refused as a
    gap, unless `uneven`. `date_order` (dmy, mdy) and `decimal` (point, comma) settle what the
    file leaves open.
    """
    table = Table(os.fspath(path), decimal)
    clock, times = read_times(table, time_column, time_unit, date_order, uneven)
    if column is None and table.width != 2:
        raise InputError(f"{path} has {table.width} columns, so name the one to use.")
    index = 1 - clock if column is None else table.column(column)
    return Series(times, factor * table.numbers(index), name=str(path))


def read_times(
    table: Table, name: str | None, time_unit: str, date_order: str | None, uneven: bool
) -> tuple[int, Array]:
    """The column of times, and its values in the run's unit."""
    dated = [c for c in range(table.width) if dates.holds_dates(table, c)]
    named = [c for each in TIME_NAMES for c in table.find(each)]
    column = table.column(name) if name else [*dated, *named, 0][0]
    if column in dated:
        times = dates.seconds(table, column, date_order) / units.SECONDS[time_unit]
    else:
        unit = table.unit(column)
        times = table.numbers(column) * (units.time(unit, time_unit) if unit else 1)

    steps = np.diff(times)
    if (back := np.flatnonzero(steps <= 0)).size:
        late = table.rows[back[0] + 1][column]
        raise table.error(back[0] + 1, f"the time '{late}' is not later than the one before.")
    if steps.size > 1 and not uneven:
        # Times that are numbers often mark changes, so they must be more regular to show a gap.
        usual = np.sort(steps)[(steps.size - 1) // 2]
        regular = np.mean(np.abs(steps - usual) < 0.12 * usual) >= (
            0.5 if column in dated else 0.75
        )
        if regular and (gaps := np.flatnonzero(steps > 1.5 * usual)).size:
            before, after = (table.rows[gaps[0] + k][column] for k in (0, 1))
            raise table.error(
                gaps[0] + 1,
                f"there is a gap between '{before}' and '{after}'. Fill it, or give "
                "-weather_uneven if the earlier row holds all that while.",
            )
    return column, times


def read_rate(
    table: Table, name: str, times: Array, unit: str | None, to: tuple[str, str], dew: bool
) -> Series:
    """Rain or evaporation in the units `to` of length and time. Small negatives may be `dew`."""
    column = table.column(name)
    values = table.numbers(column)
    if (negative := np.flatnonzero(values < -dew * max(values.max(), 0))).size:
        raise table.error(
            negative[0],
            f"{values[negative[0]]:g} in {table.label(column)} is negative. Rain and evaporation "
            "are both positive, and a missing value must be filled in.",
        )
    if not (unit := unit or table.unit(column)):
        unit = "mm/d"
        warnings.warn(
            f"{table.label(column)} is read as mm/d; -weather_unit sets that.", stacklevel=2
        )
    try:
        factor = units.rate(unit, *to)
    except InputError as error:
        raise InputError(
            f"{table.path}, {table.label(column)}: {error} See -weather_unit."
        ) from None
    return Series(times, factor * values, name=str(table.path))
