"""Time series from options: the weather, and tables in place of a boundary's numbers."""

from collections.abc import Mapping

from ..io.table import Table
from ..io.weather import read_rate, read_series, read_times
from ..options import values
from ..options.given import Options
from ..series import Series


def value_of(word: str, units: Mapping[str, str], options: Options) -> float | Series:
    """A number, or a table of times and values."""
    value = values.data(word)
    if not isinstance(value, str):
        return value
    return read_series(
        value,
        time_unit=units.get("time", "d"),
        date_order=options.get("weather_date_order"),
        uneven=options.get("weather_uneven", False),
        decimal=options.get("table_decimal"),
    )


def weather(units: Mapping[str, str], options: Options) -> list[float | Series]:
    if "weather" not in options:
        raise ValueError("-weather FILE, or constant rates as atmospheric:RAIN:EVAPORATION")
    table = Table(options.get("weather"), options.get("table_decimal"))
    names = [options.get("weather_rain"), options.get("weather_evaporation")]
    if not any(names):
        raise ValueError(f"-weather_rain or -weather_evaporation, from {table.names}")
    length_unit, time_unit = units["length"], units["time"]
    _, times = read_times(
        table,
        options.get("weather_time"),
        time_unit,
        options.get("weather_date_order"),
        options.get("weather_uneven", False),
    )
    unit = options.get("weather_unit")
    return [
        read_rate(table, name, times, unit, (length_unit, time_unit), dew) if name else 0.0
        for name, dew in zip(names, (False, True), strict=True)
    ]
