"""The parts of a Newton iteration that cannot cycle, for problems without advection.

There R is the gradient by w of a convex energy. A line search in w lowers it, and so does a sweep
that solves each cell's own balance, which also moves the cells whose w is stuck on a flat part of
Phi. Truncated nonsmooth Newton methods work in the same way.
"""

import numpy as np

from ..arrays import Array
from ..fv.residual import Residual
from ..kernels import update
from ..laws.law import DU, DW, H, W
from ..parallel import total

MOST_TRIALS = 30


def descend(residual: Residual, y: Array) -> None:
    """From the evaluated iterate, where the linear system has the solution y."""
    _search(residual, y)
    for colour in (0, 1, 0):
        update.guarded_step(
            residual.cells, _own_steps(residual, colour), np.ones(y.size), False, True
        )
        residual.evaluate()


def _search(residual: Residual, y: Array) -> None:
    """Go to about the least energy between w and w - y, and not beyond it.

    Between materials whose potential is not w, that takes its place.
    """
    cells, row = residual.cells, H if residual.flux.by_potential else W
    grid, medium, inner = residual.grid, residual.medium, residual.grid.inner
    s = inner(cells.s)
    start, w, r = (inner(array).copy() for array in (cells.s, cells.state[row], cells.r))

    def go(change: Array) -> None:
        s[...] = medium.invert(row, w + change, start)
        residual.evaluate()

    def slope(gradient: Array) -> float:
        return total(grid.comm, [np.vdot(gradient, direction)])[0]

    go(-inner(y) * (inner(cells.state[DW]) > 0))
    direction = inner(cells.state[row]) - w  # within the range of Phi
    first = slope(r)
    if first < 0 and slope(inner(cells.r)) <= -1e-3 * first:
        return
    low, high, share = 0.0, 1.0, 1.0
    for _ in range(MOST_TRIALS if first < 0 else 0):
        share = (low + high) / 2 if low else high / 4
        go(share * direction)
        low, high = (share, high) if slope(inner(cells.r)) <= 0 else (low, share)
        if high - low < 0.05 * high or residual.failure is not None:
            break
    if share != low:
        go(low * direction)


def _own_steps(residual: Residual, colour: int) -> Array:
    """-delta_s that balances each cell of one colour of a chessboard, with its neighbours held."""
    grid, cells, state = residual.grid, residual.cells, residual.cells.state
    slope = cells.volume * state[DU]
    if cells.source_slope is not None:
        slope *= np.maximum(1 - cells.tau * cells.source_slope, 0.1)
    for conductance, stride in zip(cells.conductance, grid.strides, strict=True):
        slope += cells.tau * (conductance + np.roll(conductance, -stride)) * state[DW]
    chosen = np.zeros(grid.size, bool)
    grid.inner(chosen)[...] = sum(np.ogrid[tuple(grid.block)]) % 2 == colour
    return np.divide(cells.r, slope, out=np.zeros(grid.size), where=chosen & (slope > 0))
