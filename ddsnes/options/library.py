"""The options that this PETSc knows. It keeps no list, so they are read from its library."""

import ctypes
import os
import re
from functools import cache
from pathlib import Path

from ..petsc import LIBRARY

# What PETSc puts before the options of an object within another.
PREFIX = re.compile(
    r"(npc|coarse|sub(_\d+)?|mg_coarse|mg_levels(_\d+)?|mg_fine|redundant|redistribute|telescope|"
    r"est|esteig|pc_gamg_esteig|hmg_inner|deflation|up|mpi_linear_solver_server|"
    r"(ksp|snes)(?=_ksp|_pc)|(fas|fieldsplit|pc_bddc)_\w+?(?=_(snes|ksp|pc)))_"
)


class _Symbol(ctypes.Structure):
    _fields_ = [("file", ctypes.c_char_p), *((name, ctypes.c_void_p) for name in "abc")]


@cache
def option_names() -> frozenset[str]:
    """In lower case, as PETSc's database ignores case. A plain run has no need of this scan."""
    symbol = _Symbol()
    address = ctypes.cast(LIBRARY.PetscOptionsUsed, ctypes.c_void_p)
    ctypes.CDLL(None).dladdr(address, ctypes.byref(symbol))
    code = Path(os.fsdecode(symbol.file)).read_bytes()
    return frozenset(name.decode().lower() for name in re.findall(rb"-([a-z]\w{1,80})\0", code))


def stems(name: str) -> list[str]:
    """The name, and what is left of it as each of PETSc's prefixes is taken off."""
    found = [name]
    while match := PREFIX.match(found[-1]):
        found.append(found[-1][match.end() :])
    return found
