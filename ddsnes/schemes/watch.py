"""Shows each iterate of our schemes to whatever watches the SNES."""

import math
import warnings
from typing import Any

from ..options.database import entries
from ..petsc import NOT_FINITE, Reason
from ..systems.system import StepSystem


class Watch:
    """The schemes keep their iterate to themselves, and fill the SNES's vectors only on demand."""

    def __init__(self, snes: Any, system: StepSystem) -> None:
        self._system, self._linear = system, 0
        self._by_options = any("snes_monitor" in name for name in entries(snes.getOptionsPrefix()))
        self._max_funcs = snes.getMaxFunctionEvaluations()
        self._warned: set[str] = set()

    def is_needed(self, snes: Any) -> bool:
        """The user's program may have changed the SNES. Warns of what a scheme cannot heed."""
        settings = {
            "setUpdate": snes.getUpdate(),
            "setUseMF": snes.getUseMF(),
            "setUseFD": snes.getUseFD(),
            "setNPC": snes.hasNPC(),
            "setMaxFunctionEvaluations": snes.getMaxFunctionEvaluations() != self._max_funcs,
        }
        for call in (call for call, is_set in settings.items() if is_set):
            if call not in self._warned and self._system.comm.rank == 0:
                warnings.warn(f"{call} has no effect on the schemes of ddsnes.", stacklevel=2)
            self._warned.add(call)
        watchers = snes.getMonitor(), snes.getConvergenceTest(), snes.getAttr("__history__")
        return self._by_options or snes.getUseEW() or any(watchers)

    def show(self, snes: Any, iteration: int, norm: float) -> None:
        """As in PETSc's own types, the update is the last iterate less this one."""
        x, update, system = snes.getSolution(), snes.getSolutionUpdate(), self._system
        x.copy(update)
        system.write_iterate(x)
        update.axpy(-1, x)
        system.write_residual(snes.getFunction()[0])
        snes.setIterationNumber(iteration)
        snes.setFunctionNorm(norm)
        snes.logConvergenceHistory(
            norm, system.linear_iterations - self._linear if iteration else 0
        )
        self._linear = system.linear_iterations
        snes.monitor(iteration, norm)

    def users_test(self, snes: Any, iteration: int, norm: float) -> int:
        """The reason that a convergence test of the user's gives. PETSc's call sets no limits."""
        if not math.isfinite(norm):
            return NOT_FINITE
        sizes = snes.getSolution().norm(), snes.getSolutionUpdate().norm(), norm
        is_last = iteration >= snes.getTolerances()[3]
        reason = snes.callConvergenceTest(iteration, *sizes)
        return reason or (Reason.DIVERGED_MAX_IT if is_last else Reason.ITERATING)
