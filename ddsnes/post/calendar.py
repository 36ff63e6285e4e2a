"""A result's times as dates."""

import numpy as np

from ..arrays import Array
from ..io.result import Result, attribute
from ..units import SECONDS


def dates(result: Result, times: Array) -> Array | None:
    """To the millisecond, if the result has a start date."""
    if not (start := attribute(result, "start_date")):
        return None
    milliseconds = np.round(np.asarray(times) * SECONDS[result.units("t")] * 1000)
    return np.datetime64(start, "ms") + milliseconds.astype("timedelta64[ms]")


def as_text(moments: Array) -> list[str]:
    """To the second, as spreadsheets read them."""
    seconds = (moments + np.timedelta64(500, "ms")).astype("datetime64[s]")
    return [text.replace("T", " ") for text in np.datetime_as_string(seconds).tolist()]
