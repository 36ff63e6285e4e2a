"""From the options to a SNES type, ours or PETSc's."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ..errors import InputError, nearest
from ..options.database import entries, withheld
from ..options.limits import unheeded
from ..parallel import Comm
from ..petsc import NEWTONTR_DEFAULTS, PETSc, error_text, root_cause
from .native import Native
from .request import KEY, Request
from .tolerances import clear_petscs_tolerances, is_petscs_max_it

# Python cannot register a SNES type's name, so these become `python` with a context.
TYPES = {
    "nested": "ddsnes.Nested",
    "lscheme": "ddsnes.LScheme",
    "mscheme": "ddsnes.MScheme",
    "madaptive": "ddsnes.MAdaptive",
}
KINDS = {"snes_type": "SNES", "ksp_type": "KSP", "pc_type": "PC"}
KINDS |= {"vec_type": "Vec", "dm_mat_type": "Mat"}
CHOICE = re.compile(r"(npc_)?(snes|snes_python|ksp|pc)_type|dm_(vec|mat)_type")
UNSUITED = ("aspin", "nasm", "fas", "patch", "multiblock", "shell")
NATIVE_MAX_IT = {"newtonls": 500, "newtontr": 500}


def petsc_names(
    given: Mapping[str, str], prefix: str = "", default: str = "nested"
) -> dict[str, str]:
    """Options that PETSc understands, for `given` ones and those already in its database.

    The names on both sides leave out the SNES's `prefix`.
    """
    database = entries(prefix)
    options = {name: word for name, word in database.items() if CHOICE.fullmatch(name)} | dict(
        given
    )
    options.setdefault("snes_type", "python" if "snes_python_type" in options else default)
    defaults = dict(NEWTONTR_DEFAULTS) if options["snes_type"] == "newtontr" else {}
    for name, value in list(options.items()):
        _require_usable(name, value)
        if name.endswith("snes_type") and value in TYPES:
            options[name] = "python"
            options[name.replace("snes_type", "snes_python_type")] = TYPES[value]
        for suffix, kind in KINDS.items():
            if name.endswith(suffix):
                _require_known_type(name, options[name], kind)
        if name.endswith("pc_type") and value == "mg":  # there is no coarse Jacobian to call
            defaults[name.replace("pc_type", "pc_mg_galerkin")] = "both"
        if name.endswith("pc_type") and value == "gamg":  # weights change by orders of magnitude
            defaults[name.replace("pc_type", "pc_gamg_reuse_interpolation")] = "0"
    return {name: word for name, word in defaults.items() if name not in database} | options


def _require_usable(name: str, value: str) -> None:
    if name.endswith("snes_type") and value in UNSUITED:
        raise InputError(f"-{name} {value} needs callbacks that ddsnes does not have.")
    if name.endswith("snes_python_type") and value not in TYPES.values():
        raise InputError(f"-{name} must be one of {', '.join(TYPES.values())}.")
    if name.endswith(("snes_max_it", "ksp_max_it")) and re.fullmatch(r"-\d+", value):
        raise InputError(f"-{name} must not be negative.")


def _require_known_type(option: str, value: str, kind: str) -> None:
    probe = getattr(PETSc, kind)().create(PETSc.COMM_SELF)
    try:
        probe.setType(value)
    except PETSc.Error:
        types = [word for word in vars(probe.Type).values() if isinstance(word, str)]
        if value in types:
            raise InputError(f"-{option} {value}: this PETSc was built without it.") from None
        hint = nearest(value, [*TYPES, *types] if kind == "SNES" else types)
        raise InputError(f"unknown -{option} '{value}'.{hint}") from None
    finally:
        probe.destroy()


def refusal(error: Exception) -> InputError:
    if isinstance(error := root_cause(error), InputError):
        return error
    return InputError(f"PETSc refuses these options: {error_text(error)}")


@contextmanager
def heeded_only(comm: Comm, prefix: str, axes: int) -> Iterator[None]:
    """Warn of the options that the SNES cannot heed, and hide them, as some would crash PETSc."""
    limits = _limits(prefix, axes)
    for name, reason in limits.items() if comm.rank == 0 else ():
        warnings.warn(f"-{name} has no effect: {reason}.", stacklevel=3)
    with withheld(limits):
        yield


def _limits(prefix: str, axes: int) -> dict[str, str]:
    """Of a SNES, and of the solvers within it."""
    options, names = entries(prefix), {context: name for name, context in TYPES.items()}
    kind = options["snes_type"]
    if is_ours := kind == "python":
        kind = names.get(options.get("snes_python_type", ""), kind)
    limits = unheeded(prefix, kind, is_ours, axes)
    if kind == "nested":
        return limits | unheeded(f"{prefix}coarse_", kind, is_ours, axes)
    has_npc = "npc_snes_type" in options and not is_ours
    return limits | _limits(f"{prefix}npc_", axes) if has_npc else limits


def set_up(snes: Any, request: Request) -> list[Native]:
    """Give a SNES its type and its callbacks, while the options of `petsc_names` are in force."""
    options, dm, natives = PETSc.Options(snes.getOptionsPrefix()), snes.getDM(), []
    kind = options.getString("snes_type")
    clear_petscs_tolerances(snes)
    snes.setAttr(KEY, request)
    dm.setAttr(KEY, request)  # a preconditioning SNES shares only that
    try:
        if kind != "python":
            max_it = NATIVE_MAX_IT.get(kind, 10_000) if is_petscs_max_it(snes) else snes.max_it
            snes.setType(kind)
            snes.setTolerances(max_it=max_it)
            snes.setMaxFunctionEvaluations(10**9)
            natives.append(Native(request, snes))
            if options.hasName("npc_snes_type"):
                (inner := snes.getNPC()).setDM(dm)
                if options.getString("npc_snes_type") != "python":
                    # PETSc hands it the outer Jacobian, so one system must serve both.
                    inner.setJacobian(natives[0].jacobian, request.systems[0].use_newton(inner))
        snes.setFromOptions()
        if natives:
            natives[0].take_over_stopping(snes)
    except PETSc.Error as error:
        raise refusal(error) from None
    if kind == "python" and not request.schemes:
        raise InputError(f"-snes_python_type must be one of {', '.join(TYPES.values())}.")
    return natives
