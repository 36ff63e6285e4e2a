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
    field: str = "",
    units: Mapping[str, str] | None = None,
) -> Array:
    """Rows of cells along x; one column of all cells; or columns of coordinates and a value.

    `edges` are those of the cells along each named axis. The values give that `field`, if any,
    and `units` are the run's.
    """
    from .table import Table  # only a run that has a table pays for its reader
    from .table.cells import TEXT
    from .table.measures import field_of

    table, dim = Table(path, decimal), len(edges)
    shape = tuple(len(line) - 1 for line in edges.values())[::-1]
    names = [f"{axis} {suffix}" for axis in edges for suffix in ("", *METRES)]  # also as in z_cm
    located = [column for name in names for column in table.find(name)]
    kept = [c for c in range(table.width) if not table.names or table.looks[c] != TEXT]
    if len(located) == len(kept):
        raise InputError(f"{table.path} has coordinates, but no column of values.")
    placed = len(located) == dim and len(kept) == dim + 1 and set(located) <= set(kept)
    if placed:  # then a column of words is a remark
        kept = [*located, *(column for column in kept if column not in located)]
        values = np.column_stack([table.numbers(column) for column in kept])
    else:
        kept, values = list(range(len(table.names))), table.numbers()
    for at, column in enumerate(kept):
        held = "length" if placed and at < dim else field
        values[:, at] = field_of(table, column, values[:, at], held, units or {})
    if not placed:
        whole = values.size == np.prod(shape) and (table.width in (1, shape[-1]))
        return values.reshape(shape) if whole else values
    result = np.full(shape, np.nan)
    indices = []
    for (axis, line), given in zip(edges.items(), values.T, strict=False):
        index = np.clip(np.searchsorted(line, given) - 1, 0, len(line) - 2)
        place = (given - line[index]) / np.diff(line)[index]
        if (off := np.flatnonzero(np.abs(place - 0.5) > 0.1)).size:
            raise table.error(off[0], f"{axis} = {given[off[0]]:g} is no cell's centre.")
        indices.append(index)
    result[tuple(indices[::-1])] = values[:, dim]
    if len(values) != result.size or np.isnan(result).any():
        raise InputError(f"{table.path} must have one row for each of the {result.size} cells.")
    return result
