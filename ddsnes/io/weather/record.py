"""Columns of one table, as series in the run's units."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ... import units
from ...arrays import Array
from ...errors import InputError
from ...series import Series, stairs_of
from ..table import Table
from ..table.advice import advice
from ..table.labels import bare
from ..table.measures import converted, heads_of
from . import amounts, codes, filling, spacing
from .filling import Role
from .settings import Settings
from .stamps import Stamps, read_stamps
from .time_columns import TIME_NAMES, states_unit
from .timeline import timeline

MOST_ROWS = 6_000_000  # about as many different times as a file within the size limit can hold


@dataclass
class Column:
    """`values` has one entry for each interval: in m/s if `in_si`, else in the run's unit."""

    role: Role
    name: str
    unit: str | None
    in_si: bool
    values: Array
    filled: Array
    traces: int


class Record:
    """The intervals of a table, `line`, and the `columns` that have the given roles."""

    def __init__(
        self,
        table: Table,
        roles: Sequence[tuple[Role, int]],
        settings: Settings,
        time_unit: str | None,
    ) -> None:
        if len(table) > MOST_ROWS:
            raise InputError(f"{table.path} has over {MOST_ROWS:,} rows, the limit of a series.")
        self.table, self._settings, self._time_unit = table, settings, time_unit or "d"
        indices = [column for _, column in roles]
        self._readings = {
            c: codes.decoded(table, c, table.readings(c), settings) for c in set(indices)
        }
        stamps = read_stamps(table, settings, indices)
        # A model without units counts dates and stated units in days, but a mere name is no unit.
        if not (time_unit or stamps.dated or settings.time_unit):
            stamps.unit = stamps.unit if states_unit(table, stamps.columns[0]) else None
        self.time_columns, self._sure = stamps.columns, stamps.unit is not None
        if not self._sure:
            self._require_run_unit(stamps, roles)
        role, column = roles[0]
        water = role.water or (role.dry and self._is_depth(column))
        sparse = water and self._may_skip_rows(stamps, column)
        cures = role.cure()
        if not (role.water and stamps.dated):
            cures["-weather_uneven"] = "if the earlier row holds all that while"
        stamps = replace(stamps, unit=stamps.unit or self._time_unit)
        self.line = timeline(table, stamps, settings, sparse, cures)
        self.columns: list[Column] = []
        irregular = stamps.dated and self.line.usual is None and len(table) > 2
        if irregular and role.dry and not settings.uneven and (self._readings[column] > 0).all():
            warnings.warn(
                f"each row of {table.path} holds until the next, however late. If it lists only "
                "wet days, name its column rain; if not, -weather_uneven ends this warning.",
                stacklevel=2,
            )

    def _may_skip_rows(self, stamps: Stamps, column: int) -> bool:
        """Rates that fall to 0 at odd times are a storm's changes. Others may skip dry rows."""
        never_dry = not (self._readings[column] == 0).any()
        if not stamps.dated:
            return never_dry and stamps.values[0] > 0 and not (stamps.values % 1).any()
        return never_dry or self._is_depth(column) or spacing.in_whole_days(np.diff(stamps.values))

    def _unit(self, column: int) -> units.Unit | None:
        given = amounts.given_unit(self.table, column, self._settings.unit)
        return amounts.water_unit(self.table.unit(column)) or amounts.water_unit(given)

    def _is_depth(self, column: int) -> bool:
        return (unit := self._unit(column)) is not None and unit.kind == units.LENGTH

    def _require_run_unit(self, stamps: Stamps, roles: Sequence[tuple[Role, int]]) -> None:
        """Times without a unit are in the run's, unless they may as well count something else."""
        role, column = roles[0]
        name = bare(self.table.name(stamps.columns[0]))
        named = name in TIME_NAMES or "time" in name or not self.table.names
        own = self.table.unit(column) or amounts.given_unit(self.table, column, self._settings.unit)
        in_step = (np.diff(stamps.values) == 1).all()
        per_run_unit = not own or any(
            units.conversion(own, f"{length}/{self._time_unit}") == (1, 0)
            for length in ("mm", "cm", "m", "in", "0.1mm")
        )
        if role.water and ((role.assumed and not named) or (in_step and not per_run_unit)):
            cures = {
                "-weather_time_unit h": "if they are hours",
                "-weather_time_unit d": "if they are days",
                "-weather_time COLUMN": "if another column holds the times",
            }
            raise InputError(
                f"{self.table.path}: nothing tells the unit of the times in "
                f"{self.table.label(stamps.columns[0])}.{advice(cures)}"
            )

    def read(self, role: Role, column: int, wanted: Sequence[str], factor: float = 1.0) -> Series:
        """The column in the `wanted` unit, or in the first of them that is of its kind."""
        table, line, settings = self.table, self.line, self._settings
        values, traces = filling.checked(
            table, column, self._readings[column], role, line, settings
        )
        lacking, unit = np.isnan(values), table.unit(column)
        if (lacking | (line.used() == 0)).all() and not (role.dry and (~lacking).any()):
            raise InputError(f"{table.label(column)} of {table.path} has no value for the run.")
        rate = amounts.water_unit(wanted[0]) if wanted else None
        if rate and rate.kind == units.SPEED and self._is_flow(role, column, wanted):
            given = amounts.given_unit(table, column, settings.unit)
            unit = amounts.settled_unit(table, column, given, line, self._sure)
            values, factor = values * amounts.per_second(unit, line), factor / rate.size
            in_si = True
        elif role.head:
            cure = "Give the heads that belong to these water contents."
            values, in_si = heads_of(table, column, values, wanted[0], cure), False
        else:
            values, in_si = converted(table, column, values, wanted), False
        values = filling.filled(values, role, line, settings.fill)
        if role.water and role.dry and in_si:
            amounts.warn_if_odd(table, column, values, line)
        name = table.short_name(column)
        self.columns.append(Column(role, name, unit, in_si, values, lacking, traces))
        return self._series(factor * values)

    def _is_flow(self, role: Role, column: int, wanted: Sequence[str]) -> bool:
        return len(wanted) == 1 and (self._unit(column) is not None or role.water and role.assumed)

    def run_time(self, time: Array | float) -> Array | float:
        """From the table's measure of time to the run's."""
        elapsed, unit = time - self.line.origin, units.SECONDS[self._time_unit]
        return elapsed if self.line.seconds == unit else elapsed * self.line.seconds / unit

    def _series(self, values: Array) -> Series:
        line = self.line
        kept = np.flatnonzero(line.used() > 0)
        first, last = kept[0], kept[-1] + 1
        times = np.asarray(self.run_time(np.maximum(line.edges[first:last], line.origin)))
        end = float(self.run_time(line.end))
        name = f"{self.table.path}{', cut at -weather_end,' * bool(self._settings.end)}"
        series = Series(times, values[first:last], end=end, name=name)
        if line.dated:
            start = self._settings.calendar.wall if self._settings.calendar else line.origin
            stairs_of(series).start_date = str(np.datetime64(round(start), "s"))
        return series
