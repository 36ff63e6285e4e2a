"""A result's series, observations and 1D profiles as CSV files."""

import csv
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..io import calendar
from ..io.result import Result
from .info import axes_of, dates_of, fields_of
from .vtr import vtk_paths, write_vtk

PIECE = 100_000  # rows that are held in memory at a time

Columns = dict[str, Array]  # some rows of each column, under its dataset's name


def export(result: Result, folder: Path, overwrite: bool, vtk: bool = False) -> list[Path]:
    """Write steps.csv, and observations.csv and profiles.csv if the result has them."""
    tables = {"steps.csv": _steps(result)}
    if "observations" in result:
        tables["observations.csv"] = _observations(result)
    if len(axes_of(result)) == 1:
        tables["profiles.csv"] = _profiles(result)
    paths = [folder / name for name in tables]
    states = vtk_paths(result, folder) if vtk else []
    if not overwrite and (taken := [path for path in (*paths, *states) if path.exists()]):
        raise InputError(f"{taken[0]} exists. Choose another -output, or give -overwrite")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, pieces in zip(paths, tables.values(), strict=True):
            _write(result, path, pieces)
        if vtk:
            write_vtk(result, states)
    except OSError as error:
        raise InputError(f"cannot write {error.filename or folder}: {error.strerror}.") from None
    return paths + states[:1]


def _names(result: Result, group: str) -> list[str]:
    """Those of a group's columns, but for the time."""
    names = (key for key in result.keys() if key.startswith(f"{group}/"))  # noqa: SIM118
    return [name for name in names if name.partition("/")[2] not in ("t", "date")]


def _pieces(count: int, rows_each: int) -> list[slice]:
    """The count is fixed first, so a job that goes on meanwhile adds no half row."""
    size = max(PIECE // rows_each, 1)
    return [slice(start, min(start + size, count)) for start in range(0, max(count, 1), size)]


def _steps(result: Result) -> Iterator[Columns]:
    for rows in _pieces(len(result["steps/t"]), 1):
        yield {name: result[name, rows] for name in ("steps/t", *_names(result, "steps"))}


def _observations(result: Result) -> Iterator[Columns]:
    places = [f"observations/point_{axis}" for axis in axes_of(result)]
    fields = [name for name in _names(result, "observations") if "/point" not in name]
    return _long(result, "observations/t", places, fields)


def _profiles(result: Result) -> Iterator[Columns]:
    return _long(result, "t", axes_of(result), fields_of(result))


def _long(result: Result, time: str, places: list[str], fields: list[str]) -> Iterator[Columns]:
    """A row for each time and place."""
    times, points = result[time], {name: result[name] for name in places}
    count = len(points[places[0]])
    for rows in _pieces(len(times), count):
        yield (
            {time: np.repeat(times[rows], count)}
            | {name: np.tile(values, len(times[rows])) for name, values in points.items()}
            | {name: result[name, rows].ravel() for name in fields}
        )


def _title(result: Result, name: str) -> str:
    short, unit = name.rpartition("/")[2].removeprefix("point_"), result.units(name)
    title = short if unit == "1" else f"{short} ({unit})"
    return re.sub(r"^\W+", "", title)  # a spreadsheet would take a leading = for a formula


def _cells(values: Array) -> list[Any]:
    """What was not recorded stays empty."""
    cells = values.astype(object)
    cells[np.isnan(values)] = ""
    return cells.tolist()


def _write(result: Result, path: Path, pieces: Iterable[Columns]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        for index, columns in enumerate(pieces):
            titles = [_title(result, name) for name in columns]
            cells = [_cells(values) for values in columns.values()]
            if (moments := dates_of(result, next(iter(columns.values())))) is not None:
                titles, cells = ["date", *titles], [calendar.as_text(moments), *cells]
            writer.writerows([titles] if index == 0 else [])
            writer.writerows(zip(*cells, strict=True))
