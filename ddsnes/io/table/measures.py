"""A column's values in the run's unit."""

import re
import warnings
from collections.abc import Mapping, Sequence

import numpy as np

from ... import units
from ...arrays import Array
from ...errors import InputError
from .labels import bare
from .reader import Table

CODES = (-999, -9999, -99999, -999.9, -9999.9, -999.99, -9999.99)


def field_of(
    table: Table, column: int, values: Array, field: str, run_units: Mapping[str, str]
) -> Array:
    """The values of a field such as "head", from a column that may name it in another way."""
    name, place = bare(table.name(column)), f"{table.path}: {table.label(column)}"
    is_coded = np.isin(values, CODES)
    if (
        is_coded.any()
        and 0 < np.abs(values[~is_coded]).max(initial=0) < -values[is_coded].max() / 2
    ):
        warnings.warn(
            f"{place} holds {values[is_coded][0]:g}, which is taken as a true value. If it marks a "
            "missing one, take its row out and use -initial_interpolate.",
            stacklevel=2,
        )
    if "head" in run_units and field == "u":
        if is_suction(table, column) or name == "head":
            raise InputError(f"{place} is no water content. Give it to -initial_head.")
        return converted(table, column, values, ["1"])
    wanted = [run_units[field]] if field in run_units else []
    if field != "head" or not wanted:
        return converted(table, column, values, wanted)
    return heads_of(table, column, values, wanted[0], "Give it to -initial_theta.")


def _is_pf(table: Table, column: int) -> bool:
    return "pf" in (bare(table.name(column)), (table.unit(column) or "").lower())


def is_suction(table: Table, column: int) -> bool:
    named = re.search(r"\b(suction|tension)\b", bare(table.name(column)))
    return bool(named) or _is_pf(table, column)


def heads_at_pf(pf: Array, unit: str) -> Array:
    return -(10**pf) * units.length("cm", unit)


def heads_of(table: Table, column: int, values: Array, unit: str, cure: str) -> Array:
    """Heads, from a column that may hold suctions or pF. `cure` is for one of water contents."""
    if re.match(r"theta|θ|water content|vwc|swc", bare(table.name(column))):
        raise InputError(f"{table.path}: {table.label(column)} is no head. {cure}")
    if _is_pf(table, column):
        return heads_at_pf(values, unit)
    heads = converted(table, column, values, [unit])
    # Some loggers call it a suction and still write the minus sign.
    return -heads if is_suction(table, column) and np.nanmedian(heads) > 0 else heads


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
