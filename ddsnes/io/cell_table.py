"""Cell data from a table."""

from collections.abc import Mapping

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..units import METRES


def read_cells(
    path: str,
    edges: Mapping[str, Array],
    decimal: str | None,
    unit: str | None = None,
    length_unit: str | None = None,
) -> Array:
    """Rows of cells along x; one column of all cells; or columns of coordinates and a value.

    `edges` are those of the cells along each named axis. `unit` and `length_unit` are the run's
    units of the values and of the coordinates, if it has units.
    """
    from .table import Table  # only a run that has a table pays for its reader
    from .table.measures import converted

    table, dim = Table(path, decimal), len(edges)
    shape = tuple(len(line) - 1 for line in edges.values())[::-1]
    values = table.numbers()
    names = [f"{axis} {suffix}" for axis in edges for suffix in ("", *METRES)]  # also as in z_cm
    coordinates = [column for name in names for column in table.find(name)]
    placed = len(coordinates) == dim and table.width == dim + 1
    for column in range(len(table.names)):
        wanted = length_unit if placed and column in coordinates else unit
        values[:, column] = converted(table, column, values[:, column], [wanted] if wanted else [])
    if not placed:
        whole = values.size == np.prod(shape) and (table.width in (1, shape[-1]))
        return values.reshape(shape) if whole else values
    result = np.full(shape, np.nan)
    indices = []
    for (axis, line), column in zip(edges.items(), coordinates, strict=True):
        given = values[:, column]
        index = np.clip(np.searchsorted(line, given) - 1, 0, len(line) - 2)
        place = (given - line[index]) / np.diff(line)[index]
        if (off := np.flatnonzero(np.abs(place - 0.5) > 0.1)).size:
            raise table.error(off[0], f"{axis} = {given[off[0]]:g} is no cell's centre.")
        indices.append(index)
    result[tuple(indices[::-1])] = np.delete(values, coordinates, axis=1)[:, 0]
    if len(values) != result.size or np.isnan(result).any():
        raise InputError(f"{table.path} must have one row for each of the {result.size} cells.")
    return result
