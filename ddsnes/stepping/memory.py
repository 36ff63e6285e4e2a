"""Refuses a grid that cannot fit, before anything is allocated."""

import math
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..parallel import Comm, together
from ..petsc import MPI, PETSc

BYTES_PER_CELL = 250  # the least that any run needs
LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def require_room(comm: Comm, cells: Sequence[int]) -> None:
    node = comm.Split_type(MPI.COMM_TYPE_SHARED)
    count = math.prod(cells)
    needed = BYTES_PER_CELL * count * node.size / comm.size
    node.Free()
    with together(comm):
        if needed > (room := _memory()):
            raise InputError(
                f"{count:,} cells need at least {needed / 1e9:,.0f} GB of memory on a node that "
                f"has {room / 1e9:,.0f} GB. Use fewer -cells, or more nodes."
            )
        if count > np.iinfo(PETSc.IntType).max:
            raise InputError(f"{count:,} cells need a PETSc with 64-bit indices.")


def _memory() -> int:
    room = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    for name in LIMITS:
        with suppress(OSError, ValueError):
            room = min(room, int(Path(name).read_text()))
    return room
