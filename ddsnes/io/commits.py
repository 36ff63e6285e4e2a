"""The record of a commit, and the bytes of a file as of its last commit.

A record lists the changes to bytes that were committed before. While it is applied, the file's
first byte is BUSY, so that no other HDF5 program reads or changes a half-applied commit.
"""

import io
import os
import struct
import zlib
from collections.abc import Sequence
from typing import Any, BinaryIO

SIGNATURE = b"\x89HDF\r\n\x1a\n"
MAGIC = b"ddsnes-journal-1"
PATCH = struct.Struct("<QQ")  # offset and length, before each patch's bytes
TRAILER = struct.Struct("<QQI16s")  # the record's length, the file's new size, a CRC, the magic

Patch = tuple[int, bytes]
BUSY: Patch = (0, b"!")
DONE: Patch = (0, SIGNATURE[:1])


def encode(patches: Sequence[Patch], size: int) -> bytes:
    record = b"".join(PATCH.pack(offset, len(patch)) + patch for offset, patch in patches)
    return record + TRAILER.pack(len(record), size, zlib.crc32(record), MAGIC)


def pending(file: BinaryIO) -> tuple[list[Patch], int]:
    """The patches that are committed and perhaps not yet applied, and the file's size with them."""

    def read(offset: int, count: int) -> bytes:
        file.seek(offset)
        found = b""
        while len(found) < count and (more := file.read(count - len(found))):
            found += more
        return found

    size = file.seek(0, os.SEEK_END)
    end = size - TRAILER.size
    trailer = read(max(end, 0), TRAILER.size)
    patches, new_size = [], size
    if len(trailer) == TRAILER.size and trailer.endswith(MAGIC):
        length, new_size, checksum, _ = TRAILER.unpack(trailer)
        record = read(end - length, length) if length <= end else b""
        place = 0 if len(record) == length and zlib.crc32(record) == checksum else length
        while place < length:
            offset, count = PATCH.unpack_from(record, place)
            place += PATCH.size + count
            patches.append((offset, record[place - count : place]))
    busy = read(0, len(SIGNATURE)) == BUSY[1] + SIGNATURE[1:]
    # Release 0.1 marks nothing, and its records, which do not end in DONE, always count.
    if patches and (busy or patches[-1] != DONE):
        return patches, new_size
    return [DONE] if busy else [], size


class Committed(io.RawIOBase):
    """Reads an unbuffered file, which it does not own, through its pending record."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._position = file, 0
        self._patches, self._size = pending(file)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: Any) -> int:
        view, start = memoryview(buffer).cast("B"), self._position
        self._file.seek(start)
        done = 0
        while done < len(view) and (count := self._file.readinto(view[done:])):  # type: ignore[attr-defined]
            done += count
        view[done:] = bytes(len(view) - done)
        for offset, patch in self._patches:
            low, high = max(offset, start), min(offset + len(patch), start + len(view))
            if low < high:
                view[low - start : high - start] = patch[low - offset : high - offset]
        self._position += len(view)
        return len(view)
