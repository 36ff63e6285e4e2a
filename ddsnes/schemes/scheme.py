"""What our SNES types have in common: they are contexts for PETSc's `python` type."""

import math
from abc import ABC, abstractmethod
from typing import Any

from ..errors import InputError
from ..petsc import PETSc
from .request import KEY, Record, Request
from .tolerances import UsersStopping, clear_petscs_tolerances, is_petscs_max_it
from .watch import Watch


class Scheme(ABC):
    """A subclass gives `iterate`, from the operations of `self.system`."""

    title: str
    max_it = 2000
    stops_on_increment = True
    linearises_flux = False
    _is_watched = True  # until `attend` finds that nothing watches

    def setFromOptions(self, snes: Any) -> None:
        if hasattr(self, "system"):
            return
        self.request: Request = snes.getAttr(KEY) or snes.getDM().getAttr(KEY)
        if self.request is None:
            raise InputError("the schemes of ddsnes need a SNES of ddsnes.attach or of a run.")
        self.request.schemes.append(self)
        self.options = PETSc.Options(snes.getOptionsPrefix())
        self.system = self.request.system()
        self._use_ksp(snes)
        self.is_inner = (snes.getOptionsPrefix() or "").endswith("npc_")
        if not self.is_inner and is_petscs_max_it(snes):
            snes.setTolerances(max_it=self.max_it)
        if self.is_inner:
            clear_petscs_tolerances(snes)
        self.stopping = UsersStopping(snes, self.stops_on_increment)
        if not self.is_inner:
            self.request.stopping = self.stopping
        self.verbose = self.options.hasName("snes_monitor")
        self._watch = Watch(snes, self.system)
        self.configure()

    def setUp(self, snes: Any) -> None:
        self.setFromOptions(snes)  # a program may have named the type only by setType

    def _use_ksp(self, snes: Any) -> None:
        self._ksp = snes.getKSP()
        self.system.use(self._ksp, self.linearises_flux)

    def attend(self, snes: Any) -> None:
        """The user's program may have changed the SNES or its KSP."""
        self._is_watched = self._watch.is_needed(snes)
        self.stopping.attend(snes)
        if snes.getKSP() != self._ksp:
            self._use_ksp(snes)
        self.system.attend()

    def configure(self) -> None:  # noqa: B027 - optional
        """Read the scheme's own options."""

    @abstractmethod
    def iterate(self) -> int:
        """Take the system's evaluated iterate to a solution, and return the converged reason."""

    def describe(self) -> list[str]:
        return [f"stops on: {self.stopping.describe()}"]

    def view(self, snes: Any, viewer: Any) -> None:
        for line in (f"ddsnes: {self.title}", *self.describe()):
            viewer.printfASCII(f"  {line}\n")

    def solve(self, snes: Any, rhs: Any, x: Any) -> None:
        system = self.system
        self.iteration = 0
        self.request.attempt += not self.is_inner
        if self.request.is_embedded:
            self.attend(snes)
        self._watched = snes if self._is_watched else None
        try:
            reason = self.judge(system.move_to(x, rhs), None) or self.iterate()
        finally:
            self._watched = None
        system.write_iterate(x)
        if self.is_inner:
            system.write_residual(snes.getFunction()[0])
        snes.setFunctionNorm(system.size.norm)
        snes.setIterationNumber(self.iteration)
        snes.setConvergedReason(reason)
        if self.request.on_end and not self.is_inner:
            self.request.on_end(reason)

    def judge(self, size: Any, record: Record | None) -> int:
        """Count, record, show and test the iterate on the finest grid."""
        if record is not None:
            self.iteration += 1
            if self.request.keep_records:
                self.request.records.append(record)
        if (snes := self._watched) is not None:
            self._watch.show(snes, self.iteration, size.norm)
            if snes.getConvergenceTest():
                return self._watch.users_test(snes, self.iteration, size.norm)
        return self.stopping.test(self.iteration, size, record[0] if record else math.nan)

    def say(self, text: str) -> None:
        """A line among those of -snes_monitor."""
        if self.verbose:
            PETSc.Sys.Print(f"    {text}", comm=self.system.comm)
