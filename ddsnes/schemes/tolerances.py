"""The stopping tests that a SNES's options, or a program's calls on it, ask for."""

import math
import warnings
from typing import Any

from ..errors import require
from ..petsc import PETSc, Reason
from .stopping import BALANCE_TOL, INCREMENT_TOL, Stopping

PETSC_TOLERANCES = {"rtol": 1e-8, "atol": 1e-50, "stol": 1e-8}
PETSC_MAX_IT = 50


def clear_petscs_tolerances(snes: Any) -> None:
    """Those that the user has set stay."""
    found = dict(zip(PETSC_TOLERANCES, snes.getTolerances(), strict=False))
    snes.setTolerances(**{n: 0 if tol == PETSC_TOLERANCES[n] else tol for n, tol in found.items()})


def is_petscs_max_it(snes: Any) -> bool:
    is_given = PETSc.Options(snes.getOptionsPrefix()).hasName("snes_max_it")
    return snes.getTolerances()[3] == PETSC_MAX_IT and not is_given


class UsersStopping(Stopping):
    """The tolerances that the user gives replace the default test."""

    def __init__(self, snes: Any, on_increment: bool) -> None:
        """Make it once the SNES has read its options. The default may be a test `on_increment`."""
        super().__init__()
        options = PETSc.Options(snes.getOptionsPrefix())
        self._ours = _tolerance(options, "balance_tol"), _tolerance(options, "increment_tol")
        self._on_increment = on_increment and not options.hasName("snes_increment_tol")
        self._is_forced = options.getBool("snes_force_iteration", False)
        growth = options.getReal("snes_divergence_tolerance", 0.0)
        self._most_growth = growth if growth > 0 else math.inf
        self._petscs: tuple[float, ...] = ()
        self.attend(snes)

    def attend(self, snes: Any) -> None:
        """The user's program may have changed the SNES's tolerances."""
        if (tolerances := snes.getTolerances()) == self._petscs:
            return
        self._petscs = tolerances
        self.rtol, self.atol, stol, self.max_it = tolerances
        if stol > 0 and snes.getComm().rank == 0:
            warnings.warn("stol has no effect. Use -snes_increment_tol.", stacklevel=2)
        self.balance, self.increment = self._ours
        self.is_default, self.slack = False, 0.0
        if not any((*self._ours, self.rtol, self.atol)):
            if self._on_increment:
                self.increment = INCREMENT_TOL
            else:
                self.balance, self.is_default = BALANCE_TOL, True

    def test(self, iteration: int, size: Any, e_lin: float = math.nan) -> int:
        reason = Stopping.test(self, iteration, size, e_lin)
        if not iteration:
            return Reason.ITERATING if self._is_forced and reason > 0 and size.norm else reason
        if not reason and size.norm > self._most_growth * self._first_norm:
            return Reason.DIVERGED_DTOL
        return reason


def _tolerance(options: Any, name: str) -> float:
    value = options.getReal(f"snes_{name}", 0.0)
    require(f"-{options.prefix or ''}snes_{name}", value, value >= 0, "0 or more")
    return value
