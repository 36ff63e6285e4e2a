"""Keeps PETSc from freeing objects that call Python after Python has ended.

On several ranks, petsc4py leaves an object that is merely dropped for PETSc's own end. One of
type `python` then crashes the program, after all its work is done.
"""

import copy
import ctypes
from typing import Any

from .parallel import total


def never_free(thing: Any) -> Any:
    """Not even as Python ends."""
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(thing))
    return thing


_WATCHED: list[Any] = never_free([])


def watch_over(snes: Any) -> None:
    """Collective. Keep a reference to a SNES, and free earlier ones that all ranks have let go."""
    if (comm := snes.getComm().tompi4py()).size == 1:
        return
    kin = [each for each in _WATCHED if each.getComm() == snes.getComm()]
    in_use = total(comm, [each.getRefCount() > 1 for each in kin]) if kin else []
    for each, users in zip(kin, in_use, strict=True):
        if not users:
            each.destroy()
    _WATCHED[:] = filter(None, _WATCHED)
    if snes not in _WATCHED:
        _WATCHED.append(copy.copy(snes))  # another reference to the same object
