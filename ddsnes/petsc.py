"""Starts PETSc, and holds what differs between its versions."""

import ctypes
import os
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from . import launch, srun
from .errors import InputError

_LOCAL = launch.without_networks(os.environ)
os.environ.update(_LOCAL)
try:
    if find_spec("mpi4py") and not find_spec("petsc4py"):  # Debian keeps it off the path
        _folders = Path("/usr/lib/petscdir").glob("*/*-real/lib/python3/dist-packages")
        sys.path += map(str, sorted(_folders)[-1:])
    import petsc4py

    if "petsc4py.PETSc" not in sys.modules:
        with srun.advice_if_mpi_aborts():
            petsc4py.init(["ddsnes", "-no_signal_handler", *launch.petsc_arguments])
    from mpi4py import MPI
    from petsc4py import PETSc
except (ImportError, ValueError) as error:  # the latter if it was built for another NumPy
    raise InputError(
        f"solving needs petsc4py and mpi4py ({error}). In a checkout, scripts/run sets them up."
    ) from error
except RuntimeError as error:  # PETSc's own, after it has printed the cause
    raise InputError(
        "PETSc could not start. Check its options, also those in PETSC_OPTIONS, PETSC_OPTIONS_YAML "
        "and .petscrc files, which take one option a line."
    ) from error
finally:
    for _name in _LOCAL:
        del os.environ[_name]

__all__ = ["MPI", "PETSc"]

Reason = PETSc.SNES.ConvergedReason
NOT_FINITE = getattr(Reason, "DIVERGED_FUNCTION_NANORINF", None) or Reason.DIVERGED_FNORM_NAN
# From 3.19 the trust region starts at an absolute 0.2 and seldom grows, but s can reach 10^5.
NEWTONTR_DEFAULTS = {"snes_tr_delta0": "1e10"} if PETSc.Sys.getVersion() >= (3, 19) else {}
LIBRARY = ctypes.CDLL(PETSc.__file__)


def reason_name(reason: int) -> str:
    names = [name for name, value in vars(Reason).items() if value == reason and name.isupper()]
    return max(names, key=len, default=f"reason {reason}")


def event(name: str) -> Any:
    """An event of ours in -log_view."""
    return PETSc.Log.Event(f"DDS{name}")


def require_one_job(strict: bool) -> None:
    """Refuse, or else warn of, the separate copies that an srun without MPI's plugin starts."""
    srun.require_ranks(MPI.COMM_WORLD.size, strict)


def option_was_used(name: str) -> bool:
    """petsc4py has no such call before 3.23."""
    used = ctypes.c_int(0)
    LIBRARY.PetscOptionsUsed(None, name.encode(), ctypes.byref(used))
    return bool(used.value & 0xFF)


def root_cause(error: Any) -> Any:
    """What was raised in Python code that PETSc called. Newer versions wrap it."""
    while isinstance(error, PETSc.Error) and error.__cause__ is not None:
        error = error.__cause__
    return error


def error_text(error: Any) -> str:
    """What a PETSc error says, without its call stack."""
    lines = [re.sub(r"^\[\d+\] ", "", line) for line in str(error).splitlines()[1:]]
    return " ".join(line for line in lines if not re.match(r"\w+\(\) (at|line) ", line))


@contextmanager
def options_in_force(options: Mapping[str, str]) -> Iterator[None]:
    """Put options into PETSc's database, and afterwards put back what was there."""
    database = PETSc.Options()
    before = {name: database.getString(name, "") for name in options if database.hasName(name)}
    for name, value in options.items():
        database.delValue(name)  # or it would count as used
        database.setValue(name, value or None)
    try:
        yield
    finally:
        for name in options:
            database.delValue(name)
        for name, value in before.items():
            database.setValue(name, value or None)
            database.hasName(name)  # or -options_left would list it
