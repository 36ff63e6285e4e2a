"""What our SNES types have in common: PETSc's Python context, and the record of iterations."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..errors import InputError
from ..fv.residual import Residual
from ..petsc import PETSc
from .level import Level
from .stopping import Stopping


class Record(NamedTuple):
    """One iteration on the finest grid. What does not apply is NaN."""

    e_lin: float
    e_fix: float
    residual_norm: float
    m: float = math.nan  # 0 for Newton's step, and infinite for the L-scheme's
    estimator: float = math.nan  # the upper bound on e_lin, known before the iteration
    estimator_lower: float = math.nan


@dataclass
class Job:
    """What a SNES finds on its DM, under the attribute "ddsnes"."""

    residual: Residual
    keep_records: bool
    records: list[Record] = field(default_factory=list)
    schemes: list["Scheme"] = field(default_factory=list)
    steps_adapt: bool = False
    may_give_up: bool = False  # whether a failed step is tried again, shorter
    attempt: int = 0  # counts the solves that the time loop has asked for


class Scheme(ABC):
    """A context for `-snes_type python`. A subclass gives `iterate`."""

    title: str
    max_it = 2000
    stops_on_increment = True
    linearises_flux = False

    def setFromOptions(self, snes: Any) -> None:
        if hasattr(self, "level"):
            return
        self.job: Job = snes.getDM().getAttr("ddsnes")
        if self.job is None:
            raise InputError("the schemes of ddsnes serve only as -snes_type or -npc_snes_type.")
        self.job.schemes.append(self)
        self.options = PETSc.Options(snes.getOptionsPrefix())
        self.level = Level(self.job.residual, snes.getKSP(), self.linearises_flux)
        self.is_inner = "npc_" in (snes.getOptionsPrefix() or "")
        if not self.is_inner and not self.options.hasName("snes_max_it"):
            snes.setTolerances(max_it=self.max_it)
        self.stopping = Stopping.from_options(snes, self.stops_on_increment)
        self.verbose = self.options.hasName("snes_monitor")
        self.configure()

    def configure(self) -> None:  # noqa: B027 - optional
        """Read the scheme's own options."""

    @abstractmethod
    def iterate(self) -> int:
        """Take the evaluated residual's s to a solution, and return the converged reason."""

    def describe(self) -> list[str]:
        return [f"stops on: {self.stopping.describe()}"]

    def view(self, snes: Any, viewer: Any) -> None:
        for line in (f"ddsnes: {self.title}", *self.describe()):
            viewer.printfASCII(f"  {line}\n")

    def release(self) -> None:
        self.level.linear.destroy()

    def solve(self, snes: Any, rhs: Any, x: Any) -> None:
        residual = self.job.residual
        grid = residual.grid
        grid.inner(residual.s)[...] = x.array_r.reshape(grid.shape)
        residual.evaluate()
        self._snes, self.iteration = snes, 0
        try:
            reason = self.judge(None) or self.iterate()
        finally:
            del self._snes
        x.array_w.reshape(grid.shape)[...] = grid.inner(residual.s)
        if self.is_inner:
            snes.getFunction()[0].array_w.reshape(grid.shape)[...] = grid.inner(residual.r)
        snes.setIterationNumber(self.iteration)
        snes.setConvergedReason(reason)

    def judge(self, record: Record | None) -> int:
        """Count, record, show and test the iterate on the finest grid."""
        size = self.job.residual.size
        if record is not None:
            self.iteration += 1
            if self.job.keep_records:
                self.job.records.append(record)
        self._snes.setFunctionNorm(size.norm)
        self._snes.monitor(self.iteration, size.norm)
        return self.stopping.test(self.iteration, size, record.e_lin if record else math.nan)

    def say(self, text: str) -> None:
        """A line among those of -snes_monitor."""
        if self.verbose:
            PETSc.Sys.Print(f"    {text}", comm=self.job.residual.grid.comm)
