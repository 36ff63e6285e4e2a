"""Reads results. It needs neither PETSc nor MPI."""

import io
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py

from ..arrays import Array
from ..errors import InputError, nearest
from .journal import Journaled, is_locked

FORMAT_VERSION = 1
SIGNATURE = b"\x89HDF\r\n\x1a\n"


def open_result(stream: Any, path: Path | str, mode: str = "r") -> h5py.File:
    """Open a result, or say why the file is none that this release can read."""
    stream.seek(0)
    head = stream.read(len(SIGNATURE))
    if head != SIGNATURE:
        cause = "it is empty" if not stream.seek(0, os.SEEK_END) else "it is no HDF5 file"
        raise InputError(f"{path} is not a ddsnes result: {cause}.")
    try:
        file = h5py.File(stream, mode)
    except OSError as error:
        state = "truncated" if "truncated" in str(error) else "truncated or damaged"
        raise InputError(f"{path} is {state}: HDF5 cannot open it. Was it copied whole?") from None
    version = file.attrs.get("format_version")
    known = hasattr(version, "__index__") and "status" in file.attrs
    if known and version > FORMAT_VERSION:
        fault = (
            f"has the newer format {version}; this ddsnes reads format {FORMAT_VERSION}. Upgrade it"
        )
    elif not known or not all(name in file for name in ("t", "steps", "checkpoint")):
        fault = "is an HDF5 file, but not a ddsnes result"
    else:
        return file
    file.close()
    raise InputError(f"{path} {fault}.")


class Result:
    """A result file, which is read when asked, and may belong to a job that still runs.

    `result["u"]` or `result["steps/mass"]` is a whole dataset, and `result["u", -1]` a part of
    one. docs/file-format.md lists them.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path, self._image = Path(path), b""
        self._read(lambda file: None)

    @classmethod
    def _in_memory(cls, image: bytes) -> "Result":
        result = cls.__new__(cls)
        result._path, result._image = Path("the result"), image
        return result

    @contextmanager
    def _open(self) -> Iterator[h5py.File]:
        try:
            stream = io.BytesIO(self._image) if self._image else _reader(self._path)
        except OSError as error:
            raise InputError(f"cannot read {self._path}: {error.strerror}.") from None
        with stream, open_result(stream, self._path) as file:
            yield file

    def _read(self, take: Callable[[h5py.File], Any], retries: int = 20) -> Any:
        try:
            with self._open() as file:
                return take(file)
        except (OSError, RuntimeError, KeyError, InputError) as error:
            # A commit under our feet can tear one reading, but not the next.
            if retries and not self._image and is_locked(self._path):
                time.sleep(0.01)
                return self._read(take, retries - 1)
            if isinstance(error, OSError | RuntimeError):
                raise InputError(f"{self._path} is damaged: {error}") from None
            raise

    def __getitem__(self, key: str | tuple[Any, ...]) -> Any:
        name, *index = key if isinstance(key, tuple) else (key,)

        def take(file: h5py.File) -> Any:
            if not isinstance(file.get(name), h5py.Dataset):
                raise KeyError(f"the result has no '{name}'.{nearest(name, _datasets(file))}")
            return file[name][tuple(index)]

        return self._read(take)

    def __contains__(self, name: str) -> bool:
        return self._read(lambda file: name in file)

    def keys(self) -> list[str]:
        return self._read(_datasets)

    def units(self, name: str) -> str:
        """Of a dataset; "1" where it has none."""
        return self._read(lambda file: file[name].attrs.get("units", "1"))

    @property
    def t(self) -> Array:
        """The times of the stored states."""
        return self["t"]

    @property
    def status(self) -> str:
        """running, finished, stopped or failed."""
        return self._attribute("status")

    @property
    def options(self) -> str:
        """The command line that repeats the run."""
        return self._attribute("options")

    def _attribute(self, name: str) -> Any:
        return self._read(lambda file: file.attrs.get(name))


def _reader(path: Path) -> Journaled:
    if path.is_dir():
        raise IsADirectoryError(0, "it is a folder")
    return Journaled(os.open(path, os.O_RDONLY))


def _datasets(file: h5py.File) -> list[str]:
    names = [name for name, item in file.items() if isinstance(item, h5py.Dataset)]
    groups = [group for group in ("steps", "iterations", "observations", "law") if group in file]
    return names + [f"{group}/{name}" for group in groups for name in file[group]]
