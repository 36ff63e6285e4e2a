"""Time series from options: the weather, and tables in place of a boundary's numbers.

The readers are imported only when a run has a table.
"""

from collections.abc import Mapping

from ..errors import InputError
from ..options import values
from ..options.given import Options
from ..series import Series


def value_of(
    word: str, units: Mapping[str, str], options: Options, quantity: str | None = None
) -> float | Series:
    """A number, or a table of times and values. `quantity` is "flux" or a key of `units`."""
    value = values.data(word)
    if not isinstance(value, str):
        return value
    from .tables import boundary_series

    return boundary_series(value, units, options, quantity)


def weather(units: Mapping[str, str], options: Options) -> list[float | Series]:
    """The rain and the evaporation."""
    from .tables import weather_columns

    columns = weather_columns(units, options)
    return [columns[n] if options.get(f"weather_{n}") else 0.0 for n in ("rain", "evaporation")]


def course(name: str, units: Mapping[str, str], options: Options) -> float | Series | None:
    """The number or the table of -NAME, or else the column of -weather_NAME."""
    value, column = options.get(name), options.get(f"weather_{name}")
    if not (column or isinstance(value, str)):
        return value
    from .tables import COLUMNS, boundary_series, weather_columns

    if not column:
        return boundary_series(value, units, options, COLUMNS[name][1])
    if value is not None:
        raise InputError(f"-{name} and -weather_{name} exclude each other.")
    if "weather" not in options:
        raise InputError(f"-weather_{name} names a column of -weather FILE, which is not given.")
    return weather_columns(units, options)[name]


def weather_end(options: Options) -> float | None:
    """The time that -weather_end stands for in the tables that have been read."""
    if "weather_end" not in options:
        return None
    from .tables import read_for

    return read_for(options).t_end
