"""A Stefan problem from options."""

import os
from typing import Any

from ..boundary.dirichlet import Dirichlet
from ..errors import InputError
from ..io.law_tables import read_freezing_curve
from ..laws.ground import Ground
from ..models.stefan import StefanProblem
from ..options.given import Options
from ..options.topics.heat import GROUND_PARAMETERS
from ..physics.heat import Heat
from ..problem import understood
from .regions import regions

DAY = 86400.0


def stefan(options: Options) -> StefanProblem:
    """By default Neumann's problem: warm ground whose surface, on the left, turns cold."""
    main = _given(options, "stefan")

    def ground(prefix: str) -> Ground:
        try:
            return Ground(**_with_curve(main | _given(options, prefix), options))
        except InputError as error:
            raise InputError(f"{prefix}: {error}") from None

    melting_point = main.get("melting_point", 0.0)
    problem = StefanProblem(
        **_with_curve(main, options),
        initial_temperature=options.get("initial_temperature", melting_point + 2),
        domain=(0, 10),
        boundary={"left": Dirichlet(melting_point - 10)},
        regions=regions(options, ground),
        material_map=options.get("material_map"),
        cells=500,
        t_end=60 * DAY,
    )
    understood(problem).default_sides = problem.boundary
    return problem


def _given(options: Options, prefix: str) -> dict[str, Any]:
    return options.pick(**{name: f"{prefix}_{name}" for name in GROUND_PARAMETERS})


def _with_curve(given: dict[str, Any], options: Options) -> dict[str, Any]:
    """The freezing curve as Ground takes it: none, a named form, or a file's columns."""
    word = given.get("freezing_curve", "none")
    if word == "none":
        return given | {"freezing_curve": None}
    if "." not in word or ":" in word and not os.path.isfile(word):  # noqa: PTH113 - any length
        return given
    unit = Heat(given.get("melting_point", 0.0)).units["temperature"]
    return given | {"freezing_curve": read_freezing_curve(word, unit, options.get("table_decimal"))}
