"""Teaches PETSc the names of our SNES types, for a program's own setType and setFromOptions.

petsc4py cannot register a type. So each name's constructor makes the SNES one of type `python`.
"""

import ctypes
from functools import cache, partial
from typing import Any

from ..petsc import LIBRARY
from .types import TYPES

Constructor = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)


def _construct(context: bytes, address: int) -> int:
    snes = ctypes.c_void_p(address)
    return LIBRARY.SNESSetType(snes, b"python") or LIBRARY.SNESPythonSetType(snes, context)


@cache  # which also keeps the constructors alive
def register() -> dict[str, Any]:
    made = {name: Constructor(partial(_construct, kind.encode())) for name, kind in TYPES.items()}
    for name, constructor in made.items():
        LIBRARY.SNESRegister(name.encode(), constructor)
    return made


def type_of(snes: Any) -> str | None:
    """As -snes_type would name it."""
    if snes.getType() != "python":
        return snes.getType()
    context = f"ddsnes.{type(snes.getPythonContext()).__name__}"
    return next((name for name, kind in TYPES.items() if kind == context), None)
