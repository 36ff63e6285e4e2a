"""One line on what was read."""

import numpy as np

from .dates import DAY
from .order import interval_text
from .record import Column, Record
from .timeline import NO_ROW


def summary(record: Record) -> str:
    """The columns, the first and last date, the interval, and each column's unit and total."""
    line, table = record.line, record.table
    used = line.used()
    rows = int(((used > 0) & (line.rows != NO_ROW)).sum())
    usual = (line.usual or 0) * line.seconds
    interval = "1 month" if 28 * DAY <= usual <= 31 * DAY else interval_text(usual)
    times = ", ".join(table.short_name(column) for column in record.time_columns)
    span = (
        f"{table.path.name}: {rows} rows {f'of {interval}' if usual else 'of uneven length'} "
        f"from {line.text(line.origin)} to {line.last(line.end)} by {times or 'their order'}"
    )
    leap = [f"its years have 365 days, so {(line.rows == NO_ROW).sum()} leap days are filled"]
    columns = [_column(column, record) for column in record.columns]
    return "; ".join([span, *columns, *leap * line.short_years])


def _column(column: Column, record: Record) -> str:
    line = record.line
    used = line.used() * line.seconds
    unit = column.unit or ("the run's unit" if column.role.dry else None)
    text = f"{column.role.name} {column.name}" + (f" in {unit}" if unit else "")
    filled = column.filled & (used > 0)
    notes = [f"{column.traces} trace{'s' * (column.traces > 1)} as 0"] if column.traces else []
    water = column.in_si and np.isfinite(used[-1])
    if water:
        text += f", {_millimetres(column.values @ used)} in all"
    if filled.any():
        share = f"{interval_text(round(used[filled].sum()))} filled"
        amount = f" with {_millimetres(column.values[filled] @ used[filled])}" if water else ""
        notes.append(share + amount)
    return text + (f" ({', '.join(notes)})" if notes else "")


def _millimetres(metres: float) -> str:
    return f"{float(f'{1000 * metres:.6g}'):.12g} mm"
