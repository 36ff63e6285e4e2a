"""A box of cells, shared out among ranks as a DMDA is."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array
from ..parallel import Comm
from ..petsc import MPI, PETSc


class Partition:
    """`shares[a]` are the cell counts of the ranks along axis a.

    Local arrays are flat, with one layer of ghosts and x running fastest.
    """

    def __init__(self, comm: Comm, shares: list[Array], periodic: Sequence[bool]) -> None:
        self.comm, self.shares, self.periodic, self.dim = comm, shares, periodic, len(shares)
        self.cells = [int(share.sum()) for share in shares]
        self.ranks = [len(share) for share in shares]
        self.place = np.unravel_index(comm.rank, self.ranks[::-1])[::-1]
        self.block = self.block_of(comm.rank)
        self.shape = tuple(part.stop - part.start for part in self.block)
        self.counts = self.shape[::-1]
        self.ghosted = tuple(n + 2 for n in self.shape)
        self.size = int(np.prod(self.ghosted))
        self.strides = [int(np.prod(self.ghosted[self.dim - a :])) for a in range(self.dim)]
        self.neighbours = {
            (a, end): self._neighbour(a, end) for a in range(self.dim) for end in (0, 1)
        }
        self.joined_axes = [a for a in range(self.dim) if periodic[a] or self.ranks[a] > 1]
        self._inner = (slice(1, -1),) * self.dim

    @cached_property
    def dm(self) -> Any:
        dm = dmda(self.comm, self.cells, self.periodic, self.shares)
        dm.setUp()
        return dm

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

    def product(self, factors: Sequence[Array]) -> Array:
        """A ghosted array that is the product of one factor for each axis."""
        result = np.array(1.0)
        for a, factor in enumerate(factors):
            result = result * self.along(a, factor)
        return result.ravel()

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


def dmda(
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
