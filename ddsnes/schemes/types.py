"""From the options to a SNES type, ours or PETSc's."""

import re
from collections.abc import Mapping
from typing import Any

from ..errors import InputError, nearest
from ..petsc import NEWTONTR_DEFAULTS, PETSc, error_text
from .native import Native
from .request import KEY, Request

# Python cannot register a SNES type's name, so these become `python` with a context.
TYPES = {
    "nested": "ddsnes.Nested",
    "lscheme": "ddsnes.LScheme",
    "mscheme": "ddsnes.MScheme",
    "madaptive": "ddsnes.MAdaptive",
}
UNSUITED = ("aspin", "nasm", "fas", "patch", "multiblock", "shell")
NATIVE_MAX_IT = {"newtonls": 500, "newtontr": 500}


def petsc_names(
    given: Mapping[str, str], prefix: str = "", default: str = "nested"
) -> dict[str, str]:
    """Options that PETSc understands, for `given` ones and those already in its database.

    The names on both sides leave out the SNES's `prefix`.
    """
    database, options = PETSc.Options(prefix), dict(given)
    for name in ("snes_type", "snes_python_type", "npc_snes_type"):
        if database.hasName(name):
            options.setdefault(name, database.getString(name))
    options.setdefault("snes_type", "python" if "snes_python_type" in options else default)
    if options["snes_type"] == "newtontr":
        options = {n: v for n, v in NEWTONTR_DEFAULTS.items() if not database.hasName(n)} | options
    for name, value in list(options.items()):
        _require_usable(name, value)
        if name.endswith("snes_type") and value in TYPES:
            options[name] = "python"
            options[name.replace("snes_type", "snes_python_type")] = TYPES[value]
        for suffix, kind in (("snes_type", "SNES"), ("ksp_type", "KSP"), ("pc_type", "PC")):
            if name.endswith(suffix):
                _require_known_type(name, options[name], kind)
        if name.endswith("pc_type") and value == "mg":  # there is no coarse Jacobian to call
            options.setdefault(name.replace("pc_type", "pc_mg_galerkin"), "both")
        if name.endswith("pc_type") and value == "gamg":  # weights change by orders of magnitude
            options.setdefault(name.replace("pc_type", "pc_gamg_reuse_interpolation"), "0")
    return options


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
    if isinstance(error.__cause__, InputError):
        return error.__cause__
    return InputError(f"PETSc refuses these options: {error_text(error)}")


def set_up(snes: Any, request: Request) -> list[Native]:
    """Give a SNES its type and its callbacks, while the options of `petsc_names` are in force."""
    options, dm, natives = PETSc.Options(snes.getOptionsPrefix()), snes.getDM(), []
    kind = options.getString("snes_type")
    snes.setTolerances(rtol=0, atol=0, stol=0)
    snes.setAttr(KEY, request)
    dm.setAttr(KEY, request)  # a preconditioning SNES shares only that
    try:
        if kind != "python":
            snes.setType(kind)
            snes.setTolerances(max_it=NATIVE_MAX_IT.get(kind, 10_000))
            snes.setMaxFunctionEvaluations(10**9)
            natives.append(Native(request, snes))
            if options.hasName("npc_snes_type"):
                snes.getNPC().setDM(dm)
                if options.getString("npc_snes_type") != "python":
                    natives.append(Native(request, snes.getNPC()))
        snes.setFromOptions()
        if natives:
            natives[0].take_over_stopping(snes)
    except PETSc.Error as error:
        raise refusal(error) from None
    if kind == "python" and not request.schemes:
        raise InputError(f"-snes_python_type must be one of {', '.join(TYPES.values())}.")
    return natives
