"""Sets up the SNES that the options ask for, and solves time steps with it."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..errors import InputError, SolverError, nearest
from ..fv.residual import Residual
from ..petsc import NEWTONTR_DEFAULTS, PETSc, error_text
from .native import Native
from .scheme import Job, Record

# Python cannot register a SNES type's name, so these become `python` with a context.
TYPES = {
    "nested": "ddsnes.Nested",
    "lscheme": "ddsnes.LScheme",
    "mscheme": "ddsnes.MScheme",
    "madaptive": "ddsnes.MAdaptive",
}
UNSUITED = ("aspin", "nasm", "fas", "patch", "multiblock", "shell")
NATIVE_MAX_IT = {"newtonls": 500, "newtontr": 500}
# PETSc's error codes for options that do not go together. It finds some only as it first solves.
MISMATCHES = (56, 57, 62, 63, 73, 75, 86, 92)
BREAKDOWNS = (71, 72, 76, 81, 82, 91)  # a zero pivot, a NaN, or an error on not converging


class Outcome(NamedTuple):
    reason: int
    iterations: int
    linear_iterations: int
    records: list[Record]


def petsc_names(given: Mapping[str, str]) -> dict[str, str]:
    """Options that PETSc understands, for `given` ones and those already in its database."""
    database, options = PETSc.Options(), dict(given)
    for prefix in ("", "npc_"):
        if database.hasName(name := f"{prefix}snes_type"):
            options.setdefault(name, database.getString(name))
    options.setdefault("snes_type", "python" if "snes_python_type" in options else "nested")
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


def _refusal(error: Exception) -> InputError:
    if isinstance(error.__cause__, InputError):
        return error.__cause__
    return InputError(f"PETSc refuses these options: {error_text(error)}")


class StepSolver:
    """Call `set_up` while the options are in force, and `destroy` in any case."""

    def __init__(self, residual: Residual, keep_records: bool) -> None:
        self.job = Job(residual, keep_records)
        self._grid = residual.grid
        self._native: Native | None = None
        self._snes = PETSc.SNES().create(self._grid.comm)
        self._x, self._f = self._grid.dm.createGlobalVec(), self._grid.dm.createGlobalVec()

    def set_up(self) -> None:
        snes, options, dm = self._snes, PETSc.Options(), self._grid.dm
        dm.setAttr("ddsnes", self.job)
        snes.setDM(dm)
        snes.setFunction(self._function, self._f)
        snes.setTolerances(rtol=0, atol=0, stol=0)
        kind = options.getString("snes_type")
        self.is_default = (
            kind == "python" and options.getString("snes_python_type", "") == TYPES["nested"]
        )
        try:
            if kind != "python":
                snes.setType(kind)
                snes.setTolerances(max_it=NATIVE_MAX_IT.get(kind, 10_000))
                snes.setMaxFunctionEvaluations(10**9)
                self._native = Native(self.job)
                self._native.attach(snes)
                if options.hasName("npc_snes_type"):
                    snes.getNPC().setDM(dm)
                    if options.getString("npc_snes_type") != "python":
                        self._native.attach(snes.getNPC())
            snes.setFromOptions()
            if self._native is not None:
                self._native.take_over_stopping(snes)
            snes.setSolution(self._x)
            snes.setUp()
        except PETSc.Error as error:
            raise _refusal(error) from None
        if kind == "python" and not self.job.schemes:
            raise InputError(f"-snes_python_type must be one of {', '.join(TYPES.values())}.")

    def _function(self, snes: Any, x: Any, f: Any) -> None:
        residual, grid = self.job.residual, self._grid
        grid.inner(residual.s)[...] = x.array_r.reshape(grid.shape)
        residual.evaluate()
        f.array_w.reshape(grid.shape)[...] = grid.inner(residual.r)

    def _counts(self) -> tuple[int, int]:
        levels = [scheme.level for scheme in self.job.schemes]
        return (
            sum(each.linearisations for each in (*levels, self._native) if each is not None),
            sum(level.linear.iterations for level in levels),
        )

    def solve(self, may_give_up: bool) -> Outcome:
        """Solve the residual's step from its s, and leave it evaluated at the last iterate."""
        job, grid, snes = self.job, self._grid, self._snes
        job.may_give_up = may_give_up
        job.attempt += 1
        job.records = []
        before = self._counts()
        self._x.array_w.reshape(grid.shape)[...] = grid.inner(job.residual.s)
        try:
            snes.solve(None, self._x)
        except PETSc.Error as error:
            if job.residual.failure is not None:
                raise job.residual.failure from None
            if error.ierr in BREAKDOWNS:
                start = job.residual.start
                text = f"PETSc gave up on the step from t = {start:g}: {error_text(error)}"
                raise SolverError(text) from None
            if error.ierr not in MISMATCHES:
                raise
            raise _refusal(error) from None
        iterations, linear = (now - then for now, then in zip(self._counts(), before, strict=True))
        if self._native is not None:
            self._native.move_to(self._x)
            iterations = max(iterations, snes.getIterationNumber())
            linear = max(linear, snes.getLinearSolveIterations())
        if job.residual.failure is not None:
            raise job.residual.failure
        return Outcome(snes.getConvergedReason(), iterations, linear, job.records)

    def destroy(self) -> None:
        for scheme in self.job.schemes:
            scheme.release()
        self.job.schemes.clear()
        if self._native is not None:
            self._native.assembled.matrix.destroy()
        self._grid.dm.setAttr("ddsnes", None)
        for each in (self._snes, self._x, self._f):
            each.destroy()
