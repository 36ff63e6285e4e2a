"""The options that surround a run: PETSc's .petscrc files and environment variables.

PETSc reads these places by itself, so its own options are in its database already. Ours are taken
from them here. They also serve other programs, so what does not fit gets a warning, no refusal.
"""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..io.text import read_text
from ..parallel import Comm
from .catalogue import RUN
from .given import NOT_STORED, Inherited, as_text, lookup
from .sources import Reader, from_text, from_yaml
from .values import ON
from .words import Pair, pairs, split


def _from_line(text: str, source: str) -> Iterable[Pair]:
    try:
        return pairs(split(text), f"{source}: ")
    except ValueError as error:
        raise InputError(f"{source}: {error}.") from None


VARIABLES = {"PETSC_OPTIONS": _from_line, "PETSC_OPTIONS_YAML": from_yaml}


def _is_absent(value: Any) -> bool:
    return value is None or isinstance(value, list | tuple | np.ndarray) and not as_text(value)


def gather(given: Sequence[str] | Mapping[str, Any], comm: Comm = None) -> dict[str, str]:
    """A run's options, from a command line or from Python's keywords, over the inherited ones.

    The order is ~/.petscrc, ./.petscrc, ./petscrc, PETSC_OPTIONS, PETSC_OPTIONS_YAML, `given`.
    Like PETSc, all ranks of `comm` take the first one's surroundings, as a launcher may not hand
    them on. That message is sent before anything can fail.
    """
    files, variables = _surroundings() if comm is None else comm.bcast(_surroundings())
    if isinstance(given, Mapping):
        own = [(name, as_text(value)) for name, value in given.items() if not _is_absent(value)]
    else:
        own = list(pairs(given))
    if any(name.lower() == "skip_petscrc" and word.lower() in ON for name, word in own):
        files = {}
    reader = Reader()
    inherited: dict[str, Inherited] = {}
    for origin, text in (files | variables).items():
        try:
            inherited |= _read(reader, origin, VARIABLES.get(origin, from_text)(text, origin))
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


def without_inherited(words: Mapping[str, str], but: Sequence[str]) -> dict[str, str]:
    """For a command that chooses the options of its runs itself."""
    kept = {}
    for name, word in words.items():
        if isinstance(word, Inherited) and name not in but and word.origin != "PETSC_OPTIONS":
            warnings.warn(f"-{name} in {word.origin} has no effect on this command.", stacklevel=2)
        else:
            kept[name] = word
    return kept


def _surroundings() -> tuple[dict[str, str], dict[str, str]]:
    """The texts of the files and of the variables."""
    home = [Path(os.environ["HOME"], ".petscrc")] if "HOME" in os.environ else []
    files = {}
    for file in (*home, Path(".petscrc"), Path("petscrc")):
        with suppress(InputError):  # most do not exist
            files[str(file)] = read_text(file)
    return files, {name: os.environ[name] for name in VARIABLES if os.environ.get(name)}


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
