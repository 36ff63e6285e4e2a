"""Measured curves of soils, roots and ground, from tables with named columns."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..arrays import Array
from ..errors import InputError

if TYPE_CHECKING:
    from .table import Table


def read_retention(
    path: str, length_unit: str, time_unit: str, decimal: str | None
) -> dict[str, Array]:
    """The columns of a MeasuredSoil. The head may be given as a suction, or as its pF."""
    from .table import Table  # only a run that has a table pays for its reader
    from .table.measures import heads_at_pf

    table = Table(path, decimal)
    head = _column(table, ("head", "h"), length_unit)
    if head is None and (suction := _column(table, ("suction",), length_unit)) is not None:
        if suction.min() < 0:
            raise table.error(int(suction.argmin()), "a suction cannot be negative.")
        head = -suction
    if head is None and table.find("pF"):
        head = heads_at_pf(table.numbers(table.column("pF")), length_unit)
    theta = _column(table, ("theta", "θ", "water content"), "1")
    if head is None or theta is None:
        raise InputError(f"{path} needs a column named theta, and one named head, suction or pF.")
    k = _column(table, ("conductivity", "k"), f"{length_unit}/{time_unit}")
    return {"head": head, "theta": theta} | ({} if k is None else {"conductivity": k})


def read_freezing_curve(path: str, unit: str, decimal: str | None) -> list[Array]:
    """The temperatures, in that unit, and the liquid shares."""
    from .table import Table

    table = Table(path, decimal)
    temperature = _column(table, ("temperature",), unit)
    share = _column(table, ("liquid_fraction",), "1")
    if temperature is None or share is None:
        raise InputError(f"{path} needs columns named temperature and liquid_fraction.")
    return [temperature, share]


def read_root_profile(path: str, length_unit: str, decimal: str | None) -> list[Array]:
    """The depths, in that unit, and the densities, in any."""
    from .table import Table

    table = Table(path, decimal)
    depth = _column(table, ("depth",), length_unit)
    if depth is None or not table.find("density"):
        raise InputError(f"{path} needs columns named depth and density.")
    return [depth, table.numbers(table.column("density"))]


def _column(table: "Table", names: Sequence[str], unit: str) -> Array | None:
    """The column with the first of the names that the table has, in that unit."""
    from .table.measures import converted

    for name in names:
        if table.find(name):
            column = table.column(name)
            return converted(table, column, table.numbers(column), [unit])
    return None
