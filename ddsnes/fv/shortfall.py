"""Sinks and outflows that stop when a cell has nothing left.

Below its least value u moves on with s, while w, f and F stay as they are. So a step that ends
with u below that value has the right fluxes, and u's shortfall is what could not be taken.
"""

import numpy as np

from ..laws.law import U
from .residual import Residual


def give_back(residual: Residual) -> list[str]:
    """Cut each such cell's sinks and outflows alike, and raise its u by as much.

    Returns the sides whose outflow was cut.
    """
    cells, medium, tau = residual.cells, residual.medium, residual.cells.tau
    bounds = np.array([*((law.least_u, law.s_min) for law in medium.laws), (-np.inf, 0)])
    least, floor = bounds[medium.material].T
    lack = cells.volume * np.maximum(least - cells.state[U], 0)
    taking = np.zeros(lack.size) if cells.source is None else np.maximum(-cells.source, 0)
    wanted = tau * cells.volume * taking
    outflows = [(p, np.maximum(-p.faces.rows[0], 0)) for p in residual.patches if p.yields]
    for patch, outflow in outflows:
        wanted[patch.place.cells] += tau * patch.place.area * outflow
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
