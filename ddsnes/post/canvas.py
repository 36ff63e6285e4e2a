"""Figures that need no screen."""

from pathlib import Path
from typing import Any

from ..errors import InputError
from ..io.result import Result
from .info import dates_of

try:
    from matplotlib.figure import Figure
except ImportError:
    raise InputError("pictures need matplotlib: install ddsnes[plot].") from None

FORMATS = (".png", ".pdf", ".svg", ".jpg")


def figure(rows: int = 1, columns: int = 1, size: tuple[float, float] = (5.6, 4.2)) -> Any:
    """A figure, whose panels are in its `axes`."""
    result = Figure(figsize=(size[0] * columns, size[1] * rows), dpi=110, layout="constrained")
    result.subplots(rows, columns)
    return result


def save(picture: Any, path: Path) -> None:
    try:
        picture.savefig(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}.") from None


def label(result: Result, name: str, text: str | None = None) -> str:
    units = result.units(name).replace("degC", "°C")
    text = text or name.rpartition("/")[2].replace("_", " ").replace("theta", "θ")
    return f"{text} ({'–' if units == '1' else units})"


def time_axis(panel: Any, result: Result, name: str) -> Any:
    """Label the panel's time, and give those times as they are drawn: as dates, if known."""
    times = result[name]
    if (moments := dates_of(result, times)) is None:
        panel.set(xlabel=label(result, "t"))
        return times
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    locator = AutoDateLocator()
    panel.xaxis_date()
    panel.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    panel.set(xlabel="date")
    return moments
