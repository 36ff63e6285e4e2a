"""Reads a result that a job may be changing, with no lock and no help from the job.

A reading notes the small blocks that HDF5 asked for, which include all that leads to the data.
If a second look through the last commit finds them the same, the reading is that commit's.
The data itself needs no second look, since a job only adds to it.
"""

import io
import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

import h5py
import numpy as np

from ..errors import InputError
from .commits import SIGNATURE, Committed

FORMAT_VERSION = 1
SMALL = 2**13  # bytes; twice HDF5's largest header or index node in a result
PATIENCE = 60.0  # seconds of readings that are all torn
QUICK_TRIES = 3  # before a reading is taken to be longer than the time between commits


def open_result(stream: Any, path: Path | str, mode: str = "r", **settings: Any) -> h5py.File:
    """Open a result, or say why the file is none that this release can read."""
    stream.seek(0)
    head = stream.read(len(SIGNATURE))
    if head != SIGNATURE:
        cause = "it is empty" if not stream.seek(0, os.SEEK_END) else "it is no HDF5 file"
        raise InputError(f"{path} is not a ddsnes result: {cause}.")
    try:
        file = h5py.File(stream, mode, **settings)
    except OSError as error:
        state = "truncated" if "truncated" in str(error) else "truncated or damaged"
        raise InputError(f"{path} is {state}: HDF5 cannot open it. Was it copied whole?") from None
    try:
        version = file.attrs.get("format_version")
        known = hasattr(version, "__index__") and "status" in file.attrs
        if known and version > FORMAT_VERSION:
            raise InputError(
                f"{path} has the newer format {version}; this ddsnes reads format "
                f"{FORMAT_VERSION}. Upgrade it."
            )
        if not known or not all(name in file for name in ("t", "steps", "checkpoint")):
            raise InputError(f"{path} is an HDF5 file, but not a ddsnes result.")
    except Exception:
        file.close()
        raise
    return file


class Torn(Exception):
    """A commit came in the middle of a reading."""


class _Noted(Committed):
    def __init__(self, file: BinaryIO) -> None:
        super().__init__(file)
        self._blocks: list[tuple[int, bytes]] = []

    def readinto(self, buffer: Any) -> int:
        start, count = self.tell(), super().readinto(buffer)
        if count <= SMALL:
            self._blocks.append((start, bytes(buffer)))
        return count

    def still_holds(self, failed: bool) -> bool:
        """A failure also counts as torn if the file's end has moved, since HDF5 checks that."""
        now = Committed(self._file)
        if failed and now.seek(0, os.SEEK_END) != self._size:
            return False
        return all(
            now.seek(start) == start and now.read(len(block)) == block
            for start, block in self._blocks
        )


@dataclass
class Source:
    """Where a result is: in the file at `path`, or else in `image`."""

    path: Path
    image: bytes = field(default=b"", repr=False)

    def __post_init__(self) -> None:
        self.place = self.path.absolute()  # the program may change its folder
        self._created: str | None = None

    def _warn_if_replaced(self, created: str) -> None:
        before, self._created = self._created, created
        if before not in (None, created):
            warnings.warn(
                f"another run has replaced {self.path}, and this Result now reads that one. Give "
                "each run its own output.",
                stacklevel=2,
            )

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        try:
            if not self.image and self.place.is_dir():
                raise IsADirectoryError(0, "it is a folder")
            raw = io.BytesIO(self.image) if self.image else self.place.open("rb", buffering=0)
        except OSError as error:
            raise InputError(f"cannot read {self.path}: {error.strerror}.") from None
        with raw:
            yield raw

    def _once(self, raw: BinaryIO, take: Callable[[h5py.File], Any]) -> Any:
        stream = _Noted(raw)
        try:
            with open_result(stream, self.path) as file:
                found, created = take(file), file.attrs.get("created", "")
        except Exception as error:
            if not stream.still_holds(failed=True):
                raise Torn from None
            if isinstance(error, OSError | RuntimeError):
                raise InputError(f"{self.path} is damaged: {error}") from None
            raise
        if not stream.still_holds(failed=False):
            raise Torn
        self._warn_if_replaced(created)
        return found

    def _insist(self, attempt: Callable[[], Any]) -> Any:
        deadline = time.monotonic() + PATIENCE
        while True:
            try:
                return attempt()
            except Torn:
                if time.monotonic() > deadline:
                    raise InputError(
                        f"{self.path} changes faster than it can be read. Try when its job ends."
                    ) from None
                time.sleep(0.001)

    def read(self, take: Callable[[h5py.File], Any]) -> Any:
        """What `take` finds in one committed state of the file."""
        with self._opened() as raw:
            return self._insist(lambda: self._once(raw, take))

    def part(self, find: Callable[[h5py.File], h5py.Dataset], index: tuple[Any, ...]) -> Any:
        """`find(file)[index]`, as of one commit, however long that takes to read."""

        def whole(file: h5py.File) -> Any:
            file["t"][-1:]  # noted, since a restart may put a new last state in the old one's place
            return find(file)[index]

        def attempt() -> Any:
            for _ in range(QUICK_TRIES):
                with suppress(Torn):
                    return self._once(raw, whole)
            return self._in_pieces(raw, find, index)

        with self._opened() as raw:
            return self._insist(attempt)

    def _in_pieces(
        self, raw: BinaryIO, find: Callable[[h5py.File], h5py.Dataset], index: tuple[Any, ...]
    ) -> Any:
        """The rows that a growing dataset has now, in pieces that fit between commits."""

        def survey(file: h5py.File) -> Any:
            dataset, t = find(file), file["t"]
            return dataset.shape, dataset.maxshape[:1] == (None,), len(t), t[-1:]

        shape, grows, states, last = self._insist(lambda: self._once(raw, survey))
        first, *rest = index or (slice(None),)
        if first is Ellipsis:
            first, rest = (
                (slice(None), [..., *rest]) if len(rest) < len(shape) else (rest[0], rest[1:])
            )
        if not grows or np.ndim(rows := np.arange(shape[0])[first]) == 0 or not len(rows):
            raise Torn
        pieces, count = [], len(rows)

        def piece(file: h5py.File) -> Any:
            if not np.array_equal(file["t"][states - 1 : states], last):
                return None  # a restart has taken out a provisional state
            low, high = rows[0], rows[:count][-1] + 1
            together = high - low == len(rows[:count])
            return find(file)[(slice(low, high) if together else rows[:count], *rest)]

        def next_piece() -> Any:
            nonlocal count
            try:
                return self._once(raw, piece)
            except Torn:
                count = (count + 1) // 2
                raise

        while len(rows):
            pieces.append(self._insist(next_piece))
            if pieces[-1] is None:
                raise Torn
            rows, count = rows[count:], 2 * count
        return np.concatenate(pieces)
