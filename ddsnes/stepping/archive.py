"""A result file as all ranks see it. Rank 0 holds the file, and fields pass in slabs."""

import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..fv.grid import Grid
from ..io import runs
from ..io.inputs import Inputs, record, require_same
from ..io.journal import Disturbed
from ..io.layout import CHUNKS
from ..io.result import Result, from_image
from ..io.store import Store
from ..parallel import Comm, together
from ..petsc import event

WRITE = event("Output")
PIECE = 2**26  # bytes in one message; MPI counts them with 32 bits


class Archive:
    """Every method is collective. A checkpoint is some numbers and some fields, of which s is
    the last stored state's where it can be."""

    def __init__(self, grid: Grid, name: str, open_store: Callable[[], Store]) -> None:
        self._grid, self._comm, self._name = grid, grid.comm, name
        self._store: Store | None = None
        self._slot = 0
        self._arrays: list[str] | None = None
        self._status: str | None = None
        self._deferred: Exception | None = None
        self._kept = ""
        self._options: str | None = None  # until they have given a step
        self._was_finished = False
        with self._guarded():
            if self._comm.rank == 0:
                self._store = open_store()
                self._options = self._store.file.attrs["options"]

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        self.works = False
        with together(self._comm):
            try:
                yield
                if self._deferred is not None:
                    raise self._deferred
            except OSError as error:
                cause, kept = error.strerror or error, self._kept * (type(error) is not Disturbed)
                raise InputError(f"cannot write {self._name}: {cause}.{kept}") from None
        self.works = True

    def _at_root(self, action: Callable[..., Any], *arguments: Any) -> Any:
        """Act on rank 0. A failure waits until the other ranks have sent all their slabs."""
        if self._store is not None and self._deferred is None:
            try:
                return action(*arguments)
            except Exception as error:
                self._deferred = error
        return None

    def _slabs(self) -> Iterator[tuple[int, tuple[slice, ...], slice]]:
        """Whose slab it is, its place in the grid, and its rows in that rank's block."""
        height = CHUNKS[self._grid.dim][0]
        for rank in range(self._comm.size) if self._comm.rank == 0 else [self._comm.rank]:
            rows, *rest = self._grid.block_of(rank)
            for start in range(rows.start - rows.start % height, rows.stop, height):
                low, high = max(start, rows.start), min(start + height, rows.stop)
                yield rank, (slice(low, high), *rest), slice(low - rows.start, high - rows.start)

    def _put(self, values: Array, write: Callable[[tuple[slice, ...], Array], None]) -> None:
        for rank, place, rows in self._slabs():
            if self._comm.rank != 0:
                self._comm.Send(np.ascontiguousarray(values[rows]), 0, tag=2)
                continue
            slab = values[rows] if rank == 0 else np.empty([p.stop - p.start for p in place])
            if rank != 0:
                self._comm.Recv(slab, rank, tag=2)
            self._at_root(write, place, slab)

    def _get(self, name: str, *row: int) -> Array:
        store, values = self._store, np.empty(self._grid.shape)
        for rank, place, rows in self._slabs():
            if store is None:
                self._comm.Recv(values[rows], 0, tag=2)
                continue
            slab = np.zeros([p.stop - p.start for p in place])
            self._at_root(lambda out, at: store[name].read_direct(out, at), slab, (*row, *place))
            if rank == 0:
                values[rows] = slab
            else:
                self._comm.Send(slab, rank, tag=2)
        return values

    def _put_state(self, name: str, values: Array) -> None:
        def write(place: tuple[slice, ...], slab: Array) -> None:
            assert self._store is not None
            # What is never written reads as 0, so dry ground costs neither time nor space.
            wet = np.flatnonzero(slab.any(axis=tuple(range(slab.ndim - 1))))
            if wet.size:
                dataset, start = self._store[name], place[-1].start
                columns = slice(start + wet[0], start + wet[-1] + 1)
                dataset[(len(dataset) - 1, *place[:-1], columns)] = slab[..., wet[0] : wet[-1] + 1]

        self._put(values, write)

    def _put_slot(self, name: str, values: Array) -> None:
        store: Any = self._store
        slot = self._at_root(lambda: store.slot(name, tuple(self._grid.cells[::-1])))
        self._put(values, lambda place, slab: slot.__setitem__(place, slab))

    def commit(
        self,
        status: str,
        rows: Mapping[str, Sequence[Any]],
        numbers: Mapping[str, float],
        arrays: Mapping[str, Array],
        state: Mapping[str, Array] | None = None,
        provisional: bool = False,
    ) -> None:
        """Add table rows and perhaps a state, and replace the checkpoint, all at once.

        A restart takes a `provisional` state out again, so that stopping leaves no trace.
        """
        WRITE.begin()
        store: Any = self._store
        self._slot = 1 - self._slot
        s_is_stored = state is not None and "s" in state and not provisional
        if state is not None:
            self._at_root(lambda: store.set_times(len(store["t"]) + 1, numbers["t"]))
            for name, values in state.items():
                self._put_state(name, values)
        for name, values in arrays.items():
            if not (name == "s" and s_is_stored):
                self._put_slot(f"{name}{self._slot}", values)
        own = {"slot": self._slot, "s_is_stored": s_is_stored, "provisional": provisional}
        with self._guarded():
            if store is not None and self._deferred is None:
                self._note_options(store, len(rows.get("steps/t", ())), status)
                store.add_rows(rows)
                if list(arrays) != self._arrays:
                    self._arrays = list(arrays)
                    store.file["checkpoint"].attrs["arrays"] = " ".join(arrays)
                store.set_numbers({**numbers, **own})
                if status != self._status:
                    store.file.attrs["status"] = self._status = status
                store.commit(last=status != "running")
        self._kept = f" It keeps the run up to t = {numbers['t']:g}, and -restart continues it."
        WRITE.end()

    def _note_options(self, store: Store, new_steps: int, status: str) -> None:
        """Options enter the record with their first steps, or if they end the run where it is."""
        if self._options is None:
            return
        if new_steps or (status == "finished" and not self._was_finished):
            store.file.attrs["options"] = self._options
        if new_steps:
            runs.add(store.file, len(store.file["steps/t"]) + 1, self._comm.size, self._options)
            self._options = None

    def restore(
        self, wanted: Sequence[str] | None = None
    ) -> tuple[dict[str, float], dict[str, Array]]:
        """The checkpoint's numbers, and the fields that it holds: all, or the wanted ones."""
        store: Any = self._store
        with self._guarded():
            numbers = store and store.numbers()
            present = store and store.array_names()
            shape = store and store[next(iter(store.file["VTKHDF/CellData"]))].shape[1:]
            if store and list(shape[::-1]) != self._grid.cells:
                raise InputError(f"{self._name} has {shape[::-1]} cells, not {self._grid.cells}.")
        numbers, present = self._comm.bcast((numbers, present))
        self._slot = int(numbers["slot"])
        arrays = {}
        for name in present if wanted is None else [n for n in wanted if n in present]:
            if name == "s" and numbers["s_is_stored"]:
                arrays[name] = self._get("s", self._at_root(lambda: len(store["t"]) - 1))
            else:
                arrays[name] = self._get(f"checkpoint/{name}{self._slot}")
        with self._guarded():
            pass
        return numbers, arrays

    def note_inputs(self, inputs: Inputs, same_until: float | None = None) -> None:
        """They enter the next commit, if they agree with the file's up to the time `same_until`."""
        with self._guarded():
            if self._store is not None:
                if same_until is not None:
                    require_same(self._store.file, inputs, same_until, self._name)
                record(self._store.file, inputs)

    def carry_on(self, options: str) -> None:
        """After `restore`: note the new options, and take out a provisional state."""
        store = self._store
        with self._guarded():
            if store is not None:
                numbers = store.numbers()
                store.set_times(len(store["t"]) - int(numbers["provisional"]))
                store.set_numbers(numbers | {"provisional": 0})
                runs.require_table(store.file)
                self._options = options
                self._was_finished = store.file.attrs["status"] == "finished"
                store.file.attrs["status"] = "running"
                store.commit()
                store.reopen()

    def close(self) -> bytes:
        """Not collective. Returns the content of a file in memory, on rank 0."""
        store, self._store = self._store, None
        return b"" if store is None else store.close()


def shared_result(comm: Comm, name: str | None, image: bytes) -> Result:
    """Collective, after `close`. The file `name`, or else rank 0's `image`, on every rank."""
    size = comm.bcast(len(image))  # which also waits until the file is closed
    if name:
        return Result(name)
    received = io.BytesIO()
    for start in range(0, size if comm.size > 1 else 0, PIECE):
        piece = comm.bcast(image[start : start + PIECE])
        if comm.rank:
            received.write(piece)
    return from_image(received.getvalue() if comm.rank else image)
