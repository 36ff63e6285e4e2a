"""A rank's part of cell data that is given as a number, a function, an array or a file."""

import os
import re
from typing import Any

import numpy as np

from ..arrays import Array, spread
from ..errors import InputError
from ..io.table import Table
from ..problem import CellData
from .grid import Grid


def load(data: CellData, what: str, grid: Grid, axes: str, decimal: str | None) -> Array:
    if isinstance(data, str | os.PathLike):
        what = f"{what} in {data}"
        values = _from_file(os.fspath(data), what, grid, axes, decimal)
    elif callable(data):
        values = spread(data(grid.points()), grid.shape, what)
    elif np.ndim(data):
        values = _block(np.asarray(data), what, grid)
    else:
        values = spread(data, grid.shape, what)
    if not np.isfinite(values).all():
        place = grid.points()[:, ~np.isfinite(values)][:, 0]
        raise InputError(f"{what} is not finite at x = {', '.join(f'{x:g}' for x in place)}.")
    return values


def _block(array: Any, what: str, grid: Grid) -> Array:
    shape = tuple(grid.cells[::-1])
    if array.shape != shape:
        raise InputError(
            f"{what} has shape {array.shape}, but the grid needs {shape}, with x last."
        )
    if array.dtype.kind not in "biuf":
        raise InputError(f"{what} must hold real numbers, not {array.dtype}.")
    return np.array(array[grid.block], dtype=float)


def _from_file(path: str, what: str, grid: Grid, axes: str, decimal: str | None) -> Array:
    hdf5 = re.fullmatch(r"(.*\.(?:h5|hdf5|hdf|nc))(?::(.+))?", path, re.IGNORECASE)
    if not hdf5 and not path.lower().endswith(".npy"):
        return _block(_from_table(Table(path, decimal), grid, axes), what, grid)
    try:
        if hdf5:
            return _from_hdf5(hdf5[1], hdf5[2], what, grid)
        return _block(np.lib.format.open_memmap(path, mode="r"), what, grid)
    except InputError:
        raise
    except (OSError, ValueError, EOFError) as error:
        raise InputError(f"cannot read {what}: {error}") from None


def _from_hdf5(path: str, name: str | None, what: str, grid: Grid) -> Array:
    """The named dataset, or the only one. From a result: the last state, by default of u."""
    import h5py

    with h5py.File(path, "r") as file:
        names = [key for key, item in file.items() if isinstance(item, h5py.Dataset)]
        is_result = "format_version" in file.attrs
        default = "head" if "head" in what else "temperature" if "temperature" in what else "u"
        name = name or (names[0] if len(names) == 1 else default)
        if not isinstance(dataset := file.get(name), h5py.Dataset):
            raise InputError(
                f"{path} has no dataset '{name}'. Name one of {', '.join(names)} as {path}:NAME."
            )
        if is_result and dataset.shape[1:] == tuple(grid.cells[::-1]):
            return dataset[(-1, *grid.block)]
        return _block(dataset, what, grid)


def _from_table(table: Table, grid: Grid, axes: str) -> Array:
    """Rows of cells along x; one column of all cells; or columns of coordinates and a value."""
    shape = tuple(grid.cells[::-1])
    values = np.array([table.numbers(column) for column in range(table.width)]).T
    coordinates = [column for axis in axes for column in table.find(axis)]
    if len(coordinates) != grid.dim or table.width != grid.dim + 1:
        whole = values.size == np.prod(shape) and (table.width in (1, shape[-1]))
        return values.reshape(shape) if whole else values
    result = np.full(shape, np.nan)
    indices = []
    for axis, column in enumerate(coordinates):
        place = (values[:, column] - grid.ends[axis, 0]) / grid.spacing[axis] - 0.5
        index = np.clip(np.rint(place), 0, grid.cells[axis] - 1)
        if (off := np.flatnonzero(np.abs(place - index) > 0.1)).size:
            raise table.error(
                off[0], f"{axes[axis]} = {values[off[0], column]:g} is no cell's centre."
            )
        indices.append(index.astype(int))
    result[tuple(indices[::-1])] = np.delete(values, coordinates, axis=1)[:, 0]
    if len(values) != result.size or np.isnan(result).any():
        raise InputError(f"{table.path} must have one row for each of the {result.size} cells.")
    return result
