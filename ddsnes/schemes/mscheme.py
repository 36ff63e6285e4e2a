"""The M-scheme: L = min(max(slope + M tau, 2 M tau), 1 + epsilon) for each of b and B."""

import math

import numpy as np

from ..errors import require_positive
from ..petsc import Reason
from .request import Record
from .scheme import Scheme

LINEAR_RTOL = 1e-4


class MScheme(Scheme):
    title = "M-scheme"

    def configure(self) -> None:
        self.m = self.options.getReal("snes_mscheme_m", 0.01)
        require_positive(snes_mscheme_m=self.m)

    def describe(self) -> list[str]:
        return [f"M = {self.m:g}", *super().describe()]

    def begin_step(self) -> None:
        self.system.restart_measures()
        self.system.flux_change()
        self.count, self.bounds = 0, (math.nan, math.nan)

    def look_ahead(self, e_lin: float) -> None:
        """Settle the next iteration's M, and the bounds on its E_lin."""
        if self.request.keep_records:
            lower, upper = self.system.estimate(np.array([self.m]), self.system.flux_change())
            self.bounds = (upper[0], lower[0])

    def iterate(self) -> int:
        # As another solver's preconditioner it is called for one iteration at a time.
        if getattr(self, "_attempt", None) != self.request.attempt:
            self._attempt = self.request.attempt
            self.begin_step()
        while True:
            self.request.iterations += 1
            self.system.linearise(self.m)
            if not self.system.solve(LINEAR_RTOL):
                return Reason.DIVERGED_LINEAR_SOLVE
            (e_lin, e_fix), size = self.system.measure(), self.system.update()
            self.count += 1
            reason = self.judge(size, Record(e_lin, e_fix, size.norm, self.m, *self.bounds))
            self.say(f"E_lin {e_lin:.6e}, M {self.m:g}")
            if not reason or self.is_inner:
                self.look_ahead(e_lin)
            if reason:
                return reason
