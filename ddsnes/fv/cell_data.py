"""A rank's part of cell data that is given as a number, a function, an array or a file."""

import os
import re
from typing import Any

import numpy as np

from ..arrays import Array, spread
from ..errors import InputError
from ..io.cell_table import read_cells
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
        edges = [np.linspace(a, b, n + 1) for (a, b), n in zip(grid.ends, grid.cells, strict=True)]
        return _block(read_cells(path, dict(zip(axes, edges, strict=True)), decimal), what, grid)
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
