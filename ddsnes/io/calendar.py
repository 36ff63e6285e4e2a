"""A result's times as dates, if it has the attribute `start_date`."""

import h5py
import numpy as np

from ..arrays import Array
from ..units import SECONDS

UNITS = "seconds since 1970-01-01 00:00:00"
REACH = 9.2e9  # seconds from then; xarray counts nanoseconds, and opens no file with a date beyond


def dates(file: h5py.File, times: Array) -> Array | None:
    """To the millisecond."""
    if not (start := file.attrs.get("start_date")):
        return None
    milliseconds = np.round(np.asarray(times) * SECONDS[file["t"].attrs["units"]] * 1000)
    return np.datetime64(start, "ms") + milliseconds.astype("timedelta64[ms]")


def _whole_seconds(moments: Array) -> Array:
    return (moments + np.timedelta64(500, "ms")).astype("datetime64[s]")


def as_stored(file: h5py.File, times: Array) -> Array:
    """The values of the datasets named `date`."""
    moments = dates(file, times)
    assert moments is not None
    seconds = _whole_seconds(moments).astype(np.int64)
    return np.where(np.abs(seconds) < REACH, seconds, np.nan)


def as_text(moments: Array) -> list[str]:
    """As spreadsheets read them."""
    return [text.replace("T", " ") for text in np.datetime_as_string(_whole_seconds(moments))]
