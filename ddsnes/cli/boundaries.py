"""Boundary conditions from options such as `-bc_top no_flow,head:0@x=0:50`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array, Function
from ..boundary.atmospheric import Atmospheric
from ..boundary.dirichlet import Dirichlet, Hydrostatic
from ..boundary.drainage import FreeDrainage
from ..boundary.flux import Flux
from ..boundary.periodic import Periodic
from ..boundary.robin import Robin
from ..boundary.seepage import Seepage
from ..errors import InputError, choose, nearest
from ..options import values
from ..options.given import Options
from ..options.topics.problem import SIDES
from ..problem import Problem
from .weather import value_of, weather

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
}
HEAT: Kinds = {"temperature": (":T", Dirichlet), "robin": PLAIN["robin"]}
SOIL: Kinds = {
    "head": (":H", Dirichlet),
    "hydrostatic": (":Z", Hydrostatic),
    "seepage": ("", Seepage),
    "atmospheric": (":RAIN:EVAPORATION", Atmospheric),
}


def box(extents: Mapping[str, Sequence[float]], soil: bool) -> Function:
    """Whether a point lies within the extents along the named axes."""

    def inside(x: Array) -> Array:
        axes = "xy"[: len(x) - 1] + "z" if soil else "xyz"[: len(x)]
        mask = np.ones(x.shape[1:], bool)
        for name, (low, high) in extents.items():
            coordinate = x[axes.index(choose(f"axis in {len(x)}D", name, axes))]
            mask &= (low <= coordinate) & (coordinate <= high)
        return mask

    return inside


def with_boundaries(problem: Problem, options: Options) -> Problem:
    given = {
        side: _side(f"-bc_{side}", options.get(f"bc_{side}"), problem, options)
        for side in SIDES
        if f"bc_{side}" in options
    }
    return problem._with(boundary={**problem.boundary, **given}) if given else problem


def _side(option: str, text: str, problem: Problem, options: Options) -> Any:
    kinds = COMMON | (SOIL if problem._is_soil else HEAT if problem._units else PLAIN)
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
                arguments = weather(problem._units, options)
            elif len(words) == form.count(":"):
                arguments = [value_of(word, problem._units, options) for word in words]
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
            surface = options.pick(max_ponding="max_ponding", limiting_head="limiting_head")
        where = box(extents, problem._is_soil) if extents else None
        conditions.append(replace(make(*arguments, **surface), where=where))
    return conditions
