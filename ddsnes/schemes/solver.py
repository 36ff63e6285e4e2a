"""The SNES of a run, and the solving of one time step with it."""

from functools import partial
from typing import Any

from ..errors import InputError, SolverError
from ..fv.residual import Residual
from ..petsc import PETSc, error_text, root_cause
from ..systems.levels import NestedSystem
from .native import Native
from .request import KEY, Request
from .types import TYPES, refusal, set_up

# PETSc's error codes for options that do not go together. It finds some only as it first solves.
MISMATCHES = (56, 57, 62, 63, 73, 75, 83, 86, 92)
BREAKDOWNS = (71, 72, 76, 81, 82, 91)  # a zero pivot, a NaN, or an error on not converging


class StepSolver:
    """Call `set_up` while the options are in force, and `destroy` in any case.

    After `solve`, the counts of `request` and `linear_iterations` have grown by its work.
    """

    def __init__(self, residual: Residual, keep_records: bool) -> None:
        self.request = Request(partial(NestedSystem, residual), keep_records)
        self._residual, dm = residual, residual.grid.dm
        self._natives: list[Native] = []
        self._native_linear = 0
        self.snes = PETSc.SNES().create(residual.grid.comm)
        self._x, self._f = dm.createGlobalVec(), dm.createGlobalVec()

    def set_up(self) -> None:
        snes = self.snes
        self.is_default = PETSc.Options().getString("snes_python_type", "") == TYPES["nested"]
        snes.setDM(self._residual.grid.dm)
        snes.setFunction(self._function, self._f)
        self._natives = set_up(snes, self.request)
        self._kind = snes.getType()
        self._system = self.request.systems[0]
        try:
            snes.setSolution(self._x)
            snes.setUp()
        except PETSc.Error as error:
            raise refusal(error) from None

    def attend(self) -> None:
        """The user's program may have changed the SNES."""
        if self.snes.getType() != self._kind:
            raise InputError("a run keeps the type of its SNES. Give it as snes_type at the start.")
        for scheme in self.request.schemes:
            scheme.attend(self.snes.getNPC() if scheme.is_inner else self.snes)

    def _function(self, snes: Any, x: Any, f: Any) -> None:
        self._system.move_to(x)
        self._system.write_residual(f)

    @property
    def linear_iterations(self) -> int:
        count = self._native_linear
        for system in self.request.systems:
            count += system.linear_iterations
        return count

    def solve(self) -> int:
        """Solve the residual's step from its s, and leave it evaluated at the last iterate.

        Returns the SNES's converged reason.
        """
        snes, residual, before = self.snes, self._residual, self.request.iterations
        self._system.write_iterate(self._x)
        try:
            snes.solve(None, self._x)
        except PETSc.Error as outermost:
            if residual.failure is not None:
                raise residual.failure from None
            if not isinstance(error := root_cause(outermost), PETSc.Error):
                raise error from None
            if error.ierr in BREAKDOWNS:
                start = residual.span.start
                text = f"PETSc gave up on the step from t = {start:g}: {error_text(error)}"
                raise SolverError(text) from None
            if error.ierr not in MISMATCHES:
                raise
            raise refusal(error) from None
        if self._natives:
            self._system.reach(self._x)
            least = before + snes.getIterationNumber()
            self.request.iterations = max(self.request.iterations, least)
            self._native_linear += snes.getLinearSolveIterations()
        if residual.failure is not None:
            raise residual.failure
        return snes.getConvergedReason()

    def destroy(self) -> None:
        for system in self.request.systems:
            system.release()
        for native in self._natives:
            native.release()
        self.request.schemes.clear()
        for holder in (self.snes, self._residual.grid.dm):
            holder.setAttr(KEY, None)
        for each in (self.snes, self._x, self._f):
            each.destroy()
