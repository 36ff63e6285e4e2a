"""Roots, as the user states them."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from ..arguments import as_float
from ..errors import InputError, choose, require
from ..problem import CellData
from ..series import Value, least
from ..signals import checked
from .profiles import SHAPES, checked_profile

# What each kind of stress takes, and how many numbers that is.
STRESSES: dict[str, dict[str, int | None]] = {
    "feddes": {"heads": 5, "demands": 2, "optimum": None},
    "s_shaped": {"h50": 0, "exponent": 0},
    "none": {},
}


@dataclass(frozen=True)
class Roots:
    """Each column of soil gives up to its surface's potential `transpiration`, a length per time.
    Or else `leaf_area` takes the share 1 - exp(-extinction leaf_area) of the top's evaporation.

    `density` is a shape's name or cell data, and `profile` a pair of depths and densities. The
    roots end at `depth`. See docs/plants.md for the `stress` and its numbers, and `compensation`.
    """

    transpiration: Value | None = None
    _: KW_ONLY
    leaf_area: Value | None = None
    extinction: float | None = None
    depth: Value | None = None
    density: CellData = "uniform"
    profile: Sequence[Sequence[float]] | None = None
    stress: str = "feddes"
    heads: Sequence[float] | None = None
    demands: Sequence[float] | None = None
    optimum: Sequence[float] | None = None
    h50: float | None = None
    exponent: float | None = None
    compensation: float = 1.0

    def __post_init__(self) -> None:
        if (self.transpiration is None) == (self.leaf_area is None):
            raise InputError("roots need either a potential transpiration or a leaf area.")
        if self.extinction is not None and self.leaf_area is None:
            raise InputError("the leaves' extinction needs a leaf area.")
        for name in ("transpiration", "leaf_area", "depth"):
            if (value := getattr(self, name)) is not None:
                vars(self)[name] = value = checked(value, f"the roots' {name}")
                require(f"the roots' {name}", least(value), least(value) >= 0, "0 or more")
        for name in ("extinction", "exponent"):
            if (value := getattr(self, name)) is not None:
                vars(self)[name] = value = as_float(value, f"the roots' {name}")
                require(f"the roots' {name}", value, value > 0, "above 0")
        vars(self)["compensation"] = value = as_float(self.compensation, "the roots' compensation")
        require("the roots' compensation", value, 0 <= value <= 1, "between 0 and 1")
        if self.profile is not None:
            if not (isinstance(self.density, str) and self.density == "uniform"):
                raise InputError("roots take either a density or a profile, and not both.")
            vars(self)["profile"] = checked_profile(self.profile)
        elif isinstance(self.density, str) and self.density.isidentifier():
            choose("shape of roots", self.density, SHAPES)
        _check_stress(self)


def _check_stress(roots: Roots) -> None:
    own = STRESSES[choose("stress of roots", roots.stress, STRESSES)]
    for kind, names in STRESSES.items():
        for name, count in names.items():
            if (value := getattr(roots, name)) is None:
                continue
            what = f"the roots' {name}"
            if name not in own:
                raise InputError(f"{what} belongs to the stress {kind}, not to {roots.stress}.")
            if count == 0:
                vars(roots)[name] = as_float(value, what)
            elif np.ndim(value) != 1 or count not in (None, len(value)):
                raise InputError(f"{what} must be a list of {count or 'some'} numbers.")
            else:
                vars(roots)[name] = tuple(as_float(each, f"each of {what}") for each in value)
    if roots.stress == "s_shaped" and not (roots.h50 or 0) < 0:
        raise InputError("the stress s_shaped needs h50, the head below 0 that halves the uptake.")
