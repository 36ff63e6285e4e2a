"""The study's numbers, as CSV and HDF5."""

import csv
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import h5py

from .cases import Case, Subject
from .measure import HISTORY, Measures

MEASURED = ("iterations", "seconds", "contraction", "order")


def write_tables(
    subjects: Mapping[str, Subject], found: Mapping[Case, Measures], folder: Path
) -> None:
    rows = [
        case._asdict()
        | {"inverse_h": subjects[case.model].inverse_h(case.cells)}
        | {"status": "converged" if measures["converged"] else "diverged"}
        | {name: measures.get(name, math.nan) for name in MEASURED}
        for case, measures in found.items()
    ]
    histories = [
        case._asdict() | {"iteration": number} | dict(zip(HISTORY, values, strict=True))
        for case, measures in found.items()
        if "history" in measures
        for number, values in enumerate(zip(*map(measures["history"].get, HISTORY), strict=True), 1)
    ]
    with h5py.File(folder / "study.h5", "w") as file:
        for name, table in (("cases", rows), ("histories", histories)):
            _write_csv(folder / f"{name}.csv", table)
            for column in table[0]:
                file[f"{name}/{column}"] = [row[column] for row in table]


def _write_csv(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(rows[0])
        for row in rows:
            writer.writerow("" if value != value else value for value in row.values())
