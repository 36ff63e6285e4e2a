"""Lays out a new result file, for h5py, xarray and ParaView at once. See docs/file-format.md."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import h5py
import numpy as np

from ..arrays import Array
from . import calendar, runs, vtk
from .source import FORMAT_VERSION

CHUNKS = {1: (65536,), 2: (128, 128), 3: (16, 32, 32)}
COLUMN_CHUNK = 1024  # numbers; each chunk costs a call from HDF5 into Python
COUNTS = ("iterations", "linear_iterations", "step")


@dataclass
class Layout:
    """Each mapping goes from a name to its units."""

    axes: Mapping[str, Array]  # cell centres, x first
    edges: Mapping[str, Array]
    length_unit: str
    time_unit: str
    fields: Mapping[str, str]
    tables: Mapping[str, Mapping[str, str]]  # groups of columns; the first is the dimension
    points: Array  # observation points, one row each
    law: Mapping[str, tuple[Array, str]]
    compression: int
    attributes: Mapping[str, str | float]


def create(file: h5py.File, layout: Layout) -> None:
    file.attrs.update({"format_version": FORMAT_VERSION, "status": "running", **layout.attributes})
    scales = [_growing(file, "t", layout.time_unit, ())]
    for name in reversed(list(layout.axes)):
        scales.append(file.create_dataset(name, data=layout.axes[name]))
        scales[-1].attrs["units"] = layout.length_unit
        edges = file.create_dataset(f"{name}_edges", data=layout.edges[name])
        edges.attrs["units"] = layout.length_unit
        edges.make_scale(f"{name}_edges")
    shape = tuple(len(scale) for scale in scales[1:])
    chunks = (1, *map(min, shape, CHUNKS[len(shape)]))
    packing = {"compression": layout.compression, "shuffle": True} if layout.compression else {}
    for name, units in layout.fields.items():
        _attach(_growing(file, name, units, shape, chunks=chunks, fillvalue=0, **packing), scales)

    for group_name, columns in layout.tables.items():
        group = file.create_group(group_name)
        first, *others = columns
        dimensions = [_growing(group, first, columns[first], ())]
        if group_name == "observations":
            dimensions.append(group.create_dataset("point", data=np.arange(len(layout.points))))
            for name, values in zip(layout.axes, layout.points.T, strict=True):
                _attach(group.create_dataset(f"point_{name}", data=values), dimensions[1:])
                group[f"point_{name}"].attrs["units"] = layout.length_unit
        for name in others:
            row = tuple(len(scale) for scale in dimensions[1:])
            _attach(_growing(group, name, columns[name], row), dimensions)

    if "start_date" in layout.attributes:
        for group in (file, *(file[name] for name in layout.tables if "t" in file[name])):
            _add_dates(group)

    group = file.create_group("law")
    for name, (values, units) in layout.law.items():
        group.create_dataset(name, data=values).attrs["units"] = units
    for name in list(layout.law)[2:]:
        _attach(group[name], [group[scale] for scale in list(layout.law)[:2]])
    file.create_group("checkpoint")
    runs.require_table(file)
    _growing(vtk.describe(file, layout.edges, layout.fields), "Values", layout.time_unit, ())


def _add_dates(group: h5py.Group) -> None:
    """A second coordinate beside t, which xarray decodes while t keeps its numbers."""
    for name, item in group.items():
        if isinstance(item, h5py.Dataset) and name != "t" and item.maxshape[0] is None:
            item.attrs["coordinates"] = "date"
    date = _growing(group, "date", calendar.UNITS, ())
    date.attrs["calendar"] = "proleptic_gregorian"
    _attach(date, [group["t"]])


def add_column(neighbour: h5py.Dataset, name: str, units: str) -> None:
    """Add a column to the table of another. Nothing is known of its earlier rows."""
    group = neighbour.parent
    scales = [group[scale] for scale in ("index", "t", "point") if scale in group]
    column = _growing(group, name, units, tuple(len(scale) for scale in scales[1:]))
    _attach(column, scales)
    column.resize(len(neighbour), axis=0)
    column[:] = unknown(column, len(neighbour))


def unknown(column: h5py.Dataset, count: int) -> Array:
    """Rows that were not recorded: NaN, or 0 in a count."""
    return np.full((count, *column.shape[1:]), np.nan if column.dtype == float else 0)


def _growing(
    group: h5py.Group, name: str, units: str, row: tuple[int, ...], **storage: object
) -> h5py.Dataset:
    dataset = group.create_dataset(
        name,
        shape=(0, *row),
        maxshape=(None, *row),
        dtype=np.int64 if name in (*COUNTS, "index") else float,
        **{"chunks": (max(COLUMN_CHUNK // max(math.prod(row), 1), 16), *row)} | storage,
    )
    dataset.attrs["units"] = units
    return dataset


def _attach(dataset: h5py.Dataset, scales: list[h5py.Dataset]) -> None:
    for dimension, scale in zip(dataset.dims, scales, strict=True):
        if not scale.is_scale:
            scale.make_scale(scale.name.rpartition("/")[2])
        dimension.attach_scale(scale)
