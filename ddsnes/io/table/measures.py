"""A column's values in the run's unit."""

import warnings
from collections.abc import Sequence

from ... import units
from ...arrays import Array
from ...errors import InputError
from .reader import Table


def converted(table: Table, column: int, values: Array, wanted: Sequence[str]) -> Array:
    """The values in the first `wanted` unit of the header's kind. With none, as they are."""
    own = table.unit(column)
    if not wanted or own in (None, "-", "1"):
        return values
    assert own is not None
    for unit in wanted:
        if found := units.conversion(own, unit):
            return values if found == (1, 0) else found[0] * values + found[1]
    needed = (
        " or ".join(wanted).replace("1", "no unit") if wanted[0] == "1" else " or ".join(wanted)
    )
    if units.parse(own) or own.lower() == "pf":
        raise InputError(
            f"{table.path}: {table.label(column)} is in {own}, but the run needs {needed} here."
        )
    warnings.warn(
        f"{table.path}: '{own}' is no unit that ddsnes knows, so {table.label(column)} is taken "
        "to be in the run's unit.",
        stacklevel=2,
    )
    return values
