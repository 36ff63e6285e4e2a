"""ATMOSPH.IN: what changes in time at the ends of the column."""

from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from ..arrays import Array
from .case import Case, written
from .lines import Lines, Row
from .selector import Selector

LACKING = {
    "lBCCycles": "records that repeat in cycles (lBCCycles)",
    "lInterc": "interception of rain by leaves (lInterc)",
    "lHeadInt": "heads that are interpolated between records (lHeadInt)",
}
LEAST_EXTINCTION = 0.1  # as in HYDRUS-1D


@dataclass
class Records:
    """Value i of each column holds from time i to the next. The times count from tInit."""

    times: Array
    columns: dict[str, Array]
    settings: Row

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def cut(self, times: Array) -> "Records":
        """The same, with its intervals also divided at those times."""
        # Tables hold 12 digits, so a time must differ from the others by far more than 1e-12.
        near = 1e-10 * self.times[-1]
        new = np.unique(times[(times > 0) & (times < self.times[-1])])
        new = new[np.diff(new, prepend=0) > near]
        after = np.searchsorted(self.times, new)
        apart = np.minimum(self.times[after] - new, new - self.times[after - 1]) > near
        edges = np.union1d(self.times, new[apart])
        rows = np.searchsorted(self.times, edges[:-1], "right") - 1
        return replace(self, times=edges, columns={n: v[rows] for n, v in self.columns.items()})


def constant_records(selector: Selector) -> Records:
    return Records(np.array([0, selector.end - selector.start]), {}, Row())


def read_records(lines: Lines, selector: Selector, more: list[str], case: Case) -> Records:
    """`more` names the columns that are wanted after the usual eight, and those between."""
    stated = lines.count("MaxAL", labels=2)
    settings = _settings(lines)
    lines.text("the records")
    following = lines.ahead()
    count = len(list(takewhile(lambda line: not line.lower().startswith("end"), following)))
    names = " ".join(["tAtm Prec rSoil rRoot hCritA rB hB hT", *more])
    rows: list[Row] = []
    while len(rows) < count and (not rows or rows[-1]["tAtm"] < selector.end):
        row = lines.row(names, labels=0)
        row.place.require(not rows or row["tAtm"] > rows[-1]["tAtm"], "tAtm must rise")
        rows.append(row)
    used = [row for row in rows if row["tAtm"] > selector.start]
    lines.place.require(used, f"no record reaches beyond tInit = {written(selector.start)}")
    if (last := used[-1]["tAtm"]) < selector.end:
        lines.place.require(count < len(following), "the file ends before tMax, and without `end`")
        case.note(f"The run ends with the records, at {written(last)}, before tMax.")
    if count != stated:
        case.note(f"ATMOSPH.IN has {count} records, though its MaxAL says {stated}.")
    columns = {name: np.array([row[name] for row in used]) for name in used[0]}
    columns["line"] = np.array([row.place.line for row in used])
    times = np.r_[selector.start, np.minimum(columns.pop("tAtm"), selector.end)] - selector.start
    if settings.get("lLAI") and selector.top["TopInf"]:
        _split_by_leaf_area(columns, max(settings["Extinction"], LEAST_EXTINCTION), case)
    return Records(times, columns, settings)


def _settings(lines: Lines) -> Row:
    flags = Row()
    if lines.version >= 4:
        optional = "lBCCycles? lInterc?" + " lHeadInt?" * (lines.version >= 5)
        flags = lines.row("DailyVar? SinusVar? lLAI?", optional=optional)
        if features := [feature for name, feature in LACKING.items() if flags.get(name)]:
            raise flags.place.lacking(*features)
        if flags["lLAI"]:
            flags.update(lines.row("Extinction"))
    settings = lines.row("hCritS")
    settings.update(flags)
    return settings


def _split_by_leaf_area(columns: dict[str, Array], extinction: float, case: Case) -> None:
    total, leaf_area = columns["rSoil"], np.maximum(columns["rRoot"], 0)
    columns["rSoil"] = total * np.exp(-extinction * leaf_area)
    columns["rRoot"] = total - columns["rSoil"]
    case.note(
        f"The evapotranspiration is split already: the share exp(-{written(extinction)} LAI) is "
        "evaporation, and the rest transpiration."
    )
