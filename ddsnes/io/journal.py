"""A file that changes from one whole state to the next, whenever its writer is killed.

HDF5 writes through this object. Bytes beyond the last commit go straight to the disk, where no
reader looks for them. Changes to committed bytes wait in memory. A commit appends them as one
record with a checksum, applies them, and cuts the record off again. Whoever opens the file and
finds a complete record at its end applies it.
"""

import os
import struct
from typing import Any, BinaryIO

from .commits import BUSY, DONE, Committed, encode
from .locks import is_locked

__all__ = ["Disturbed", "Journaled", "is_locked"]

# Places in HDF5's superblock of version 0.
VERSION, OPEN_FLAG, END_OF_DATA = 8, 20, 40
LARGEST_METADATA = 2**14  # bytes; after a failed write, HDF5 may read these back


class Disturbed(OSError):
    """The file is no longer as its last commit left it, so it is not ours to write or to cut."""


class Journaled(Committed):
    """A pending record shows in reads; `recover` makes it permanent."""

    def __init__(self, file: BinaryIO) -> None:
        super().__init__(file)
        self._descriptor, self._committed = file.fileno(), self._size
        self._error: OSError | None = None
        self._left: bytes | None = None  # the superblock on the disk, after the last commit
        self._looked = False
        self.scratch: list[tuple[int, int]] = []  # committed ranges whose content is not needed

    def _superblock(self) -> bytes:
        """Empty unless it has the version that we write."""
        self.seek(0)
        head = self.read(END_OF_DATA + 8)
        return head if head[VERSION] == 0 else b""

    def is_flagged_open(self) -> bool:
        """HDF5 flags a file that it has open for writing, even where it takes no lock."""
        return any(self._superblock()[OPEN_FLAG : OPEN_FLAG + 1])

    def recover(self) -> None:
        """Finish an interrupted commit, and drop what was written after the last one."""
        if head := self._superblock():
            self._size = struct.unpack_from("<Q", head, END_OF_DATA)[0]
        self._apply(sync=bool(self._patches))

    def _look_for_others(self) -> None:
        """Locks do not bar `rm`, nor a program that has them turned off."""
        self._looked = True
        if self._error is not None or self._left is None:
            return
        if os.fstat(self._descriptor).st_nlink == 0:
            self._error = Disturbed("it has been deleted or replaced")
        elif os.pread(self._descriptor, len(self._left), 0) != self._left:
            self._error = Disturbed("another program has opened it for writing, without a lock")

    def truncate(self, size: int | None = None) -> int:
        self._size = self._position if size is None else size
        return self._size

    def write(self, buffer: Any) -> int:
        view, start = memoryview(buffer).cast("B"), self._position
        if start == 0 and len(view) > END_OF_DATA and view[VERSION] == 0:
            view = memoryview(bytearray(view))
            view[OPEN_FLAG] = 0  # so that the flag always means another program
        self._position += len(view)
        self._size = max(self._size, self._position)
        held = min(max(self._committed - start, 0), len(view))
        if held and any(low <= start and self._position <= high for low, high in self.scratch):
            held = 0
        if not self._looked:
            self._look_for_others()
        if self._error is None:
            try:
                self._put(start + held, view[held:])
            except OSError as error:  # HDF5 does not survive a failed write, so `commit` raises it
                self._error = error
        if held := len(view) if self._error and len(view) < LARGEST_METADATA else held:
            first = int(start == 0)  # the file's first byte is the commit's mark
            self._patches.append((start + first, bytes(view[first:held])))
        return len(view)

    def _put(self, offset: int, data: Any) -> None:
        while len(data):
            written = os.pwrite(self._descriptor, data, offset)
            data, offset = data[written:], offset + written

    def commit(self, sync: bool) -> None:
        """With `sync`, the new state also outlasts a crash of the machine."""
        self._look_for_others()
        if self._error is None and self._patches:
            self._patches.append(DONE)
            try:
                if sync:
                    os.fsync(self._descriptor)
                end = max(self._size, os.fstat(self._descriptor).st_size)
                self._put(end, encode(self._patches, self._size))
                self._put(*BUSY)
            except OSError as error:
                self._error = error
        if self._error is not None:
            if not isinstance(self._error, Disturbed):
                os.ftruncate(self._descriptor, self._committed)
            raise self._error
        if sync:
            os.fsync(self._descriptor)
        self._apply(sync)

    def _apply(self, sync: bool) -> None:
        for patch in self._patches:
            if patch != DONE:
                self._put(*patch)
        if self._patches:
            if sync:
                os.fsync(self._descriptor)
            self._put(*DONE)
        os.ftruncate(self._descriptor, self._size)
        self._patches, self._committed, self.scratch = [], self._size, []
        self._left, self._looked = os.pread(self._descriptor, END_OF_DATA + 8, 0), False

    def abandon(self) -> None:
        """Let nothing more reach the disk."""
        self._error = self._error or OSError("the file is closing")
