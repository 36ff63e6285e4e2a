"""Cell edges that the user lists, or gives in a file."""

import warnings

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..options.given import Options

# Coordinates are rounded to 1e-16 of their size, so a narrower cell has no reliable width.
LEAST_WIDTH = 1e-13


def listed_edges(options: Options, length_unit: str | None) -> dict[str, Array]:
    """By the letter in the name of their option."""
    found = {}
    for letter in "xyz":
        if (given := options.get(what := f"edges_{letter}")) is None:
            continue
        if isinstance(given, str):
            what = f"{what} {given}"
            given = _from_file(given, options.get("table_decimal"), length_unit)
        found[letter] = require_rising(np.array(given, dtype=float), f"-{what}")
    return found


def require_rising(edges: Array, what: str) -> Array:
    if edges.size < 2 or not np.isfinite(edges).all():
        raise InputError(f"{what} needs at least two edges, all finite.")
    if (wrong := np.flatnonzero(np.diff(edges) <= LEAST_WIDTH * np.abs(edges).max())).size:
        before, after = edges[wrong[0] : wrong[0] + 2]
        cause = "by more than rounding errors" if after > before else "strictly"
        raise InputError(
            f"{what}: the edges must rise {cause}, but edge {wrong[0] + 2}, at {after:.15g}, "
            f"follows one at {before:.15g}."
        )
    return edges


def _from_file(path: str, decimal: str | None, length_unit: str | None) -> Array:
    if path.lower().endswith(".npy"):
        try:
            values = np.array(np.lib.format.open_memmap(path, mode="r"))
        except (OSError, ValueError, EOFError) as error:
            raise InputError(f"cannot read the edges in {path}: {error}") from None
    else:
        values = _from_table(path, decimal, length_unit)
    if values.dtype.kind not in "iuf" or values.size != max(values.shape, default=1):
        raise InputError(f"{path} must hold one column of edges, or one row, as real numbers.")
    return values.ravel()


def _from_table(path: str, decimal: str | None, length_unit: str | None) -> Array:
    """A column of words beside the edges is a remark."""
    from ..io.table import Table  # only a run that has a table pays for its reader
    from ..io.table.cells import TEXT
    from ..io.table.measures import converted

    table = Table(path, decimal)
    numeric = [column for column, looks in enumerate(table.looks) if looks != TEXT]
    column = numeric[0] if table.names and len(numeric) == 1 else None
    wanted = [length_unit] if length_unit else []
    values = converted(table, column or 0, table.numbers(column), wanted)
    if table.width == 1 and table.line(0) > 2:  # a spoilt first edge looks like more header
        warnings.warn(
            f"the edges in {path} begin with {values.flat[0]:g} on line {table.line(0)}. All "
            "above it is taken for a header.",
            stacklevel=2,
        )
    return values
