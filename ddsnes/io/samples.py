"""Values on a lattice of points, from a table with coordinates or from a result."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..units import METRES, conversion


class Samples(NamedTuple):
    """`lines` has the ascending points along some axes, x first, and `values` has x last. `reach`
    is the stretch of each axis that they stand for."""

    lines: dict[str, Array]
    values: Array
    reach: dict[str, tuple[float, float]]


def read_samples(
    path: str, axes: str, quantity: str, units: Mapping[str, str], decimal: str | None
) -> Samples:
    """In the run's `units`. From a result, they are the last state of that `quantity`."""
    if found := re.fullmatch(r"(?i)(.*\.(?:h5|hdf5|hdf|nc))(?::(.+))?", path):
        return _from_result(found[1], found[2] or quantity, axes, units)
    if path.lower().endswith(".npy"):
        raise InputError(f"{path} has no coordinates to interpolate between. Give a table.")
    return _from_table(path, axes, quantity, units, decimal)


def _from_result(path: str, field: str, axes: str, units: Mapping[str, str]) -> Samples:
    from ..post.info import axes_of, fields_of
    from ..post.shape import edges_of
    from .result import Result

    result = Result(path)
    if field not in fields_of(result):
        raise InputError(f"{path} has no field {field}, only {', '.join(fields_of(result))}.")
    if not set(own := axes_of(result)) <= set(axes):
        raise InputError(f"{path} has the axes {', '.join(own)}, and this run {', '.join(axes)}.")

    def converted(values: Array, name: str, wanted: str) -> Array:
        had = result.units(name)
        if not (found := (1, 0) if had == wanted else conversion(had, wanted)):
            raise InputError(f"{name} in {path} has the unit {had}, but this run needs {wanted}.")
        return found[0] * values + found[1]

    length = units.get("length", "1")
    return Samples(
        {axis: converted(result[axis], axis, length) for axis in own},
        converted(result[field, -1], field, units.get(field, "1")),
        {axis: tuple(converted(edges_of(result, axis), axis, length)[[0, -1]]) for axis in own},
    )


def _from_table(
    path: str, axes: str, quantity: str, units: Mapping[str, str], decimal: str | None
) -> Samples:
    """The outermost points also stand for half of the distance to their neighbours beyond them,
    as the centres of cells do."""
    from .table import Table  # only a run that has a table pays for its reader
    from .table.cells import TEXT
    from .table.measures import field_of

    table = Table(path, decimal)
    located = {a: c for a in axes for suffix in ("", *METRES) for c in table.find(f"{a} {suffix}")}
    others = [c for c in range(table.width) if c not in located.values() and table.looks[c] != TEXT]
    if not located or len(others) != 1:
        raise InputError(
            f"to be interpolated, {path} needs columns of coordinates that are named "
            f"{' or '.join(axes)}, and one more with the values."
        )

    def column(number: int, field: str) -> Array:
        return field_of(table, number, table.numbers(number), field, units)

    lines, reach = {}, {}
    indices: list[Array] = []
    for axis, number in located.items():
        line, index = np.unique(column(number, "length"), return_inverse=True)
        if len(line) < 2:
            raise InputError(f"{path} needs at least two different values of {axis}.")
        lines[axis], indices = line, [index, *indices]
        reach[axis] = 1.5 * line[0] - 0.5 * line[1], 1.5 * line[-1] - 0.5 * line[-2]
    shape = [len(line) for line in lines.values()][::-1]
    if np.prod(shape) != len(table) or np.unique(indices, axis=1).shape[1] != len(table):
        every = "combination of its coordinates" if len(lines) > 1 else "of its points"
        raise InputError(f"{path} must have exactly one row for each {every}.")
    values = np.empty(shape)
    values[tuple(indices)] = column(others[0], quantity)
    return Samples(lines, values, reach)
