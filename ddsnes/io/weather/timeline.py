"""The intervals of time that a table's rows stand for."""

import math
import re
import warnings
from dataclasses import dataclass

import numpy as np

from ... import units
from ...arrays import Array
from ...errors import InputError
from ..table import Table
from ..table.advice import advice
from . import dates, order, spacing, zones
from .dates import DAY, Moment
from .settings import Settings
from .stamps import Stamps, shown

NO_ROW = -1


@dataclass
class Timeline:
    """Intervals in the table's own measure of time, in which the run has t = 0 at `origin`."""

    edges: Array
    rows: Array  # each interval's row, or NO_ROW in a gap
    usual: float | None  # the rows' interval, if they have one
    origin: float
    end: float
    dated: bool
    seconds: float  # in one unit of that measure
    short_years: bool  # the only gaps are leap days
    offset: float | None  # of the first row's clock from UTC

    def text(self, time: float) -> str:
        return dates.written(time) if self.dated else f"{time:.12g}"

    def last(self, end: float) -> str:
        """An end as people name it: at midnight, by the day before."""
        return self.text(end - DAY if self.dated and not end % DAY else end)

    def used(self) -> Array:
        """How much of each interval lies within the run's reach."""
        return np.diff(np.clip(self.edges, self.origin, self.end))


def timeline(
    table: Table, stamps: Stamps, settings: Settings, sparse: bool, cures: dict[str, str]
) -> Timeline:
    """`cures` are the options for a gap. For `sparse`, see `spacing.usual_step`."""
    rows = order.chosen_rows(table, stamps, settings)
    wall = times = stamps.values[rows]
    offsets = None if stamps.offsets is None else stamps.offsets[rows]
    if offsets is None and stamps.dated and settings.timezone:
        offsets = zones.offsets(wall, settings.timezone)
    if offsets is not None:
        times = wall - (offsets - offsets[0])  # the first row's clock goes on
    elif stamps.dated:
        order.require_steady_clock(table, stamps, rows, times)
    order.require_increasing(table, stamps, rows, times)

    at_end = settings.stamp == "end" or (stamps.end_intervals and not settings.stamp)
    usual = spacing.usual_step(times, stamps.dated, sparse and not settings.uneven)
    even = None if settings.uneven or (times.size < 3 and not sparse) else usual
    outer = spacing.outer_step(times, even, stamps.dated, before=at_end)
    if at_end and outer == math.inf:
        raise table.error(0, "one row does not show when the interval began that it ends.")
    edges = np.r_[times[0] - outer, times] if at_end else np.r_[times, times[-1] + outer]
    gaps = np.flatnonzero(np.diff(edges) > spacing.GAP * even) if even else np.zeros(0, int)
    if even and gaps.size:
        edges = np.insert(edges, gaps + 1, edges[gaps + 1] - even if at_end else edges[gaps] + even)
        rows = np.insert(rows, gaps + (not at_end), NO_ROW)
    gaps = np.flatnonzero(rows == NO_ROW)

    offset = None if offsets is None else float(offsets[0])

    def limit(word: str, is_end: bool) -> float:
        moment = _limit(word, stamps.dated, is_end, settings)
        if moment.offset is not None:
            if offset is None:
                warnings.warn(
                    f"{table.path} has no offsets from UTC, so its clock is taken to be that of "
                    f"{word}. -weather_timezone gives it its own.",
                    stacklevel=2,
                )
            return moment.on_clock(offset)
        nearest = min(int(np.searchsorted(wall, moment.wall)), wall.size - 1)
        return moment.wall + times[nearest] - wall[nearest]

    if settings.start:
        origin = limit(settings.start, False)
    elif settings.calendar and stamps.dated:
        origin = settings.calendar.on_clock(offset)
    else:
        origin = _origin(table, stamps, edges, usual)
    line = Timeline(
        edges,
        rows,
        usual,
        origin,
        limit(settings.end, True) if settings.end else edges[-1],
        stamps.dated,
        units.time(stamps.unit or "s", "s"),
        bool(stamps.dated and gaps.size)
        and spacing.lack_only_leap_days(edges[gaps], edges[gaps + 1], edges[0], edges[-1]),
        offset,
    )
    _require_within(table, line)
    gaps = gaps[line.used()[gaps] > 0]
    if gaps.size and not settings.fill and not line.short_years:
        before, after = (shown(table, stamps.columns, rows[gaps[0] + k]) for k in (-1, 1))
        more = f", and there are {gaps.size - 1} more" * (gaps.size > 1)
        if "-weather_uneven" not in cures and spacing.keeps_another_pace(np.diff(times), even):
            dry = "only if no rain fell where rows are missing; it interpolates evaporation"
            cures = {
                "-weather_uneven": "if each row holds until the next",
                "-weather_fill dry": dry,
            }
        raise table.error(
            rows[gaps[0] + 1],
            f"there is a gap between '{before}' and '{after}'{more}.{advice(cures)}",
        )
    return line


def _limit(word: str, dated: bool, is_end: bool, settings: Settings) -> Moment:
    """The time that -weather_start or -weather_end names. An end without a time ends its day."""
    if dated:
        whole_day = is_end and not re.search(r":|\d[Tt]\d|\d{10}", word)
        moment = dates.moment(word, settings.date_order)
        if whole_day and re.fullmatch(r"\d{4}-\d\d", word):
            after = (np.datetime64(word, "M") + 1).astype("datetime64[s]")
            return Moment(float(after.astype(np.int64)), None)
        return moment._replace(wall=moment.wall + DAY * whole_day)
    try:
        if math.isfinite(value := float(word)):
            return Moment(value, None)
    except ValueError:
        pass
    raise InputError(f"the table's times are numbers, so it cannot start or end at '{word}'.")


def _origin(table: Table, stamps: Stamps, edges: Array, usual: float | None) -> float:
    """The first date; or the time 0, unless the rows are counted from 1."""
    if stamps.dated or edges[0] == 1 == usual:
        return edges[0]
    if edges[0] > 0:
        cures = {
            f"-weather_start {edges[0]:.12g}": "starts the run at the first row",
            "-weather_stamp end": "if each time ends its row's interval",
        }
        cause = f"the table starts at t = {edges[0]:.12g}, after the run's start at 0."
        raise table.error(0, cause + advice(cures))
    return 0.0


def _require_within(table: Table, line: Timeline) -> None:
    first, last = line.edges[0], line.edges[-1]
    if not first <= line.origin < line.end <= last:
        raise InputError(
            f"{table.path} runs from {line.text(first)} to {line.last(last)}, so no run can go "
            f"from {line.text(line.origin)} to {line.last(line.end)}. "
            "See -weather_start and -weather_end."
        )
