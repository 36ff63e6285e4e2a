"""What can go wrong, and how a wrong word is answered."""

import difflib
import math
from collections.abc import Iterable


class InputError(ValueError):
    """The problem, an option or a file is wrong. The command exits with status 2."""


class SolverError(RuntimeError):
    """A time step did not converge. The command exits with status 3."""


class Stopped(Exception):
    """A signal or the wall time ended the run early. The command exits with status 75."""


def nearest(word: str, valid: Iterable[str]) -> str:
    """A sentence that suggests the valid word most like `word`, if one is close."""
    close = difflib.get_close_matches(word.lower(), list(valid), n=1, cutoff=0.5)
    return f" Did you mean {close[0]}?" if close else ""


def choose(what: str, word: str, valid: Iterable[str]) -> str:
    """`word`, if it is one of `valid`."""
    words = list(valid)
    if word not in words:
        raise InputError(
            f"unknown {what} '{word}'.{nearest(word, words)} The choices are {', '.join(words)}."
        )
    return word


def require(name: str, value: float, holds: bool = True, rule: str = "finite") -> None:
    """Refuse a parameter that is not finite or breaks its rule."""
    if not math.isfinite(value):
        raise InputError(f"{name} must be finite, not {value}.")
    if not holds:
        raise InputError(f"{name} must be {rule}, not {value:g}.")


def require_positive(**values: float) -> None:
    for name, value in values.items():
        require(name, value, value > 0, "positive")
