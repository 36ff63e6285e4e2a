"""Reads results. It needs neither PETSc nor MPI."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ..arrays import Array
from ..errors import nearest
from .locks import is_locked
from .source import Source


class Result:
    """A result file, which is read when asked, and may belong to a job that still runs.

    `result["u"]` or `result["steps/mass"]` is a whole dataset, and `result["u", -1]` a part of
    one. docs/file-format.md lists them.
    """

    def __init__(self, path: str | os.PathLike[str] | Source) -> None:
        self._source = path if isinstance(path, Source) else Source(Path(path))
        self._path = self._source.path
        self._source.read(lambda file: None)

    def __getitem__(self, key: str | tuple[Any, ...]) -> Any:
        name, *index = key if isinstance(key, tuple) else (key,)

        def find(file: h5py.File) -> h5py.Dataset:
            if not isinstance(dataset := file.get(name), h5py.Dataset):
                raise KeyError(f"the result has no '{name}'.{nearest(name, _datasets(file))}")
            return dataset

        found = self._source.part(find, tuple(index))
        if isinstance(found, np.ndarray) and found.dtype == object:  # h5py gives text as bytes
            return np.char.decode(found.astype(bytes), "utf-8")
        return found.decode() if isinstance(found, bytes) else found

    def __contains__(self, name: str) -> bool:
        return self._source.read(lambda file: name in file)

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def keys(self) -> list[str]:
        return self._source.read(_datasets)

    def units(self, name: str) -> str:
        """Of a dataset; "1" where it has none."""
        return self._source.read(lambda file: file[name].attrs.get("units", "1"))

    @property
    def t(self) -> Array:
        """The times of the stored states."""
        return self["t"]

    @property
    def status(self) -> str:
        """running, finished, stopped or failed."""
        return attribute(self, "status")

    @property
    def options(self) -> str:
        """The command line of the run, with the changes of the last restart that took a step."""
        return attribute(self, "options")


def from_image(image: bytes) -> Result:
    """The result whose file's bytes these are."""
    return Result(Source(Path("the result"), image))


def _source(result: Result) -> Source:
    return result._source  # noqa: SLF001 - the functions below are no part of the public class


def read(result: Result, take: Callable[[h5py.File], Any]) -> Any:
    """What `take` finds in one committed state of the file. It may be called more than once."""
    return _source(result).read(take)


def attribute(result: Result, name: str) -> Any:
    """An attribute of the file, or None."""
    return read(result, lambda file: file.attrs.get(name))


def is_being_written(result: Result) -> bool | None:
    """Whether a job holds the file, if the system can tell."""
    source = _source(result)
    return False if source.image else is_locked(source.place)


def _datasets(file: h5py.File) -> list[str]:
    names = [name for name in file if file.get(name, getclass=True) is h5py.Dataset]
    groups = [group for group in ("steps", "iterations", "observations", "law") if group in file]
    return names + [f"{group}/{name}" for group in groups for name in file[group]]
