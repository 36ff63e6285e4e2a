"""Tells a misspelt option from one of PETSc's that this run has not read yet."""

import re
from collections.abc import Iterable

from ..errors import InputError, nearest
from ..petsc import option_names, option_was_used
from .catalogue import OPTIONS
from .given import REGION, lookup
from .topics.soil import REGION_OPTIONS

PREFIX = re.compile(
    r"(npc|coarse|sub|mg_coarse|mg_levels(_\d+)?|mg_fine|redundant|telescope|est|pc_gamg_esteig|"
    r"ksp(?=_ksp|_pc)|fas_\w+?(?=_(snes|ksp|pc)))_"
)


def require_known(names: Iterable[str]) -> None:
    """PETSc reads some options only while it solves, so an unread one may yet be valid."""
    for name in names:
        if lookup(name) or option_was_used(name):
            continue
        stem = name
        while match := PREFIX.match(stem):
            stem = stem[match.end() :]
        if stem in option_names() or (stem.startswith("snes_") and stem in OPTIONS):
            continue
        if region := REGION.fullmatch(name):
            valid = [f"region{region[1]}_{key}" for key in REGION_OPTIONS]
        else:
            solver = ("snes_", "ksp_", "pc_", "da_", "log_", "mat_", "options_")
            theirs = (word for word in option_names() if word.startswith(solver))
            valid = [*OPTIONS, *(name.removesuffix(stem) + word for word in theirs)]
        hint = nearest(f"-{name}", (f"-{word}" for word in valid))
        raise InputError(f"unknown option -{name}.{hint} See ddsnes -help.")
