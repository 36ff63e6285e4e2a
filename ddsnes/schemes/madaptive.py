"""The adaptive M-scheme: Algorithm 1 of Javed, Mitra and Pop."""

import numpy as np

from .level import Level
from .mscheme import MScheme

CANDIDATES = 10.0 ** np.arange(-10, -1)
FIRST_M = 1.0


def choose_m(
    level: Level, count: int, e_lin: float, flux_change: float
) -> tuple[float, tuple[float, float]]:
    """After `count` iterations: the least M whose estimator does not exceed the last E_lin, with
    the upper and lower bounds on the next."""
    choices = CANDIDATES if count > 1 else np.array([FIRST_M])
    lower, upper = level.increments.estimate(level.shift(1.0) * choices, flux_change)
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
        flux_change = self.level.increments.flux_change()
        self.m, self.bounds = choose_m(self.level, self.count, e_lin, flux_change)
