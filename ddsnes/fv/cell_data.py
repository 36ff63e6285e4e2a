"""A rank's part of cell data that is given as a number, a function, an array or a file."""

import os
import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..arguments import require_form
from ..arrays import Array, spread, unmasked
from ..errors import InputError
from ..problem import CellData
from ..units import conversion
from .grid import Grid


class OwnCells(NamedTuple):
    """Cell data that covers only the rank's own cells."""

    values: Array


@dataclass
class Loader:
    """`units` are the run's. Cells that are not `active` may hold anything, and get 0."""

    grid: Grid
    axes: str
    decimal: str | None = None
    units: Mapping[str, str] = field(default_factory=dict)
    active: Array | None = None

    def __call__(self, data: CellData | OwnCells, what: str, quantity: str = "") -> Array:
        """`what` names the data in messages, and `quantity` is the field that it gives, if any."""
        grid = self.grid
        if isinstance(data, OwnCells):
            values = spread(data.values, grid.shape, what)
        elif isinstance(data, str | os.PathLike):
            what = f"{what} in {data}"
            values = self._from_file(os.fspath(data), what, quantity)
        elif callable(data):
            require_form(data, what, "x")
            values = spread(data(grid.points()), grid.shape, what)
        elif np.ndim(data):
            values = _block(np.asarray(unmasked(data)), what, grid)
        else:
            values = spread(data, grid.shape, what)
        if self.active is not None:
            values = np.where(self.active, values, 0)
        if not np.isfinite(values).all():
            place = grid.points()[:, ~np.isfinite(values)][:, 0]
            raise InputError(f"{what} is not finite at x = {', '.join(f'{x:g}' for x in place)}.")
        return values

    def _from_file(self, path: str, what: str, quantity: str) -> Array:
        grid = self.grid
        hdf5 = re.fullmatch(r"(.*\.(?:h5|hdf5|hdf|nc))(?::(.+))?", path, re.IGNORECASE)
        if not hdf5 and not path.lower().endswith(".npy"):
            from ..io.cell_table import read_cells

            edges = {name: grid.edges(a) for a, name in enumerate(self.axes)}
            return _block(read_cells(path, edges, self.decimal, quantity, self.units), what, grid)
        try:
            if hdf5:
                return _from_hdf5(hdf5[1], hdf5[2], quantity, what, self)
            return _block(np.lib.format.open_memmap(path, mode="r"), what, grid)
        except InputError:
            raise
        except (OSError, ValueError, EOFError) as error:
            raise InputError(f"cannot read {what}: {error}") from None


def _block(array: Any, what: str, grid: Grid) -> Array:
    shape = tuple(grid.cells[::-1])
    if array.shape != shape:
        raise InputError(
            f"{what} has shape {array.shape}, but the grid needs {shape}, with x last."
        )
    if array.dtype.kind not in "biuf":
        raise InputError(f"{what} must hold real numbers, not {array.dtype}.")
    return np.array(array[grid.block], dtype=float)


def _from_hdf5(path: str, name: str | None, quantity: str, what: str, load: Loader) -> Array:
    """The named dataset, or the only one. From a result: the last state of that field, or of u."""
    import h5py

    from ..io.result import Result, is_being_written, read

    grid = load.grid

    def take(file: h5py.File) -> Array:
        names = [key for key, item in file.items() if isinstance(item, h5py.Dataset)]
        key = name or (names[0] if len(names) == 1 else quantity or "u")
        if not isinstance(dataset := file.get(key), h5py.Dataset):
            raise InputError(
                f"{path} has no dataset '{key}'. Name one of {', '.join(names)} as {path}:NAME."
            )
        if "format_version" in file.attrs and dataset.shape[1:] == tuple(grid.cells[::-1]):
            _warn_of_other_cells(file, what, load)
            values = dataset[(-1, *grid.block)]
        else:
            values = _block(dataset, what, grid)
        return _converted(values, dataset, load.units.get(quantity))

    try:
        result = Result(path)
    except InputError:  # any other HDF5 file will do
        with h5py.File(path, "r") as file:
            return take(file)
    if grid.comm.size > 1 and is_being_written(result):
        raise InputError(
            f"a job is still writing {path}, so the ranks would read different states."
        )
    return read(result, take)


def _converted(values: Array, dataset: Any, wanted: str | None) -> Array:
    own = dataset.attrs.get("units", "")
    own = own.decode(errors="replace") if isinstance(own, bytes) else str(own)
    factor, offset = (wanted and conversion(own, wanted)) or (1, 0)
    return factor * values + offset


def _warn_of_other_cells(result: Any, what: str, load: Loader) -> None:
    for axis, name in enumerate(load.axes):
        if (dataset := result.get(name)) is None:
            continue
        had, centres = (
            _converted(dataset[:], dataset, load.units.get("length")),
            load.grid.centres(axis),
        )
        if (np.abs(had - centres) > 0.01 * np.diff(load.grid.edges(axis))).any():
            warnings.warn(
                f"{what} lies on other cells along {name}, and is copied from cell to cell all the "
                "same. An initial state can be interpolated, with -initial_interpolate.",
                stacklevel=2,
            )
