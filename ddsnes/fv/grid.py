"""A tensor grid: its cells' places and sizes, and the grids that are coarser."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..parallel import Comm
from ..petsc import PETSc
from .partition import Partition, dmda


class Grid(Partition):
    """One level of the hierarchy.

    `marks[a]` are the cell edges along axis a, counted in mean widths of the finest grid's cells.
    Volumes and areas are divided by `unit_volume`, the volume of such a mean cell at the largest
    radius. The first axis is a radius if `curvature` is 1 (a cylinder) or 2 (a sphere).
    """

    def __init__(
        self,
        comm: Comm,
        ends: Array,
        marks: list[Array],
        shares: list[Array],
        periodic: Sequence[bool],
        curvature: int = 0,
    ) -> None:
        super().__init__(comm, shares, periodic)
        self.ends, self.marks, self.curvature = ends, marks, curvature
        self.spacing = (ends[:, 1] - ends[:, 0]) / [m[-1] for m in marks]
        self.unit_volume = float(self.spacing.prod())
        if curvature:
            self.unit_volume *= 2 * curvature * np.pi * float(ends[0, 1]) ** curvature
        self.stiffness = np.ones(self.dim)  # a typical diffusion coefficient along each axis

    @classmethod
    def finest(
        cls,
        comm: Comm,
        ends: Array,
        cells: Sequence[int],
        periodic: Sequence[bool],
        edges: Sequence[Array | None] = (),
        curvature: int = 0,
    ) -> "Grid":
        """PETSc shares it out, and its -da_* options apply. An axis without `edges` is even."""
        dm = dmda(comm, cells, periodic)
        try:
            dm.setFromOptions()
            dm.setSizes(dm.getSizes())  # in 3.18, -da_refine also doubles axes that are not there
            dm.setUp()
        except PETSc.Error:
            dm.destroy()
            raise InputError(
                f"{'x'.join(map(str, cells))} cells cannot be shared among {comm.size} ranks. "
                "Use fewer ranks or more cells, and check any -da_* options."
            ) from None
        marks = [np.arange(n + 1.0) for n in dm.getSizes()]
        for axis, line in enumerate(edges):
            if line is not None:
                marks[axis] = (line - line[0]) / (line[-1] - line[0]) * cells[axis]
        shares = [np.array(share) for share in dm.getOwnershipRanges()]
        grid = cls(comm, ends, marks, shares, periodic, curvature)
        vars(grid)["dm"] = dm
        return grid

    def destroy(self) -> None:
        if "dm" in vars(self):
            self.dm.destroy()
        if vars(self).get("coarser"):
            vars(self)["coarser"].destroy()

    def _local(self, axis: int, values: Array) -> Array:
        """From a value for each cell along an axis, to the rank's and its ghosts'; 0 outside."""
        before, after = (values[-1], values[0]) if self.periodic[axis] else (0.0, 0.0)
        part = self.block[-1 - axis]
        return np.concatenate(([before], values, [after]))[part.start : part.stop + 2]

    def widths(self, axis: int) -> Array:
        """Of the rank's cells and its ghosts, in the unit of `marks`. Ghosts outside have none."""
        return self._local(axis, np.diff(self.marks[axis]))

    def measures(self, axis: int) -> Array:
        """The widths, with those along a radius weighted by the mean girth of their cells."""
        if axis or not self.curvature:
            return self.widths(axis)
        radii = self.edges(0) / self.ends[0, 1]
        low, high = radii[:-1], radii[1:]
        girth = (low + high) / 2 if self.curvature == 1 else (low**2 + low * high + high**2) / 3
        return self.widths(0) * self._local(0, girth)

    def edges(self, axis: int) -> Array:
        """Of all cells along an axis."""
        edges = self.ends[axis, 0] + self.marks[axis] * self.spacing[axis]
        edges[-1] = self.ends[axis, 1]
        return edges

    def own_edges(self) -> list[Array]:
        """Of the rank's cells, along each axis."""
        parts = enumerate(self.block[::-1])
        return [self.edges(a)[part.start : part.stop + 1] for a, part in parts]

    def centres(self, axis: int) -> Array:
        """Of all cells along an axis: the midpoints between their edges."""
        marks = self.marks[axis]
        return self.ends[axis, 0] + 0.5 * (marks[:-1] + marks[1:]) * self.spacing[axis]

    def positions(self, flat: Array, axis: int, end: int) -> Array:
        """The centres of the faces at one `end` along an axis, of cells by their flat indices."""
        x = np.empty((self.dim, flat.size))
        for a, index in enumerate(np.unravel_index(flat, self.ghosted)[::-1]):
            place = (index - 1 + self.block[-1 - a].start) % self.cells[a]
            x[a] = self.edges(a)[place + end] if a == axis else self.centres(a)[place]
        x.flags.writeable = False
        return x

    def points(self) -> Array:
        """Centres of the rank's cells."""
        lines = [self.centres(a)[self.block[-1 - a]] for a in range(self.dim)]
        x = np.empty((self.dim, *(len(line) for line in lines[::-1])))
        for a, line in enumerate(lines):
            x[a] = self.along(a, line)
        x.flags.writeable = False
        return x

    def area(self, axis: int) -> Array:
        """Of the face below each cell along an axis."""
        factors = [self.measures(a) for a in range(self.dim)]
        factors[axis] = np.full(self.counts[axis] + 2, 1 / self.spacing[axis])
        if self.curvature and axis == 0:
            radii = self.edges(0)[self.block[-1].start : self.block[-1].stop + 1]
            factors[0][1:] *= (radii / self.ends[0, 1]) ** self.curvature
        return self.product(factors)

    def half_widths(self, axis: int) -> Array:
        """The distance from each cell's centre to its faces along an axis."""
        factors = [np.ones(n + 2) for n in self.counts]
        factors[axis] = self.widths(axis) * self.spacing[axis] / 2
        return self.product(factors)

    @cached_property
    def coarser(self) -> "Grid | None":
        """Pairs of cells merged along the strongly coupled axes; an odd last cell joins its pair.

        Each rank merges its own cells, so that transfers between levels need no messages.
        """
        widths = np.array([m[-1] for m in self.marks]) / self.cells * self.spacing
        strength = np.where(np.array(self.cells) > 1, self.stiffness / widths**2, 0)
        strong = [a for a in range(self.dim) if strength[a] > strength.max() / 2.5]
        if not strong or any(self.shares[a].max() == 1 for a in strong):
            return None
        return self.merged([np.full(n, a in strong) for a, n in enumerate(self.cells)])

    def merged(self, willing: Sequence[Array]) -> "Grid":
        """The grid on which each pair of `willing` cells along an axis is one cell."""
        marks, shares = [], []
        for own_marks, own_shares, merges in zip(self.marks, self.shares, willing, strict=True):
            starts = np.cumsum(own_shares) - own_shares
            place = np.arange(len(merges)) - np.repeat(starts, own_shares)
            is_last = place == np.repeat(own_shares, own_shares) - 1
            joins = (place > 0) & ((place % 2 == 1) | is_last) & merges & np.roll(merges, 1)
            marks.append(own_marks[np.append(~joins, True)])
            shares.append(np.add.reduceat(~joins, starts, dtype=int))
        grid = Grid(self.comm, self.ends, marks, shares, self.periodic, self.curvature)
        grid.stiffness = self.stiffness
        return grid

    def parents(self, axis: int, coarser: "Grid | None" = None) -> Array:
        """For each of the rank's cells along an axis, its index on a coarser grid."""
        coarser = coarser or self.coarser
        assert coarser is not None
        starts = self.marks[axis][self.block[-1 - axis]]
        first = coarser.block[-1 - axis].start
        return np.searchsorted(coarser.marks[axis], starts, "right") - 1 - first
