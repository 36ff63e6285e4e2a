"""Reads the tables of times and values that the options name, all on one calendar."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

from ..io.table import Table
from ..io.weather.dates import Moment
from ..io.weather.filling import EVAPORATION, RAIN, Role
from ..io.weather.record import Record
from ..io.weather.settings import NAMES, Settings
from ..io.weather.single import read_one
from ..io.weather.summary import summary
from ..options.given import Options
from ..series import Series
from ..stepping.progress import say

# The option -weather_NAME gives the column of each of these, which holds that quantity.
COLUMNS = {
    "rain": (RAIN, "flux"),
    "evaporation": (EVAPORATION, "flux"),
    "transpiration": (Role("transpiration", water=True), "flux"),
    "leaf_area": (Role("leaf area"), "index"),
    "root_depth": (Role("root depth"), "length"),
    "limiting_head": (Role("limiting head", head=True), "head"),
}
# What describes the table of -weather alone, if there is one.
OF_THE_WEATHER = ("time", "time_unit", "date_format", "stamp", "select", "unit", "end")


@dataclass
class _Read:
    """What has been read for one run."""

    weather: dict[str, Series] = field(default_factory=dict)
    start: Moment | None = None  # the date of t = 0
    t_end: float | None = None  # that of -weather_end

    def note(self, record: Record, options: Options) -> None:
        if record.line.dated and self.start is None:
            self.start = Moment(record.line.origin, record.line.offset)
        if "weather_end" in options and self.t_end is None:
            self.t_end = float(record.run_time(record.line.end))
            if options.get("t_end", self.t_end) < self.t_end * (1 - 1e-9):
                warnings.warn(
                    f"the run ends at -t_end {options.get('t_end'):g}, before -weather_end, which "
                    f"is t = {self.t_end:g}.",
                    stacklevel=2,
                )


_READ: WeakKeyDictionary[Options, _Read] = WeakKeyDictionary()


def read_for(options: Options) -> _Read:
    return _READ.setdefault(options, _Read())


def _settings(options: Options, names: list[str]) -> Settings:
    return Settings(**options.pick(**{name: f"weather_{name}" for name in names}))


def boundary_series(
    path: str, units: Mapping[str, str], options: Options, quantity: str | None
) -> Series:
    read, names = read_for(options), NAMES
    if "weather" in options:
        names = [name for name in NAMES if name not in OF_THE_WEATHER]
        if any(f"weather_{name}" in options for name in COLUMNS):
            weather_columns(units, options)  # its first date is that of the run
    table, settings = Table(path, options.get("table_decimal")), _settings(options, names)
    if read.start is not None:
        settings = replace(settings, start=None, calendar=read.start)
    wanted = _wanted(units, quantity)
    head = units.get("head") if quantity in (None, "head") else None
    series, record = read_one(table, None, settings, units.get("time"), wanted, head_unit=head)
    read.note(record, options)
    if quantity == "flux":
        _tell("table" if "weather" in options else "weather", record)
    return series


def _tell(label: str, record: Record) -> None:
    from ..petsc import MPI

    if MPI.COMM_WORLD.rank == 0:
        say(f"{label:11} {summary(record)}")


def _wanted(units: Mapping[str, str], quantity: str | None) -> list[str]:
    """The run's unit of the quantity. A flux is a gradient of w."""
    known = dict(units)
    if "w" in units:
        known.setdefault("flux", _per_length(units["w"], units["length"]))
    if "temperature" in units:
        known["transfer"] = f"{known['flux']} K-1"
    if quantity is None:
        return [known[n] for n in ("flux", "head", "temperature", "transfer") if n in known]
    return [known[quantity]] if quantity in known else []


def _per_length(unit: str, length: str) -> str:
    first, _, rest = unit.partition(" ")
    if first == f"{length}2":
        return f"{length} {rest}"
    return f"{first} {length}-2" if rest == f"{length}-1" else f"{unit} {length}-1"


def weather_columns(units: Mapping[str, str], options: Options) -> dict[str, Series]:
    """Those of COLUMNS that the options name. The table is read, and summed up, once for a run."""
    read = read_for(options)
    if read.weather:
        return read.weather
    if "weather" not in options:
        raise ValueError("-weather FILE, or constant rates as atmospheric:RAIN:EVAPORATION")
    table = Table(options.get("weather"), options.get("table_decimal"))
    # Not by `get`: a column that nothing asks for must be refused later.
    names = {n: options.words[f"weather_{n}"] for n in COLUMNS if f"weather_{n}" in options}
    if not names:
        raise ValueError(f"-weather_rain or -weather_evaporation, from {table.names}")
    roles = [(COLUMNS[name][0], table.column(column)) for name, column in names.items()]
    record = Record(table, roles, _settings(options, NAMES), units["time"])
    unused = ("time_unit",) if record.line.dated else ("timezone", "date_order")
    for name in (f"weather_{name}" for name in unused if f"weather_{name}" in options):
        warnings.warn(f"-{name} has no effect on the times of {table.path}.", stacklevel=2)
    rate = f"{units['length']}/{units['time']}"
    read.weather = {
        name: record.read(role, column, [rate] if role.water else _wanted(units, COLUMNS[name][1]))
        for name, (role, column) in zip(names, roles, strict=True)
    }
    read.note(record, options)
    _tell("weather", record)
    return read.weather
