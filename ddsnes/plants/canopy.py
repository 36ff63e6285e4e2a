"""Leaves share the evapotranspiration with the soil beneath them, by Beer's law."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..boundary.atmospheric import Atmospheric
from ..errors import InputError
from ..problem import Problem
from ..series import Value
from .combination import combined
from .roots import Roots

EXTINCTION = 0.463  # HYDRUS-1D's default


def _of_leaves(roots: Roots, whole: Any, leaf_area: Any) -> Any:
    """Dew goes to the soil."""
    if (lowest := np.min(leaf_area)) < 0:
        raise InputError(f"the leaf area must not be negative, but is {lowest:g}.")
    return -np.maximum(whole, 0) * np.expm1(-(roots.extinction or EXTINCTION) * leaf_area)


def soil_evaporation(roots: Roots, whole: Value) -> Value:
    if roots.leaf_area is None:
        return whole
    return combined(lambda e, area: e - _of_leaves(roots, e, area), whole, roots.leaf_area)


def potential_transpiration(roots: Roots, problem: Problem) -> Value:
    if roots.transpiration is not None:
        return roots.transpiration
    sides = (side if isinstance(side, Sequence) else [side] for side in problem.boundary.values())
    open_air = [each for side in sides for each in side if isinstance(each, Atmospheric)]
    if len({each.evaporation for each in open_air}) != 1 or any(each.where for each in open_air):
        raise InputError(
            "a leaf area shares out the evaporation of one atmospheric condition on the whole "
            "surface. Give that, or else the potential transpiration itself."
        )
    assert roots.leaf_area is not None
    whole = open_air[0].evaporation
    return combined(lambda e, area: _of_leaves(roots, e, area), whole, roots.leaf_area)
