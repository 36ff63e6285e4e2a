"""The options of one run, as text, with typed access."""

import os
import re
import shlex
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import InputError
from .catalogue import ADJUSTABLE, OPTIONS, RUN
from .topics.soil import REGION_OPTIONS
from .topics.tables import SETTLING
from .values import Option

REGION = re.compile(r"region([1-9]\d*)_(\w+)")
NOT_STORED = ("restart", "overwrite", "wall_time", "progress")


class Inherited(str):
    """A value from a run's surroundings, such as .petscrc, which knows where it stood."""

    origin: str


def lookup(name: str) -> Option | None:
    region = REGION.fullmatch(name)
    return REGION_OPTIONS.get(region[2]) if region else OPTIONS.get(name)


def as_text(value: Any) -> str:
    """A Python value as it would stand on the command line."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool):
        return "" if value else "0"
    if isinstance(value, list | tuple | np.ndarray | range):
        return ",".join(as_text(item) for item in value)
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


class Options:
    """Names have no dash. The values of our own options are checked at once."""

    def __init__(self, words: Mapping[str, str]) -> None:
        self.words = dict(words)
        self._values: dict[str, Any] = {}
        self._asked: set[str] = set()
        for name, word in self.words.items():
            if option := lookup(name):
                try:
                    self._values[name] = option.parse(word)
                except ValueError as wanted:
                    found = f", not '{word}'" if word else ""
                    place = f" in {word.origin}" if isinstance(word, Inherited) else ""
                    raise InputError(f"-{name}{place} needs {wanted}{found}.") from None

    def __contains__(self, name: str) -> bool:
        return name in self.words

    def get(self, name: str, default: Any = None) -> Any:
        self._asked.add(name)
        return self._values.get(name, default)

    def pick(self, **names: str) -> dict[str, Any]:
        """Keyword arguments from those of the named options that are given."""
        return {key: self.get(name) for key, name in names.items() if name in self}

    def unread(self) -> list[str]:
        """Our options that state a problem, and that nothing has asked for.

        Inherited ones may be meant for other runs, so they are dropped with a warning instead.
        """
        names = [name for name in self._values if name not in self._asked | RUN]
        for name in names:
            if isinstance(word := self.words[name], Inherited):
                text = f"-{name} in {word.origin} has no effect: it does not apply to this model."
                warnings.warn(text, stacklevel=2)
                del self.words[name], self._values[name]
        return [name for name in names if name in self]

    def for_petsc(self) -> dict[str, str]:
        return {n: w for n, w in self.words.items() if n.startswith("snes_") or not lookup(n)}

    def plus(self, **defaults: Any) -> "Options":
        """These options, and the defaults where they are silent."""
        return Options(self.words | {n: as_text(v) for n, v in defaults.items() if n not in self})

    def command_line(self) -> str:
        """What repeats the run."""
        parts = [(f"-{n}", w) for n, w in self.words.items() if n not in NOT_STORED]
        return shlex.join(word for pair in parts for word in pair if word)

    def over(self, stored: "Options", file: str) -> "Options":
        """These options on top of a stored run's, which they must not contradict."""
        for name, value in self._values.items():
            if name == "model" and name not in stored:
                continue  # a run from Python stores no model
            if name in SETTLING and name not in stored:
                continue
            if name not in ADJUSTABLE and stored.get(name) != value:
                had = f"-{name} {stored.words[name]}" if name in stored else f"no -{name}"
                raise InputError(
                    f"-{name} {self.words[name]} contradicts {file}, which was run with {had}. "
                    "A restart may change the steps, the end, the solver and the output times."
                )
        outdated = ("output", "t_end") if "weather_end" in self else ("output",)
        return Options({n: w for n, w in stored.words.items() if n not in outdated} | self.words)
