"""Phi from a table."""

import numpy as np

from ..errors import InputError
from ..laws.phi import Phi

MOST_ROWS = 2_000_000  # the law takes some 300 bytes for each


def read_phi(path: str, decimal: str | None) -> Phi:
    """From the columns named u and w (or phi); or else from the only two, in that order."""
    from .table import Table  # only a run that has a table pays for its reader

    table = Table(path, decimal)
    if len(table) > MOST_ROWS:
        raise InputError(f"{path} has over {MOST_ROWS:,} rows. Far fewer describe any Phi.")
    u_column = table.find("u")
    w_column = table.find("w") or table.find("phi") or table.find("φ")
    if table.width == 2:
        first = u_column[0] if u_column else 1 - w_column[0] if w_column else 0
        columns = [first, 1 - first]
    elif len(u_column) == len(w_column) == 1:
        columns = [*u_column, *w_column]
    else:
        raise InputError(f"{path} has {table.width} columns; name two of them u and w.")
    u, w = (table.numbers(column) for column in columns)
    rows = np.arange(len(u))[:: -1 if u[0] > u[-1] else 1]
    if (back := np.flatnonzero(np.diff(u[rows]) < 0)).size:
        raise table.error(rows[back[0] + 1], f"u = {u[rows[back[0] + 1]]:g} is out of order.")
    if (falls := np.flatnonzero(np.diff(w[rows]) < 0)).size:
        before, row = rows[falls[0]], rows[falls[0] + 1]
        raise table.error(row, f"Phi decreases from u = {u[before]:g} to u = {u[row]:g}.")
    try:
        return Phi.from_table(u[rows], w[rows])
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
