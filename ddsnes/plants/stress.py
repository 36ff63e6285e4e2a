"""From the numbers of a stress to its kernel."""

from typing import Any

import numpy as np

from ..errors import InputError
from ..kernels import stress as kernels
from .roots import Roots

# Those commonly taken for grass, in cm and cm/d.
HEADS = (-10.0, -25.0, -200.0, -800.0, -8000.0)
DEMANDS = (0.5, 0.1)
EXPONENT = 3.0


def stress_of(roots: Roots, materials: int, centimetre: float, day: float) -> Any:
    """A `centimetre` and a `day` are given in the run's units."""
    if roots.stress == "none":
        return kernels.Stress()
    if roots.stress == "s_shaped":
        return kernels.SShaped(roots.h50, roots.exponent or EXPONENT)
    airless, best, *onsets, wilting = roots.heads or np.multiply(HEADS, centimetre)
    high, low = roots.demands or np.multiply(DEMANDS, centimetre / day)
    optimum = np.array([best] * materials if roots.optimum is None else roots.optimum)
    if len(optimum) != materials:
        raise InputError(
            f"the roots' optimum has {len(optimum)} heads, but there are {materials} materials."
        )
    if not (airless >= optimum.max() and optimum.min() >= max(onsets) and min(onsets) > wilting):
        raise InputError(
            "the roots' heads must fall, as in -10,-25,-200,-800,-8000 cm: no air, the optimum, "
            "the onset of drought at a high and at a low demand, and wilting."
        )
    if not high >= low >= 0:
        raise InputError("the roots' demands are the high one and then the low one, 0 or more.")
    return kernels.Feddes(airless, optimum, *onsets, wilting, high, low)
