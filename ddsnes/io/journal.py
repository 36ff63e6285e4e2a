"""A file that changes from one whole state to the next, whenever its writer is killed.

HDF5 writes through this object. Bytes beyond the last commit go straight to the disk, where no
reader looks for them. Changes to committed bytes wait in memory. A commit appends them as one
record with a checksum, applies them, and cuts the record off again. Whoever opens the file and
finds a complete record at its end applies it.
"""

import errno
import fcntl
import io
import os
import struct
import zlib
from pathlib import Path
from typing import Any

MAGIC = b"ddsnes-journal-1"
PATCH = struct.Struct("<QQ")  # offset and length, before each patch's bytes
TRAILER = struct.Struct("<QQI16s")  # the record's length, the file's new size, a CRC, the magic
LOCK = struct.Struct("hhqqi4x")  # Linux's struct flock


def lock(descriptor: int) -> bool:
    """Take the writer's lock, which dies with the process and does not bar HDF5's readers."""
    try:
        if hasattr(fcntl, "F_OFD_SETLK"):  # unlike lockf's, it outlasts a reader in this process
            fcntl.fcntl(descriptor, fcntl.F_OFD_SETLK, LOCK.pack(fcntl.F_WRLCK, 0, 0, 0, 0))
        else:
            fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EAGAIN, errno.EACCES)  # else the file system has no locks
    return True


def is_locked(path: Path) -> bool | None:
    """Whether a job is writing the file, if the system can tell."""
    try:
        with path.open("rb") as file:
            answer = fcntl.fcntl(file, fcntl.F_OFD_GETLK, LOCK.pack(fcntl.F_RDLCK, 0, 0, 0, 0))
    except (AttributeError, OSError):
        return None
    return LOCK.unpack(answer)[0] != fcntl.F_UNLCK


class Journaled(io.RawIOBase):
    """Owns an open descriptor. A pending record shows in reads; `recover` makes it permanent."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor, self._position = descriptor, 0
        self._size = os.fstat(descriptor).st_size
        self._patches: list[tuple[int, bytes]] = []
        self._error: OSError | None = None
        self.scratch: list[tuple[int, int]] = []  # committed ranges whose content is not needed
        self._find_record()
        self._committed = self._size

    def _find_record(self) -> None:
        end = self._size - TRAILER.size
        trailer = os.pread(self._descriptor, TRAILER.size, max(end, 0))
        if end < 0 or not trailer.endswith(MAGIC):
            return
        length, size, checksum, _ = TRAILER.unpack(trailer)
        record = os.pread(self._descriptor, length, end - length) if length <= end else b""
        if zlib.crc32(record) != checksum:
            return
        self._size, place = size, 0
        while place < length:
            offset, count = PATCH.unpack_from(record, place)
            place += PATCH.size + count
            self._patches.append((offset, record[place - count : place]))

    def recover(self) -> None:
        """Finish an interrupted commit, and drop what was written after the last one."""
        head = bytearray(48)
        self.seek(0)
        self.readinto(head)
        if head[8] == 0:  # the version 0 superblock holds the end of HDF5's data
            self._size = struct.unpack_from("<Q", head, 40)[0]
        self._apply(sync=True)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def tell(self) -> int:
        return self._position

    def truncate(self, size: int | None = None) -> int:
        self._size = self._position if size is None else size
        return self._size

    def readinto(self, buffer: Any) -> int:
        view, start = memoryview(buffer).cast("B"), self._position
        found = os.pread(self._descriptor, len(view), start)
        view[:] = found.ljust(len(view), b"\0")
        for offset, patch in self._patches:
            low, high = max(offset, start), min(offset + len(patch), start + len(view))
            if low < high:
                view[low - start : high - start] = patch[low - offset : high - offset]
        self._position += len(view)
        return len(view)

    def write(self, buffer: Any) -> int:
        view, start = memoryview(buffer).cast("B"), self._position
        self._position += len(view)
        self._size = max(self._size, self._position)
        held = min(max(self._committed - start, 0), len(view))
        if any(low <= start and self._position <= high for low, high in self.scratch):
            held = 0
        if self._error is None:
            try:
                self._put(view[held:], start + held)
            except OSError as error:  # HDF5 does not survive a failed write, so `commit` raises it
                self._error = error
        if held := len(view) if self._error and len(view) < 2**14 else held:
            self._patches.append((start, bytes(view[:held])))
        return len(view)

    def _put(self, data: Any, offset: int) -> None:
        while len(data):
            written = os.pwrite(self._descriptor, data, offset)
            data, offset = data[written:], offset + written

    def commit(self, sync: bool) -> None:
        """With `sync`, the new state also outlasts a crash of the machine."""
        if self._error is None and self._patches:
            record = b"".join(PATCH.pack(at, len(patch)) + patch for at, patch in self._patches)
            record += TRAILER.pack(len(record), self._size, zlib.crc32(record), MAGIC)
            try:
                if sync:
                    os.fsync(self._descriptor)
                self._put(record, max(self._size, os.fstat(self._descriptor).st_size))
                if sync:
                    os.fsync(self._descriptor)
            except OSError as error:
                self._error = error
        if self._error is not None:
            os.ftruncate(self._descriptor, self._committed)
            raise self._error
        self._apply(sync)

    def _apply(self, sync: bool) -> None:
        for offset, patch in self._patches:
            self._put(patch, offset)
        if sync:
            os.fsync(self._descriptor)
        os.ftruncate(self._descriptor, self._size)
        self._patches, self._committed, self.scratch = [], self._size, []

    def abandon(self) -> None:
        """Let nothing more reach the disk."""
        self._error = self._error or OSError("the file is closing")

    def close(self) -> None:
        if not self.closed:
            os.close(self._descriptor)
        super().close()
