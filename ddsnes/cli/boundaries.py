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
from ..io.table import Table
from ..io.weather import read_rate, read_series, read_times
from ..options import values
from ..options.catalogue import SIDES
from ..options.given import Options
from ..problem import Problem
from ..series import Series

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
                arguments = _weather(problem, options)
            elif len(words) == form.count(":"):
                arguments = [_value(word, problem, options) for word in words]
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


def _value(word: str, problem: Problem, options: Options) -> float | Series:
    """A number, or a table of times and values."""
    value = values.data(word)
    if not isinstance(value, str):
        return value
    return read_series(
        value,
        time_unit=problem._units.get("time", "d"),
        date_order=options.get("weather_date_order"),
        uneven=options.get("weather_uneven", False),
        decimal=options.get("table_decimal"),
    )


def _weather(problem: Problem, options: Options) -> list[float | Series]:
    if "weather" not in options:
        raise ValueError("-weather FILE, or constant rates as atmospheric:RAIN:EVAPORATION")
    table = Table(options.get("weather"), options.get("table_decimal"))
    names = [options.get("weather_rain"), options.get("weather_evaporation")]
    if not any(names):
        raise ValueError(f"-weather_rain or -weather_evaporation, from {table.names}")
    length_unit, time_unit = problem._units["length"], problem._units["time"]
    _, times = read_times(
        table,
        options.get("weather_time"),
        time_unit,
        options.get("weather_date_order"),
        options.get("weather_uneven", False),
    )
    unit = options.get("weather_unit")
    return [
        read_rate(table, name, times, unit, (length_unit, time_unit), dew) if name else 0.0
        for name, dew in zip(names, (False, True), strict=True)
    ]
