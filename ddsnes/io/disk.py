"""A result's place on the disk: its locks, its draft, and when it is forced out."""

import errno
import os
import shlex
import shutil
import time
import warnings
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError
from .journal import Journaled
from .locks import NameLock, Taken, bar_hdf5_writers, is_named, mark_as_ours
from .source import open_result

# Commits that come faster are not each forced to the disk. After this many seconds the kernel has
# written most of them on its own, so the wait is short.
SYNC_INTERVAL = 30.0


class Disk:
    """Holds the file `name` as its only writer. A new file gets that name at its first commit."""

    stream: Journaled

    def __init__(self, name: str, restart: bool, overwrite: bool = False) -> None:
        self._name, self._path = name, Path(name).resolve()
        self._draft: Path | None = None
        self._synced, self._unsynced, self._renamed = time.monotonic(), False, False
        if self._path.exists() and not self._path.is_file():
            raise InputError(f"the output {name} is not a regular file.")
        with ExitStack() as self._held:
            try:
                lock = NameLock(self._path)
                self._held.callback(lock.release)
                self._locks_work = lock.works
                self._resume() if restart else self._begin(overwrite)
            except Taken:
                raise InputError(
                    f"another job is writing {name}, or a program has it open for writing. "
                    "Wait for it, close it, or choose another file."
                ) from None
            self._held = self._held.pop_all()
        if not self._locks_work:
            warnings.warn(
                f"the file system of {name} has no locks, so nothing keeps a second job from "
                "writing it too. On Lustre, locks need the mount option flock.",
                stacklevel=2,
            )

    def _claim(self, path: Path, flags: int = 0) -> BinaryIO:
        descriptor = os.open(path, os.O_RDWR | flags, 0o666)
        file = self._held.enter_context(os.fdopen(descriptor, "r+b", buffering=0))
        self._locks_work &= mark_as_ours(descriptor)
        if not is_named(descriptor, path):
            raise Taken
        return file

    def _open_draft(self) -> None:
        draft = self._path.with_name(f".{self._path.name}.draft")
        self._file = self._claim(draft, os.O_CREAT | os.O_NOFOLLOW)
        self._locks_work &= bar_hdf5_writers(self._file.fileno())
        self._draft = draft
        self._held.callback(self._drop_draft)
        self._file.truncate(0)

    def _drop_draft(self) -> None:
        if self._draft is not None:
            self._draft.unlink(missing_ok=True)

    def _begin(self, overwrite: bool) -> None:
        if self._path.exists():
            if not overwrite:
                raise InputError(
                    f"the output {self._name} exists. Give -overwrite to replace it, "
                    f"or -restart {shlex.quote(self._name)} to continue it."
                )
            self._claim(self._path)
        self._open_draft()
        self.stream = Journaled(self._file)

    def _resume(self) -> None:
        self._file = self._claim(self._path)
        try:
            self._locks_work &= bar_hdf5_writers(self._file.fileno())
        except Taken:
            raise InputError(
                f"another program has {self._name} open for writing. Close it there first; "
                'h5py.File(name, "r") and ddsnes.Result may stay open.'
            ) from None
        self.stream = Journaled(self._file)
        with open_result(self.stream, self._name) as file:
            is_old = "runs" not in file  # release 0.1 left it set after a restart
        if self.stream.is_flagged_open() and not is_old:
            self._move_to_a_copy()
        self.stream.recover()

    def _move_to_a_copy(self) -> None:
        """A program without a lock would cut the file back to its old end when it closes it."""
        warnings.warn(
            f"another program opened {self._name} for writing and has not closed it. The run goes "
            "on in a copy of the same name, which that program's changes no longer reach.",
            stacklevel=2,
        )
        old = self._file
        self._open_draft()
        old.seek(0)
        with os.fdopen(self._file.fileno(), "wb", closefd=False) as copy:
            shutil.copyfileobj(old, copy)
        os.fchmod(self._file.fileno(), os.fstat(old.fileno()).st_mode)
        os.fsync(self._file.fileno())
        self.stream = Journaled(self._file)

    def commit(self, last: bool = False) -> None:
        """The `last` commit of a run has reached the disk, under its name, when this returns."""
        sync = last or time.monotonic() - self._synced > SYNC_INTERVAL
        self.stream.commit(sync)
        self._unsynced = True
        if self._draft is not None:
            self._draft.replace(self._path)
            self._draft, self._renamed = None, True
        if sync:
            self._sync()

    def _sync(self) -> None:
        os.fsync(self._file.fileno())
        if self._renamed:
            _sync_folder(self._path.parent)
        self._synced, self._unsynced, self._renamed = time.monotonic(), False, False

    def close(self) -> None:
        with self._held:
            if self._unsynced:
                with suppress(OSError):  # the run is ending with an error of its own
                    self._sync()


def _sync_folder(folder: Path) -> None:
    try:
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:  # some file systems cannot, and a folder may be unreadable
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.EACCES, errno.EBADF):
            raise
