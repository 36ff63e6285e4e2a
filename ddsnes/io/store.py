"""A result file that is open for writing, on one rank."""

import io
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import h5py
import numpy as np

from . import calendar
from .disk import Disk
from .layout import Layout, add_column, create, unknown
from .source import open_result

SETTINGS = {"libver": ("earliest", "v110")}


class Store:
    """Nothing shows in the file until `commit`."""

    def __init__(self, disk: Disk | None, layout: Layout | None, is_new: bool) -> None:
        self._disk, self._layout = disk, layout
        self._stream: Any = io.BytesIO() if disk is None else disk.stream
        self._datasets: dict[str, h5py.Dataset] = {}
        self._columns: dict[str, list[str]] = {}
        self._number_names: list[str] | None = None
        try:
            if is_new and layout is not None:
                self.file = h5py.File(self._stream, "w", **SETTINGS)
                create(self.file, layout)
            else:
                self.file = open_result(self._stream, "the result", "r+", **SETTINGS)
        except Exception:
            self.close()
            raise

    @classmethod
    def in_memory(cls, layout: Layout) -> "Store":
        return cls(None, layout, is_new=True)

    @classmethod
    def new(cls, name: str, overwrite: bool, layout: Layout) -> "Store":
        return cls(Disk(name, restart=False, overwrite=overwrite), layout, is_new=True)

    @classmethod
    def resume(cls, name: str, layout: Layout | None = None) -> "Store":
        """`layout` gives the units of the columns that an older file lacks."""
        return cls(Disk(name, restart=True), layout, is_new=False)

    def __getitem__(self, name: str) -> h5py.Dataset:
        if name not in self._datasets:
            self._datasets[name] = self.file[name]
        return self._datasets[name]

    def _column(self, name: str) -> h5py.Dataset:
        """Without HDF5's cache, which would write a whole chunk again for each new row."""
        if name not in self._datasets:
            access = h5py.h5p.create(h5py.h5p.DATASET_ACCESS)
            access.set_chunk_cache(0, 0, 1.0)
            self._datasets[name] = h5py.Dataset(h5py.h5d.open(self.file.id, name.encode(), access))
        return self._datasets[name]

    def add_rows(self, columns: Mapping[str, Sequence[Any]]) -> None:
        """Lengthen the tables, whose columns are named as "steps/t".

        A column that a table lacks is made, and one that gets no values keeps pace. What was not
        recorded is NaN, or 0 in a count.
        """
        tables: dict[str, dict[str, Any]] = defaultdict(dict)
        for path, values in columns.items():
            if len(values):
                table, _, name = path.partition("/")
                tables[table][name] = values
        for table, given in tables.items():
            if table not in self._columns:
                names = self.file[table]
                self._columns[table] = [n for n in names if self._column(f"{table}/{n}").chunks]
            known = self._columns[table]
            for name in [name for name in given if name not in known]:
                units = self._layout.tables.get(table, {}) if self._layout else {}
                add_column(self[f"{table}/{known[0]}"], name, units.get(name, "1"))
                known.append(name)
            if "date" in known:
                given["date"] = calendar.as_stored(self.file, given["t"])
            count = len(next(iter(given.values())))
            for name in known:
                dataset = self._column(f"{table}/{name}")
                rows = given[name] if name in given else unknown(dataset, count)
                _append(dataset, np.ascontiguousarray(rows, float))

    def set_times(self, count: int, last: float | None = None) -> None:
        """Make every field hold `count` states."""
        dates = ["date"] if "date" in self.file else []
        steps = [f"VTKHDF/Steps/{name}" for name in self.file["VTKHDF/Steps"]]
        for name in ("t", *dates, *steps, *self.file["VTKHDF/CellData"]):
            self[name].resize(count, axis=0)
        if last is not None:
            self["t"][count - 1] = self["VTKHDF/Steps/Values"][count - 1] = last
            for name in dates:
                self[name][count - 1] = calendar.as_stored(self.file, np.array(last))
        self.file["VTKHDF/Steps"].attrs.modify("NSteps", count)

    def slot(self, name: str, shape: tuple[int, ...]) -> h5py.Dataset:
        """A checkpoint array whose old content is no longer needed."""
        path = f"checkpoint/{name}"
        if path not in self.file:
            self.file.create_dataset(path, shape, float)
        elif (offset := self[path].id.get_offset()) and self._disk is not None:
            self._stream.scratch.append((offset, offset + self[path].nbytes))
        return self[path]

    def set_numbers(self, numbers: Mapping[str, float]) -> None:
        """Replace the checkpoint's numbers, whose names may differ from those before."""
        path = "checkpoint/values"
        if self._number_names != list(numbers):
            self._number_names = list(numbers)
            self._datasets.pop(path, None)
            if path in self.file:
                del self.file[path]
            self.file.create_dataset(path, (len(numbers),), float)
            self[path].attrs["names"] = " ".join(numbers)
        self[path][:] = np.array(list(numbers.values()), dtype=float)

    def numbers(self) -> dict[str, float]:
        values = self["checkpoint/values"]
        self._number_names = values.attrs["names"].split()
        return dict(zip(self._number_names, values[:].tolist(), strict=True))

    def array_names(self) -> list[str]:
        """The arrays of the current checkpoint."""
        group, slot = self.file["checkpoint"], f"{self.numbers()['slot']:.0f}"
        if "arrays" in group.attrs:
            return group.attrs["arrays"].split()
        return ["s", *(name for name in ("rate", "ponded") if name + slot in group)]  # release 0.1

    def commit(self, last: bool = False) -> None:
        """The `last` commit of a run is forced to the disk."""
        self.file.flush()
        if self._disk is not None:
            self._disk.commit(last)

    def reopen(self) -> None:
        """Make HDF5 forget freed space, whose reuse would have to pass through the journal."""
        self._datasets.clear()
        self.file.close()
        self._stream.commit(sync=False)
        self.file = h5py.File(self._stream, "r+", **SETTINGS)

    def close(self) -> bytes:
        """Drop what is not committed. Returns the file's content if it lives in memory."""
        self._datasets.clear()
        if self._disk is not None:
            self._disk.stream.abandon()
        if hasattr(self, "file"):
            self.file.close()
        if self._disk is None:
            return self._stream.getvalue()
        self._disk.close()
        return b""


def _append(dataset: h5py.Dataset, rows: np.ndarray) -> None:
    """With h5py's low-level calls, which take a fifth of the time of `resize` and a slice."""
    start, *row = dataset.id.shape
    dataset.id.set_extent((start + len(rows), *row))
    place = dataset.id.get_space()
    place.select_hyperslab((start, *(0 for _ in row)), (len(rows), *row))
    dataset.id.write(h5py.h5s.create_simple(rows.shape), place, rows)
