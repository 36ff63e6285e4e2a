"""Roots from options."""

from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from ..io.law_tables import read_root_profile
from ..options.given import Options
from ..options.topics.plants import PLANTS
from ..plants.profiles import Growth
from ..plants.roots import Roots
from .weather import course

PLAIN = ("density", "stress", "heads", "demands", "optimum", "h50", "exponent", "compensation")


def roots(options: Options, units: Mapping[str, str]) -> Roots | None:
    courses: dict[str, Any] = {
        "transpiration": course("transpiration", units, options),
        "leaf_area": course("leaf_area", units, options),
    }
    if all(value is None for value in courses.values()):
        if named := [name for name in PLANTS if name in options]:
            raise InputError(
                f"-{named[0]} needs a demand: -transpiration, -weather_transpiration or -leaf_area."
            )
        return None
    given = courses | options.pick(
        extinction="leaf_extinction", **{name: f"root_{name}" for name in PLAIN}
    )
    given["depth"] = depth = course("root_depth", units, options)
    if growth := options.get("root_growth"):
        if len(growth) not in (4, 5) or not isinstance(depth, float):
            raise InputError(
                "-root_growth needs START,HARVEST,DEPTH,RATE[,PERIOD], and a number as -root_depth."
            )
        if options.get("steady"):
            raise InputError(
                "-steady needs roots that are constant in time, and so no -root_growth."
            )
        given["depth"] = Growth(depth, *growth).depth
    if path := options.get("root_profile"):
        given["profile"] = read_root_profile(path, units["length"], options.get("table_decimal"))
    return Roots(**given)
