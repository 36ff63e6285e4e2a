"""Tells a misspelt option from one of PETSc's that this run has not read yet."""

from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches

from ..errors import InputError
from ..petsc import option_was_used
from .catalogue import OPTIONS
from .given import REGION, lookup
from .library import option_names, stems
from .topics.soil import REGION_OPTIONS

FAMILIES = ("snes_", "ksp_", "pc_", "da_", "dm_", "log_", "mat_", "options_")
# How alike two names must be for one to be a slip for the other: about one letter in four.
SLIP = 0.75
MOST_KIN = 20  # more would be no hint


def require_known(names: Iterable[str]) -> None:
    """PETSc reads some options only while it solves, so an unread one may yet be valid."""
    for name in names:
        if not lookup(name) and not option_was_used(name) and not is_known(name):
            raise InputError(f"unknown option -{name}.{hint(name)} See ddsnes -help.")


def is_known(name: str) -> bool:
    """Whether PETSc or one of our schemes has this option, under one of PETSc's prefixes."""
    return any(
        (stem.startswith("snes_") and stem in OPTIONS) or stem in option_names()
        for stem in stems(name)
    )


def hint(name: str) -> str:
    """The options that `name` may be a slip for, or else those of ours that begin like it."""
    if region := REGION.fullmatch(name):
        ours, theirs = [f"region{region[1]}_{key}" for key in REGION_OPTIONS], []
    else:
        ours, prefix = list(OPTIONS), name.removesuffix(stems(name)[-1])
        theirs = [prefix + word for word in option_names() if word.startswith(FAMILIES)]
    if meant := slips(name, ours + theirs):
        return f" Did you mean {' or '.join(f'-{word}' for word in meant)}?"
    kin = [f"-{word}" for word in ours if word.split("_")[0] == name.split("_")[0]]
    return f" Ours that begin so are {', '.join(kin)}." if 1 < len(kin) <= MOST_KIN else ""


def slips(name: str, valid: Iterable[str]) -> list[str]:
    """The closest names. One with another word, as dt_max for dt_min, means something else."""

    def likeness(a: str, b: str) -> float:
        return SequenceMatcher(None, a, b).ratio()

    def has_another_word(word: str) -> bool:
        these, those = name.split("_"), word.split("_")
        pairs = zip(these, those, strict=True) if len(these) == len(those) else ()
        return sorted(these) != sorted(those) and any(likeness(a, b) < 0.5 for a, b in pairs)

    close = [w for w in get_close_matches(name, set(valid), 8, SLIP) if not has_another_word(w)]
    best = max((likeness(name, word) for word in close), default=0)
    return sorted(word for word in close if likeness(name, word) == best)
