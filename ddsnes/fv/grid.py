"""A tensor grid, shared out among ranks as a DMDA is."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..parallel import Comm
from ..petsc import MPI, PETSc


class Grid:
    """One level of the hierarchy.

    `marks[a]` are the cell edges along axis a, counted in mean widths of the finest grid's cells,
    and `shares[a]` are the cell counts of the ranks along it. Volumes and areas are divided by
    `unit_volume`, the volume of such a mean cell at the largest radius. The first axis is a
    radius if `curvature` is 1 (a cylinder) or 2 (a sphere).

    Local arrays are flat, with one layer of ghosts and x running fastest.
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
        self.comm, self.ends, self.marks, self.shares = comm, ends, marks, shares
        self.periodic, self.dim, self.curvature = periodic, len(marks), curvature
        self.spacing = (ends[:, 1] - ends[:, 0]) / [m[-1] for m in marks]
        self.unit_volume = float(self.spacing.prod())
        if curvature:
            self.unit_volume *= 2 * curvature * np.pi * float(ends[0, 1]) ** curvature
        self.cells = [len(m) - 1 for m in marks]
        self.ranks = [len(share) for share in shares]
        self.place = np.unravel_index(comm.rank, self.ranks[::-1])[::-1]
        self.block = self.block_of(comm.rank)
        self.shape = tuple(part.stop - part.start for part in self.block)
        self.counts = self.shape[::-1]
        self.ghosted = tuple(n + 2 for n in self.shape)
        self.size = int(np.prod(self.ghosted))
        self.strides = [int(np.prod(self.ghosted[self.dim - a :])) for a in range(self.dim)]
        self.stiffness = np.ones(self.dim)  # a typical diffusion coefficient along each axis
        self.neighbours = {
            (a, end): self._neighbour(a, end) for a in range(self.dim) for end in (0, 1)
        }
        self.joined_axes = [a for a in range(self.dim) if periodic[a] or self.ranks[a] > 1]
        self._inner = (slice(1, -1),) * self.dim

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
        dm = _dmda(comm, cells, periodic)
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

    @cached_property
    def dm(self) -> Any:
        dm = _dmda(self.comm, self.cells, self.periodic, self.shares)
        dm.setUp()
        return dm

    def destroy(self) -> None:
        if "dm" in vars(self):
            self.dm.destroy()
        if vars(self).get("coarser"):
            vars(self)["coarser"].destroy()

    def block_of(self, rank: int) -> tuple[slice, ...]:
        """A rank's part of a whole array shaped ([z,] [y,] x)."""
        place = np.unravel_index(rank, self.ranks[::-1])
        return tuple(
            slice(int(share[:p].sum()), int(share[: p + 1].sum()))
            for share, p in zip(self.shares[::-1], place, strict=True)
        )

    def _neighbour(self, axis: int, end: int) -> int | None:
        place = list(self.place)
        place[axis] += 2 * end - 1
        if not (self.periodic[axis] or 0 <= place[axis] < self.ranks[axis]):
            return None
        return int(np.ravel_multi_index(place[::-1], self.ranks[::-1], mode="wrap"))

    def inner(self, array: Array) -> Array:
        """A view of the rank's own cells, shaped ([z,] [y,] x)."""
        return array.reshape(self.ghosted)[self._inner]

    def along(self, axis: int, values: Array) -> Array:
        """Values on one axis, shaped to broadcast over the others."""
        return values.reshape((-1,) + (1,) * axis)

    def layer(self, axis: int, index: int) -> Array:
        """Flat indices of a layer across an axis: 0 is the lower ghosts, 1 the first cells."""
        flat = np.array(0)
        for a in range(self.dim):
            steps = np.array([index]) if a == axis else np.arange(1, self.counts[a] + 1)
            flat = flat + self.along(a, steps * self.strides[a])
        return flat.ravel().astype(np.intp)

    def indices(self) -> Array:
        """The flat index of each of the rank's own cells, shaped ([z,] [y,] x)."""
        return self.inner(np.arange(self.size))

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

    def product(self, factors: Sequence[Array]) -> Array:
        """A ghosted array that is the product of one factor for each axis."""
        result = np.array(1.0)
        for a, factor in enumerate(factors):
            result = result * self.along(a, factor)
        return result.ravel()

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
    def outside(self) -> Array:
        """True in the ghosts beyond the domain."""
        mask = np.zeros(self.size, bool)
        for (axis, end), rank in self.neighbours.items():
            if rank is None:
                mask[self.layer(axis, end * (self.counts[axis] + 1))] = True
        return mask

    @cached_property
    def halo(self) -> tuple[Array, Array]:
        """The ghosts that mirror real cells, and the place among its own of the cell by each."""
        ghosts, cells = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)]
        for (axis, end), rank in self.neighbours.items():
            if rank is not None:
                ghosts.append(self.layer(axis, end * (self.counts[axis] + 1)))
                index = np.unravel_index(
                    ghosts[-1] + (1 - 2 * end) * self.strides[axis], self.ghosted
                )
                cells.append(np.ravel_multi_index(tuple(i - 1 for i in index), self.shape))
        return np.concatenate(ghosts), np.concatenate(cells)

    def exchange(self, array: Array) -> None:
        """Fill the ghosts in place. The DMDA's own scatter would copy every cell to do so."""
        for axis in self.joined_axes:
            layers = self.layers(array, axis)
            self.swap(axis, (layers[:, 1], layers[:, -2]), (layers[:, 0], layers[:, -1]))

    def layers(self, array: Array, axis: int) -> Array:
        """A view whose second index runs along the axis."""
        return array.reshape(-1, self.counts[axis] + 2, self.strides[axis])

    def swap(self, axis: int, sent: tuple[Array, Array], received: tuple[Array, Array]) -> None:
        """Trade layers with the lower and the upper neighbour along an axis."""
        if self.ranks[axis] == 1:
            received[0][...], received[1][...] = sent[1], sent[0]
            return
        requests, buffers = [], []
        for end in (0, 1):
            if (rank := self.neighbours[axis, end]) is not None:
                outgoing, incoming = sent[end].copy(), np.empty(sent[end].shape, sent[end].dtype)
                buffers.append((end, incoming, outgoing))
                requests.append(self.comm.Irecv(incoming, rank, 1 - end))
                requests.append(self.comm.Isend(outgoing, rank, end))
        MPI.Request.Waitall(requests)
        for end, incoming, _ in buffers:
            received[end][...] = incoming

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
        return (
            np.searchsorted(coarser.marks[axis], starts, "right")
            - 1
            - coarser.block[-1 - axis].start
        )


def _dmda(
    comm: Comm, cells: Sequence[int], periodic: Sequence[bool], shares: list[Array] | None = None
) -> Any:
    dm = PETSc.DMDA().create(
        dim=len(cells),
        sizes=list(cells),
        proc_sizes=[len(share) for share in shares] if shares else None,
        ownership_ranges=[share.tolist() for share in shares] if shares else None,
        boundary_type=["periodic" if wraps else "none" for wraps in periodic],
        stencil_type="star",
        stencil_width=1,
        comm=comm,
        setup=False,
    )
    dm.setInterpolationType(PETSc.DMDA.InterpolationType.Q0)
    return dm
