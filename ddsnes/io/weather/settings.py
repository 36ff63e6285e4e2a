"""What the user says about a table of times and values, beyond what it says itself."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

from ...errors import choose
from .dates import Moment


@dataclass(frozen=True)
class Settings:
    """Each field is the option -weather_FIELD; see docs/tables.md."""

    time: str | None = None
    time_unit: str | None = None
    date_order: str | None = None
    date_format: str | None = None
    timezone: str | None = None
    stamp: str | None = None
    start: str | None = None
    end: str | None = None
    select: str | None = None
    unit: str | None = None
    uneven: bool = False
    fill: str | None = None
    missing: Sequence[str] = ()
    trace: Sequence[str] = ()
    calendar: Moment | None = None  # no option: the run's first date, if another table has set it

    def __post_init__(self) -> None:
        for name, valid in CHOICES.items():
            if word := getattr(self, name):
                choose(name.replace("_", " "), word, valid)


CHOICES = {
    "date_order": ("dmy", "mdy", "ymd"),
    "stamp": ("start", "end"),
    "fill": ("dry", "linear"),
}
NAMES = [field.name for field in fields(Settings) if field.name != "calendar"]
