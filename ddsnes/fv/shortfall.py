"""Sinks and outflows that stop when a cell has nothing left.

Below its least value u moves on with s, while w, f and F stay as they are. So a step that ends
with u below that value has the right fluxes, and u's shortfall is what could not be taken.
"""

import numpy as np

from ..arrays import Array
from ..boundary.condition import Patch
from ..laws.law import U
from .residual import Residual


def give_back(residual: Residual) -> list[str]:
    """Cut each such cell's sinks and outflows alike, and raise its u by as much.

    Returns the sides whose outflow was cut.
    """
    cells, (least, floor) = residual.cells, _bounds(residual)
    lack = cells.volume * np.maximum(least - cells.state[U], 0)
    wanted, taking, outflows = _demands(residual)
    # A lack far beyond what was wanted is the solver's error, and must stay in view.
    cut = (lack > 0) & (lack < 2 * wanted)
    share = np.divide(lack, wanted, out=np.zeros(lack.size), where=cut)
    cells.s[cut], cells.state[U, cut] = floor[cut], least[cut]
    if cells.source is not None:
        cells.source[...] += share * taking
    sides = []
    for patch, outflow in outflows:
        if (given_back := share[patch.place.cells] * outflow).any():
            patch.faces.rows[0] += given_back
            # Where an inflow falls to 0, the value at a second-order step's end may dip below.
            if patch.draws(residual.span):
                sides.append(patch.place.side)
    return sides


def unmet(residual: Residual) -> float:
    """The part of the rank's residual that is only what its empty cells cannot give."""
    cells = residual.cells
    is_empty = cells.state[U] <= _bounds(residual)[0]
    return float(residual.grid.inner(is_empty * np.clip(cells.r, 0, _demands(residual)[0])).sum())


def has_stopping_sink(residual: Residual) -> Array:
    """Whether each cell has a sink, and a least u at which it stops."""
    return np.isfinite(_bounds(residual)[0]) & (_demands(residual)[1] > 0)


def _bounds(residual: Residual) -> Array:
    """Each cell's least u, and its s there."""
    medium = residual.medium
    bounds = np.array([*((law.least_u, law.s_min) for law in medium.laws), (-np.inf, 0)])
    return bounds[medium.material].T


def _demands(residual: Residual) -> tuple[Array, Array, list[tuple[Patch, Array]]]:
    """What the step asks of each cell in all, its sink's rate, and the outflows that may be cut."""
    cells = residual.cells
    taking = np.zeros(cells.s.size) if cells.source is None else np.maximum(-cells.source, 0)
    wanted = cells.tau * cells.volume * taking
    outflows = [(p, np.maximum(-p.faces.rows[0], 0)) for p in residual.patches if p.yields]
    for patch, outflow in outflows:
        wanted[patch.place.cells] += cells.tau * patch.place.area * outflow
    return wanted, taking, outflows
