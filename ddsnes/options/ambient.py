"""The options that surround a run: PETSc's .petscrc files and environment variables.

PETSc reads these places by itself, so its own options are in its database already. Ours are taken
from them here. They also serve other programs, so what does not fit gets a warning, no refusal.
"""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import InputError
from .catalogue import RUN
from .given import NOT_STORED, Inherited, as_text, lookup
from .sources import Reader, from_file, from_yaml
from .values import OFF
from .words import Pair, pairs, split


def gather(given: Sequence[str] | Mapping[str, Any]) -> dict[str, str]:
    """A run's options, from a command line or from Python's keywords, over the inherited ones.

    The order is ~/.petscrc, ./.petscrc, ./petscrc, PETSC_OPTIONS, PETSC_OPTIONS_YAML, `given`.
    """
    if isinstance(given, Mapping):
        own = [(name, as_text(value)) for name, value in given.items() if value is not None]
    else:
        own = list(pairs(given))
    skipping = [word for name, word in own if name.lower() == "skip_petscrc"]
    with_files = not skipping or skipping[-1].lower() in OFF
    reader = Reader()
    inherited: dict[str, Inherited] = {}
    for origin, source in _sources(with_files):
        try:
            inherited |= _read(reader, origin, source())
        except InputError as error:
            if origin == "PETSC_OPTIONS" and not isinstance(given, Mapping):
                raise
            warnings.warn(f"{error} So ddsnes takes nothing from {origin}.", stacklevel=2)
    if isinstance(given, Mapping):
        # A program states its own problem, and may have set -snes_* anew in PETSc's database.
        inherited = {n: w for n, w in inherited.items() if n in RUN and not n.startswith("snes_")}
    options = reader.read(own)
    if "restart" in options:  # the stored run holds what it took from the standing defaults
        inherited = {
            n: w for n, w in inherited.items() if w.origin == "PETSC_OPTIONS" or n in NOT_STORED
        }
    return {**inherited, **options}


def _sources(with_files: bool) -> Iterator[tuple[str, Callable[[], Iterable[Pair]]]]:
    home = [Path(os.environ["HOME"], ".petscrc")] if "HOME" in os.environ else []
    for file in (*home, Path(".petscrc"), Path("petscrc")) if with_files else ():
        if os.path.isfile(file):  # noqa: PTH113 - a home that we may not enter is no error
            yield str(file), partial(from_file, file, may_be_empty=True)
    for name, reader in (("PETSC_OPTIONS", _from_line), ("PETSC_OPTIONS_YAML", from_yaml)):
        if os.environ.get(name):
            yield name, partial(reader, os.environ[name], name)


def _from_line(text: str, source: str) -> Iterator[Pair]:
    try:
        return pairs(split(text), f"{source}: ")
    except ValueError as error:
        raise InputError(f"{source}: {error}.") from None


def _read(reader: Reader, origin: str, found: Iterable[Pair]) -> dict[str, Inherited]:
    try:
        options = reader.read(found)
        if reader.prefixes:
            raise InputError(f"{origin} has a -prefix_push without its -prefix_pop.")
    finally:
        reader.prefixes.clear()
    ours = {name: Inherited(word) for name, word in options.items() if lookup(name)}
    for word in ours.values():
        word.origin = origin
    return ours
