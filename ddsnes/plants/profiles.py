"""The density of roots against depth, and the growth of that depth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, require

_FINE = np.linspace(0, 1, 201)
# Depths as shares of the roots' depth, and the densities there.
SHAPES: dict[str, Any] = {
    "uniform": ((0, 1), (1, 1)),
    "linear": ((0, 1), (1, 0)),
    "trapezoid": ((0, 0.2, 1), (1, 1, 0)),
    "exponential": (_FINE, np.exp(-3 * _FINE)),
}


def checked_profile(profile: Any) -> Array:
    """Two rows: depths that do not fall, and densities. A depth that repeats is a jump."""
    try:
        depths, densities = rows = np.array(profile, dtype=float)
        if rows.ndim != 2 or len(depths) < 2 or not np.isfinite(rows).all():
            raise ValueError
    except (TypeError, ValueError):
        raise InputError(
            "a root profile needs two or more depths, and as many densities."
        ) from None
    if depths[0] < 0 or (np.diff(depths) < 0).any():
        raise InputError("a root profile's depths count down from the surface: 0 or more, rising.")
    require("a root density", densities.min(), densities.min() >= 0, "0 or more")
    if not np.diff(depths) @ (densities[1:] + densities[:-1]) > 0:
        raise InputError("the root profile holds no roots.")
    return rows


def integrated(profile: Sequence[Sequence[float]]) -> Array:
    """Rows of a depth as a share of the last, the density there, and its integral so far."""
    depths, densities = np.array(profile, dtype=float)
    depths /= depths[-1]
    parts = np.diff(depths) * (densities[1:] + densities[:-1]) / 2
    return np.ascontiguousarray(np.c_[depths, densities, np.r_[0, parts.cumsum()]])


@dataclass(frozen=True)
class Growth:
    """A depth that grows logistically from `first` at `start` towards `last`, and is 0 outside
    the season. The season comes again after each `period`."""

    last: float
    start: float
    harvest: float
    first: float
    rate: float
    period: float = math.inf

    def __post_init__(self) -> None:
        require("the harvest", self.harvest, self.harvest > self.start, "after the start")
        require("the first depth", self.first, 0 < self.first <= self.last, "within the root depth")
        require("the rate of growth", self.rate, self.rate >= 0, "0 or more")
        if self.period < self.harvest - self.start:
            raise InputError("the period of the roots' growth is shorter than their season.")

    def depth(self, x: Array, t: float) -> float:
        age = (t - self.start) % self.period
        if t < self.start or age > self.harvest - self.start:
            return 0.0
        return self.last / (1 + (self.last / self.first - 1) * math.exp(-self.rate * age))
