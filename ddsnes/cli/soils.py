"""A soil problem from options."""

import inspect

from .. import units
from ..errors import InputError, choose
from ..laws.retention import BrooksCorey, Gardner, Haverkamp, VanGenuchten
from ..laws.soil import Soil
from ..laws.soil_classes import class_parameters
from ..models.soil import SoilProblem
from ..options.given import REGION, Options
from ..options.topics.soil import SOIL_PARAMETERS
from ..physics.sink import Sink
from ..place import Extent
from ..problem import Region

LAWS = {
    "van_genuchten": VanGenuchten,
    "brooks_corey": BrooksCorey,
    "gardner": Gardner,
    "haverkamp": Haverkamp,
}


def soil(options: Options) -> SoilProblem:
    """By default a closed column of loam, 100 cm high, for one day."""
    length_unit, time_unit = options.get("length_unit", "cm"), options.get("time_unit", "d")
    metre = units.length("m", length_unit)
    numbers = {int(match[1]) for name in options.words if (match := REGION.fullmatch(name))}
    if missing := set(range(1, len(numbers) + 1)) - numbers:
        raise InputError(f"regions are numbered from 1 on, but there is no region{min(missing)}.")
    regions = []
    for prefix in (f"region{number}" for number in sorted(numbers)):
        extents = options.pick(**{axis: f"{prefix}_{axis}" for axis in "xyz"})
        law = _law(options, prefix, length_unit, time_unit)
        regions.append(Region(law, Extent(extents) if extents else None))
    start = options.pick(initial_head="initial_head", initial_water_table="initial_water_table")
    if start and "initial" in options:
        raise InputError("-initial gives the water content, so it excludes an initial head.")
    sink = None
    if "sink_rate" in options:
        where = Extent(options.pick(z="sink_z"))
        sink = Sink(options.get("sink_rate"), where, options.get("sink_heads"))
    return SoilProblem(
        soil=_law(options, "soil", length_unit, time_unit),
        regions=regions,
        material_map=options.get("material_map"),
        ks_factor=tuple(options.get("ks_factor", [1.0])),
        sink=sink,
        length_unit=length_unit,
        time_unit=time_unit,
        domain=(0, metre),
        cells=100,
        t_end=units.time("d", time_unit),
        **(start or {"initial_head": -metre}),
    )


def _law(options: Options, prefix: str, length_unit: str, time_unit: str) -> Soil:
    given = options.pick(**{name: f"{prefix}_{name}" for name in SOIL_PARAMETERS})
    if not given and prefix == "soil":
        given["class"] = "loam"
    name = choose("soil law", given.pop("law", "van_genuchten"), LAWS)
    wanted = inspect.signature(LAWS[name]).parameters
    if "class" in given:
        if name != "van_genuchten":
            raise InputError(
                f"-{prefix}_class gives van Genuchten's parameters, not those of {name}."
            )
        given = class_parameters(given.pop("class"), length_unit, time_unit) | given
    if stray := [key for key in given if key not in wanted]:
        raise InputError(f"-{prefix}_{stray[0]} is no parameter of {name}.")
    if missing := [key for key, p in wanted.items() if p.default is p.empty and key not in given]:
        listed = ", ".join(f"-{prefix}_{key}" for key in missing)
        raise InputError(f"{name} needs {listed} too, or else a -{prefix}_class.")
    try:
        return LAWS[name](**given)
    except InputError as error:
        raise InputError(f"-{prefix}_{error}") from None
