"""The adaptive M-scheme: Algorithm 1 of Javed, Mitra and Pop."""

import numpy as np

from ..systems.system import StepSystem
from .mscheme import MScheme

CANDIDATES = 10.0 ** np.arange(-10, -1)
FIRST_M = 1.0


def choose_m(
    system: StepSystem, count: int, e_lin: float, flux_change: float
) -> tuple[float, tuple[float, float]]:
    """After `count` iterations: the least M whose estimator does not exceed the last E_lin, with
    the upper and lower bounds on the next."""
    choices = CANDIDATES if count > 1 else np.array([FIRST_M])
    lower, upper = system.estimate(choices, flux_change)
    best = next(iter(np.flatnonzero(upper <= e_lin)), -1)
    return float(choices[best]), (upper[best], lower[best])


class MAdaptive(MScheme):
    title = "adaptive M-scheme"

    def configure(self) -> None:
        self.m = FIRST_M

    def begin_step(self) -> None:
        super().begin_step()
        self.m = FIRST_M

    def look_ahead(self, e_lin: float) -> None:
        flux_change = self.system.flux_change()
        self.m, self.bounds = choose_m(self.system, self.count, e_lin, flux_change)
