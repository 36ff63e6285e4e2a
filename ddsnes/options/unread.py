"""Warns of the options in PETSc's database that nothing reads."""

import re
import warnings
from collections.abc import Collection, Iterable
from typing import Any

from .. import launch
from ..petsc import option_was_used
from .catalogue import OPTIONS
from .database import entries
from .given import lookup
from .spelling import FAMILIES, hint, is_known, slips

# PETSc reads these only as it solves, and those as the process ends, when a run's own are gone.
LATE = re.compile(
    r"(npc_)?((snes|ksp)_converged_reason|snes_(view|test|compare|mf|fd_color)\w*|coarse_\w+)|"
    r"(mat|vec|is|viewer|draw)_\w+"
)
AT_EXIT = re.compile(r"(log|options|malloc|objects|memory)_\w+|citations|get_total_flops")
# Most of PETSc's preconditioners build their parts at the first solve, under these prefixes.
PARTS = {
    "mg_|pc_(gamg|mg)_": ("mg", "gamg", "hmg", "ml"),
    "sub_": ("bjacobi", "asm", "gasm", "gamg", "hmg", "ml"),
    "ksp_(ksp|pc)_": ("ksp",),
    **{f"{kind}_": (kind,) for kind in ("redundant", "redistribute", "telescope", "hmg")},
}


def warn_of_unread(snes: Any, taken: Collection[str] | None = None) -> list[str]:
    """Call it once the SNES is set up: for a run with the options `taken`, or else for `attach`.

    Returns the names that may yet be read, for `warn_of_never_read`.
    """
    prefix, pending = snes.getOptionsPrefix() or "", []
    database = entries(prefix)
    kinds = {word for name, word in database.items() if name.endswith("pc_type")}
    kinds.add(snes.getKSP().getPC().getType())
    for name in database:
        if option_was_used(prefix + name) or not _concerns_us(name, taken):
            continue
        if AT_EXIT.fullmatch(name) and name not in (taken or ()) and is_known(name):
            continue
        if name.endswith("snes_python_type"):  # what stands for one of our types
            continue
        if lookup(name) and not name.startswith("snes_"):
            if name not in (taken or ()) and not launch.is_command:
                _warn(f"-{name} has no effect in PETSc's database. Give it as an argument.")
        elif not is_known(name):
            meant = hint(name).replace(" -", f" -{prefix}")
            _warn(f"unknown option -{prefix}{name} has no effect.{meant}")
        elif LATE.fullmatch(name) or _is_of_a_part(name, kinds):
            pending.append(prefix + name)
        else:
            _warn(f"-{prefix}{name} had no effect on the set-up: no part of this solver reads it.")
    return pending


def warn_of_never_read(pending: Iterable[str]) -> None:
    for name in pending:
        if not option_was_used(name):
            _warn(f"-{name} had no effect on this run.")


def _concerns_us(name: str, taken: Collection[str] | None) -> bool:
    """A Python program may have options of its own, and read them later."""
    if taken is None:
        return name.startswith(("snes_", "npc_", "ksp_", "pc_"))
    if launch.is_command or name in taken or name.startswith(FAMILIES):
        return True
    return bool(lookup(name) or slips(name, OPTIONS))


def _is_of_a_part(name: str, kinds: set[str]) -> bool:
    stem = name.removeprefix("npc_")
    return any(re.match(start, stem) and kinds & set(owners) for start, owners in PARTS.items())


def _warn(text: str) -> None:
    warnings.warn(text, stacklevel=3)
