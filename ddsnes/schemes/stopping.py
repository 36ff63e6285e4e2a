"""When an iterate is accepted."""

import math
from dataclasses import dataclass
from typing import Any

from ..petsc import NOT_FINITE, Reason

BALANCE_TOL = 1e-8
INCREMENT_TOL = 1e-6
SLACK_SHARE = 1e-2  # of the turnover: a step that is shorter than it need be stays accurate


@dataclass
class Stopping:
    """Any test with a positive tolerance accepts, and so does a residual that is all round-off.

    balance:    |R|_1 <= tol turnover, and |sum of R| <= tol turnover / 10
    increment:  E_lin <= tol
    rtol, atol: PETSc's tests on the 2-norm
    slack:      |R|_1 <= slack, a mass that step control sets if the balance test `is_default`
    """

    balance: float = BALANCE_TOL
    increment: float = 0.0
    rtol: float = 0.0
    atol: float = 0.0
    max_it: int = 50
    is_default: bool = False
    slack: float = 0.0
    _first_norm = 0.0

    def test(self, iteration: int, size: Any, e_lin: float = math.nan) -> int:
        """A SNES converged reason."""
        if not math.isfinite(size.norm):
            return NOT_FINITE
        if iteration == 0:
            self._first_norm = size.norm
        # Without one iteration, the same small error would add up in every step of a steady flow.
        if size.defect <= self.balance * size.turnover * (iteration > 0):
            return Reason.CONVERGED_FNORM_RELATIVE
        if iteration and size.beyond_noise < min(self.slack, SLACK_SHARE * size.turnover):
            return Reason.CONVERGED_FNORM_RELATIVE
        if size.norm < self.atol:
            return Reason.CONVERGED_FNORM_ABS
        if size.norm < self.rtol * self._first_norm:
            return Reason.CONVERGED_FNORM_RELATIVE
        if e_lin < self.increment:
            return Reason.CONVERGED_SNORM_RELATIVE
        return Reason.DIVERGED_MAX_IT if iteration >= self.max_it else Reason.ITERATING

    def goal(self, size: Any) -> float:
        """About the 1-norm of R that the tests on the balance accept."""
        return max(self.balance * size.turnover, min(self.slack, SLACK_SHARE * size.turnover))

    def describe(self) -> str:
        tests = {name: getattr(self, name) for name in ("balance", "increment", "rtol", "atol")}
        return ", ".join(f"{name} {tol:g}" for name, tol in tests.items() if tol) + ", or round-off"
