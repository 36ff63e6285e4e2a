"""Who may write a result: one job, and no other program while it does.

HDF5 takes a `flock`, shared to read and exclusive to write, and on NFS that is an `fcntl` lock of
the whole file. So a job takes only shared locks on its result, which bar HDF5's writers and not
its readers. Jobs bar each other with an exclusive lock on a file beside it, `.NAME.lock`.
"""

import errno
import os
import struct
import sys
from contextlib import suppress
from pathlib import Path

if sys.platform != "win32":
    import fcntl

# Linux's locks of an open file. Unlike a process's, they outlast a reader in the same process, and
# one can ask about them without taking them.
CAN_ASK = sys.platform == "linux"
FLOCK = struct.Struct("hhqqi4x")  # type, whence, start, length and process
# A job's shared lock on this byte, far beyond the data, follows the file through a renaming.
JOB_BYTE = 2**62


class Taken(Exception):
    """Another holds the lock."""


def _take(descriptor: int, exclusive: bool, start: int = 0, whole: bool = False) -> bool:
    """Whether the file system has locks. `whole` asks for HDF5's kind."""
    try:
        if CAN_ASK and not whole:
            kind = fcntl.F_WRLCK if exclusive else fcntl.F_RDLCK
            fcntl.fcntl(descriptor, fcntl.F_OFD_SETLK, FLOCK.pack(kind, 0, start, 1, 0))
        else:
            fcntl.flock(descriptor, (fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH) | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES):
            raise Taken from None
        return False
    return True


def _obstacle(descriptor: int, start: int) -> tuple[int, int]:
    """The type and the start of another's lock on this byte."""
    question = FLOCK.pack(fcntl.F_WRLCK, 0, start, 1, 0)
    kind, _, first, *_ = FLOCK.unpack(fcntl.fcntl(descriptor, fcntl.F_OFD_GETLK, question))
    return kind, first


def _lock_file(path: Path) -> Path:
    return path.with_name(f".{path.name}.lock")


def mark_as_ours(descriptor: int) -> bool:
    """Show other jobs that we write this open file. Returns whether locks work."""
    if not CAN_ASK:
        return True
    if not _take(descriptor, exclusive=False, start=JOB_BYTE):
        return False
    if _obstacle(descriptor, JOB_BYTE) == (fcntl.F_RDLCK, JOB_BYTE):
        raise Taken
    return True


def bar_hdf5_writers(descriptor: int) -> bool:
    """Returns whether locks work."""
    return _take(descriptor, exclusive=False, whole=True)


class NameLock:
    """The right to write the result of this name. It dies with the process."""

    def __init__(self, path: Path) -> None:
        self._path, self._descriptor = _lock_file(path), None
        self.works = True
        while self._descriptor is None:
            try:
                descriptor = os.open(self._path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o666)
            except PermissionError:  # the result may be ours in another's folder
                return
            try:
                self.works = _take(descriptor, exclusive=True)
            except Taken:
                os.close(descriptor)
                raise
            if is_named(descriptor, self._path):
                self._descriptor = descriptor
            else:  # its holder has just ended, and removed it
                os.close(descriptor)

    def release(self) -> None:
        if self._descriptor is not None:
            with suppress(OSError):  # what is left does no harm, as after a kill
                self._path.unlink()
            os.close(self._descriptor)
            self._descriptor = None


def is_named(descriptor: int, path: Path) -> bool:
    """Whether the open file is still the one of this name."""
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False


def is_locked(path: Path) -> bool | None:
    """Whether a job is writing the file, if the system can tell."""
    if not CAN_ASK:
        return None
    try:
        with path.open("rb") as file:
            kind, start = _obstacle(file.fileno(), JOB_BYTE)
        if kind == fcntl.F_WRLCK or (kind, start) == (fcntl.F_RDLCK, JOB_BYTE):
            return True  # release 0.1 locks the whole file for writing
        with _lock_file(path.resolve()).open("rb") as file:  # a reader's lock may hide the job's
            return _obstacle(file.fileno(), 0)[0] != fcntl.F_UNLCK
    except FileNotFoundError:
        return False
    except OSError:
        return None
