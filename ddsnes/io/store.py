"""A result file that is open for writing, on one rank."""

import io
import os
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ..errors import InputError
from .journal import Journaled, lock
from .layout import Layout, create
from .result import open_result

# Commits that come faster are not each forced to the disk. After this many seconds the kernel has
# written most of them on its own, so the wait is short.
SYNC_INTERVAL = 30.0


def _claim(path: Path) -> int:
    """Open an existing file as its only writer."""
    descriptor = os.open(path, os.O_RDWR)
    if not lock(descriptor) or not os.path.samestat(os.fstat(descriptor), path.stat()):
        os.close(descriptor)
        raise InputError(f"another job is writing {path}. Wait for it, or choose another file.")
    return descriptor


class Store:
    """Nothing shows in the file until `commit`. A new file gets its name at the first commit."""

    def __init__(self, stream: Any, file: h5py.File, path: Path | None) -> None:
        self._stream, self.file, self.path = stream, file, path
        self._draft: Path | None = None
        self._replaced: int | None = None
        self._synced = time.monotonic()
        self._datasets: dict[str, h5py.Dataset] = {}

    @classmethod
    def in_memory(cls, layout: Layout) -> "Store":
        stream = io.BytesIO()
        store = cls(stream, h5py.File(stream, "w"), None)
        create(store.file, layout)
        return store

    @classmethod
    def new(cls, name: str, overwrite: bool, layout: Layout) -> "Store":
        path, replaced = Path(name).resolve(), None
        if path.exists():
            if not path.is_file():
                raise InputError(f"the output {name} is not a regular file.")
            if not overwrite:
                raise InputError(
                    f"the output {name} exists. Give -overwrite to replace it, "
                    f"or -restart {name} to continue it."
                )
            replaced = _claim(path)
        draft = path.with_name(f".{path.name}.draft")
        try:
            descriptor = os.open(draft, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o666)
            if not lock(descriptor):
                os.close(descriptor)
                raise InputError(f"another job is writing {name}.")
        except (OSError, InputError):
            if replaced is not None:
                os.close(replaced)
            raise
        if replaced is None and path.exists():  # another job has just given its draft the name
            os.close(descriptor)
            raise InputError(f"another job is writing {name}.")
        os.ftruncate(descriptor, 0)
        stream = Journaled(descriptor)
        store = cls(stream, h5py.File(stream, "w", libver=("earliest", "v110")), path)
        store._draft, store._replaced = draft, replaced
        create(store.file, layout)
        return store

    @classmethod
    def resume(cls, name: str) -> "Store":
        path = Path(name).resolve()
        stream = Journaled(_claim(path))
        try:
            open_result(stream, name).close()
            stream.recover()
            return cls(stream, open_result(stream, name, "r+"), path)
        except Exception:
            stream.close()
            raise

    def __getitem__(self, name: str) -> h5py.Dataset:
        if name not in self._datasets:
            self._datasets[name] = self.file[name]
        return self._datasets[name]

    def append(self, name: str, rows: Any) -> None:
        dataset = self[name]
        start = len(dataset)
        dataset.resize(start + len(rows), axis=0)
        dataset[start:] = rows

    def set_times(self, count: int, last: float | None = None) -> None:
        """Make every field hold `count` states."""
        for name in ("t", "VTKHDF/Steps/Values", *self.file["VTKHDF/CellData"]):
            self[name].resize(count, axis=0)
        if last is not None:
            self["t"][count - 1] = self["VTKHDF/Steps/Values"][count - 1] = last
        self.file["VTKHDF/Steps"].attrs.modify("NSteps", count)

    def slot(self, name: str, shape: tuple[int, ...]) -> h5py.Dataset:
        """A checkpoint array whose old content is no longer needed."""
        path = f"checkpoint/{name}"
        if path not in self.file:
            self.file.create_dataset(path, shape, float)
        elif (offset := self[path].id.get_offset()) and self.path is not None:
            self._stream.scratch.append((offset, offset + self[path].nbytes))
        return self[path]

    def set_numbers(self, numbers: Mapping[str, float]) -> None:
        group = self.file["checkpoint"]
        if "values" not in group:
            group.create_dataset("values", (len(numbers),), float).attrs["names"] = " ".join(
                numbers
            )
        self["checkpoint/values"][:] = np.array(list(numbers.values()), dtype=float)

    def numbers(self) -> dict[str, float]:
        values = self["checkpoint/values"]
        return dict(zip(values.attrs["names"].split(), values[:].tolist(), strict=True))

    def commit(self) -> None:
        self.file.flush()
        if self.path is None:
            return
        sync = time.monotonic() - self._synced > SYNC_INTERVAL
        self._stream.commit(sync)
        if sync:
            self._synced = time.monotonic()
        if self._draft is not None:
            self._draft.replace(self.path)
            self._draft = None

    def reopen(self) -> None:
        """Make HDF5 forget freed space, whose reuse would have to pass through the journal."""
        self._datasets.clear()
        self.file.close()
        self._stream.commit(sync=False)
        self.file = h5py.File(self._stream, "r+", libver=("earliest", "v110"))

    def close(self) -> bytes:
        """Drop what is not committed. Returns the file's content if it lives in memory."""
        self._datasets.clear()
        if self.path is not None:
            self._stream.abandon()
        self.file.close()
        image = self._stream.getvalue() if self.path is None else b""
        if self._draft is not None:
            self._draft.unlink(missing_ok=True)
        self._stream.close()
        if self._replaced is not None:
            os.close(self._replaced)
        return image
