"""Boundary conditions from options such as `-bc_top no_flow,head:0@x=0:50`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..boundary.aquifer import DeepDrainage
from ..boundary.atmospheric import Atmospheric
from ..boundary.dirichlet import Dirichlet, Hydrostatic
from ..boundary.drainage import FreeDrainage
from ..boundary.exchange import Drain, Radiation
from ..boundary.flux import Flux
from ..boundary.periodic import Periodic
from ..boundary.robin import Robin
from ..boundary.seepage import Seepage
from ..errors import InputError, nearest
from ..options import values
from ..options.given import Options
from ..options.topics.problem import SIDES
from ..physics.choice import physics_of
from ..physics.plain import Physics
from ..place import Extent
from ..problem import Problem, varied
from .weather import course, value_of, weather

# Each kind's form, and what makes the condition from its values.
Kinds = dict[str, tuple[str, Callable[..., Any]]]
COMMON: Kinds = {
    "no_flow": ("", lambda: Flux(0.0)),
    "flux": (":Q", Flux),
    "free_drainage": ("", FreeDrainage),
    "periodic": ("", Periodic),
}
PLAIN: Kinds = {
    "dirichlet": (":W", Dirichlet),
    "u": (":U", lambda u: Dirichlet(u=u)),
    "robin": (":COEFFICIENT:AMBIENT", Robin),
    "robin_u": (":COEFFICIENT:U", lambda coefficient, u: Robin(coefficient, u=u)),
}
HEAT: Kinds = {
    "temperature": (":T", Dirichlet),
    "robin": PLAIN["robin"],
    "radiation": (":EMISSIVITY:COEFFICIENT:AMBIENT", Radiation),
}
SOIL: Kinds = {
    "head": (":H", Dirichlet),
    "hydrostatic": (":Z", Hydrostatic),
    "seepage": ("[:H]", Seepage),
    "deep_drainage": (":RATE:EXPONENT:H", DeepDrainage),
    "robin": (":COEFFICIENT:H", Robin),
    "drain": (":COEFFICIENT:H", Drain),
    "atmospheric": (":RAIN:EVAPORATION", Atmospheric),
}


# What the values of a kind are, for the units of a table that gives them.
QUANTITIES = {
    "flux": "flux",
    "atmospheric": "flux",
    "head": "head",
    "hydrostatic": "head",
    "seepage": "head",
    "temperature": "temperature",
}
KINDS = {"plain": PLAIN, "heat": HEAT, "soil": SOIL}  # by the name of the physics


def with_boundaries(problem: Problem, options: Options) -> Problem:
    given = {
        side: _side(f"-bc_{side}", options.get(f"bc_{side}"), physics_of(problem), options)
        for side in SIDES
        if f"bc_{side}" in options
    }
    return varied(problem, boundary={**problem.boundary, **given}) if given else problem


def _side(option: str, text: str, physics: Physics, options: Options) -> Any:
    kinds = COMMON | KINDS[physics.name]
    conditions = []
    for part in text.split(","):
        what, *ranges = part.strip().split("@")
        kind, *words = what.split(":")
        if kind not in kinds:
            forms = ", ".join(name + form for name, (form, _) in kinds.items())
            raise InputError(f"{option}: unknown kind '{kind}'.{nearest(kind, kinds)} Use {forms}.")
        form, make = kinds[kind]
        try:
            if kind == "atmospheric" and not words:
                arguments = weather(physics.units, options)
            elif len(words) in (form.count(":"), form.partition("[")[0].count(":")):
                arguments = [
                    value_of(word, physics.units, options, QUANTITIES.get(kind)) for word in words
                ]
            else:
                raise ValueError(f"the form {kind}{form}")
            extents = {
                name: values.interval(ends.replace(":", ","))
                for name, _, ends in (each.partition("=") for each in ranges)
            }
        except InputError:
            raise
        except ValueError as wanted:
            raise InputError(f"{option} {part} needs {wanted}.") from None
        if kind == "periodic":
            if text != kind:
                raise InputError(f"{option}: only a whole side can be periodic.")
            return make()
        surface = {}
        if kind == "atmospheric":
            surface = options.pick(max_ponding="max_ponding", initial_ponding="initial_ponding")
            surface["limiting_head"] = course("limiting_head", physics.units, options)
        if kind == "radiation":
            surface = {"in_kelvin": physics.units.get("temperature") == "K"}
        where = Extent(extents) if extents else None
        conditions.append(replace(make(*arguments, **surface), where=where))
    return conditions
