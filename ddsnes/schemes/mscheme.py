"""The M-scheme: L = min(max(slope + M tau, 2 M tau), 1 + epsilon) for each of b and B."""

import math

import numpy as np

from ..errors import require_positive
from ..petsc import Reason
from .scheme import Record, Scheme

LINEAR_RTOL = 1e-4


class MScheme(Scheme):
    title = "M-scheme"

    def configure(self) -> None:
        self.m = self.options.getReal("snes_mscheme_m", 0.01)
        require_positive(snes_mscheme_m=self.m)

    def describe(self) -> list[str]:
        return [f"M = {self.m:g}", *super().describe()]

    def begin_step(self) -> None:
        self.level.increments.restart()
        self.level.increments.flux_change()
        self.count, self.bounds = 0, (math.nan, math.nan)

    def look_ahead(self, e_lin: float) -> None:
        """Settle the next iteration's M, and the bounds on its E_lin."""
        if self.job.keep_records:
            increments = self.level.increments
            shifts = np.array([self.level.shift(self.m)])
            lower, upper = increments.estimate(shifts, increments.flux_change())
            self.bounds = (upper[0], lower[0])

    def iterate(self) -> int:
        # As another solver's preconditioner it is called for one iteration at a time.
        if getattr(self, "_attempt", None) != self.job.attempt:
            self._attempt = self.job.attempt
            self.begin_step()
        while True:
            errors = self.level.advance(self.m, LINEAR_RTOL, measure=True, guarded=False)
            if errors is None:
                return Reason.DIVERGED_LINEAR_SOLVE
            self.count += 1
            reason = self.judge(Record(*errors, self.job.residual.size.norm, self.m, *self.bounds))
            self.say(f"E_lin {errors[0]:.6e}, M {self.m:g}")
            if not reason or self.is_inner:
                self.look_ahead(errors[0])
            if reason:
                return reason
