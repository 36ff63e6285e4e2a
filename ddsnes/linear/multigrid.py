"""Cell-centred multigrid on the cells in play, for any cell counts and any ranks.

Transfers are piecewise constant, and the smoother is red-black Gauss-Seidel, or on graded cells
incomplete LU. Cells whose storage outweighs their couplings, dry ones above all, stay out of the
coarser levels.
"""

import math

import numpy as np

from ..arrays import Array
from ..fv.grid import Grid
from ..kernels.aggregation import Aggregation
from ..kernels.stencil import Stencil
from ..petsc import MPI
from .grading import is_graded, thinned

GATHER_BELOW = 2000  # cells: a level this small is cheaper to solve on every rank


class Multigrid:
    """A level, with those below it. `apply` takes `stencil.b` to an approximate `stencil.x`."""

    name = "multigrid V-cycle on the cells in play"

    def __init__(self, grid: Grid, graded: bool | None = None) -> None:
        """Whether the cells are `graded` is for the finest level to say."""
        self.grid, self._graded = grid, is_graded(grid) if graded is None else graded
        coarser = thinned(grid) if self._graded else grid.coarser
        self.stencil = Stencil(grid.counts, grid.outside)
        self._below: Multigrid | None = None
        self._gathered: Gathered | None = None
        self._descend = False
        if grid.comm.size > 1 and (math.prod(grid.cells) < GATHER_BELOW or not coarser):
            self._gathered = Gathered(grid, self.stencil, self._graded)
        elif coarser is not None:
            self._below = Multigrid(coarser, self._graded)
            parents = [grid.parents(a, coarser) for a in range(grid.dim)]
            ratios = [_ratios(grid, coarser, a) for a in range(grid.dim)]
            self._aggregation = Aggregation(self.stencil, self._below.stencil, parents, ratios)
            self._excess = np.zeros(coarser.size)
            self._links = np.zeros((2, grid.dim, coarser.size))

    def set_up(self, excess: Array, lower: Array, upper: Array) -> None:
        """The stencil's runs are already set."""
        self.stencil.set_coefficients(excess, lower, upper)
        self.stencil.prepare()
        if self._gathered is not None:
            self._gathered.set_up(excess, lower, upper)
        elif self._graded:
            self.stencil.factor()
        if self._below is None:
            return
        self.grid.exchange(self.stencil.joined)
        symmetric = lower is upper
        coarse_lower = self._links[0]
        coarse = (self._excess, coarse_lower, coarse_lower if symmetric else self._links[1])
        self._below.stencil.set_coefficients(*coarse)
        self._aggregation.coarsen(symmetric)
        self._descend = self.grid.comm.size > 1 or self._below.stencil.box.count() > 0
        if self._descend:
            self._below.set_up(*coarse)

    def apply(self) -> None:
        stencil, grid = self.stencil, self.grid
        if self._gathered is not None:
            self._gathered.apply()
            return
        sweeps = 1 if self._graded else grid.dim - 1  # measured to be the fastest
        stencil.clear()
        if grid.joined_axes:
            stencil.x[grid.halo[0]] = 0
        for _ in range(sweeps):
            self._smooth(0)
            grid.exchange(stencil.x)
        if self._below is not None and self._descend:
            self._aggregation.restrict()
            self._below.apply()
            self._aggregation.correct()
        for _ in range(sweeps):
            grid.exchange(stencil.x)
            self._smooth(1)

    def _smooth(self, half: int) -> None:
        """On the way down (0) or up (1), so that the cycle is symmetric."""
        if self._graded:
            self.stencil.substitute(half == 0)
        else:
            self.stencil.smooth(half)


def _ratios(fine: Grid, coarse: Grid, axis: int) -> Array:
    """The distance across each coarse face on the fine grid, over that on the coarse."""
    if coarse.periodic[axis] and coarse.cells[axis] == 1:
        return np.zeros(2)  # nothing diffuses from a cell to itself
    across = [grid.widths(axis)[1:] + grid.widths(axis)[:-1] for grid in (fine, coarse)]
    faces = np.flatnonzero(np.diff(fine.parents(axis, coarse), prepend=-1, append=-1))
    return across[0][faces] / across[1]


class Gathered:
    """A small level, copied whole to every rank."""

    def __init__(self, grid: Grid, stencil: Stencil, graded: bool) -> None:
        self._grid, self._stencil = grid, stencil
        shares = [np.array([n]) for n in grid.cells]
        whole = Grid(MPI.COMM_SELF, grid.ends, grid.marks, shares, grid.periodic, grid.curvature)
        whole.stiffness = grid.stiffness
        self._whole = Multigrid(whole, graded)
        self._whole.stencil.box.fill()
        index = whole.inner(np.arange(whole.size))
        blocks = [index[grid.block_of(rank)].ravel() for rank in range(grid.comm.size)]
        self._sizes = np.array([block.size for block in blocks])
        self._targets, self._mine = np.concatenate(blocks), blocks[grid.comm.rank]
        self._cells = grid.inner(np.arange(grid.size)).ravel()

    def _gather(self, columns: Array) -> Array:
        """From one row for each of the rank's cells, to one for each of all cells."""
        result = np.empty((self._targets.size, *columns.shape[1:]))
        self._grid.comm.Allgatherv(columns, (result, self._sizes * columns[0].size))
        return result

    def set_up(self, excess: Array, lower: Array, upper: Array) -> None:
        grid, whole, cells, targets = self._grid, self._whole.grid, self._cells, self._targets
        in_play = np.zeros(grid.size)
        self._stencil.box.unpack(np.ones(cells.size), in_play)
        self._in_play = in_play[cells]
        columns = [np.where(self._in_play, excess[cells], 1e100)]
        for a, stride in enumerate(grid.strides):
            faces = (cells, cells + stride)
            columns += [self._in_play * side[a, face] for side in (lower, upper) for face in faces]
        own, *links = self._gather(np.column_stack(columns)).T
        whole_excess, whole_links = np.zeros(whole.size), np.zeros((2, grid.dim, whole.size))
        whole_excess[targets] = own
        for a, stride in enumerate(whole.strides):
            # Each link is written last by the cell whose unknown it multiplies.
            lower_below, lower_above, upper_below, upper_above = links[4 * a : 4 * a + 4]
            whole_links[0, a, targets], whole_links[1, a, targets + stride] = (
                lower_below,
                upper_above,
            )
            whole_links[0, a, targets + stride], whole_links[1, a, targets] = (
                lower_above,
                upper_below,
            )
        self._whole.set_up(whole_excess, whole_links[0], whole_links[1])

    def apply(self) -> None:
        local, whole = self._stencil, self._whole.stencil
        whole.b[self._targets] = self._gather(local.b[self._cells] * self._in_play)
        self._whole.apply()
        local.x[self._cells] = whole.x[self._mine] * self._in_play
