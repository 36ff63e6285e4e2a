"""A soil problem from options."""

import inspect

from .. import units
from ..errors import InputError, choose
from ..io.law_tables import read_retention
from ..laws.measured import MeasuredSoil
from ..laws.mualem import Durner, VanGenuchten, VogelCislerova
from ..laws.retention import BrooksCorey, Gardner, Haverkamp, Kosugi
from ..laws.soil import Soil
from ..laws.soil_classes import class_parameters
from ..models.soil import SoilProblem
from ..options.given import Options
from ..options.topics.soil import SOIL_PARAMETERS
from ..physics.sink import Sink
from ..physics.soil import SoilWater
from ..place import Extent
from .plants import roots
from .regions import regions

LAWS = {
    "van_genuchten": VanGenuchten,
    "brooks_corey": BrooksCorey,
    "gardner": Gardner,
    "haverkamp": Haverkamp,
    "kosugi": Kosugi,
    "durner": Durner,
    "vogel_cislerova": VogelCislerova,
    "measured": MeasuredSoil,
}


def soil(options: Options) -> SoilProblem:
    """By default a closed column of loam, 100 cm high, for one day."""
    length_unit, time_unit = options.get("length_unit", "cm"), options.get("time_unit", "d")
    metre = units.length("m", length_unit)
    start = options.pick(initial_head="initial_head", initial_water_table="initial_water_table")
    start |= options.pick(initial_theta="initial_theta")
    if start and "initial" in options:
        raise InputError("-initial gives the water content, so it excludes any other start.")
    sink = None
    if "sink_rate" in options:
        where = Extent(options.pick(z="sink_z"))
        sink = Sink(options.get("sink_rate"), where, options.get("sink_heads"))
    return SoilProblem(
        soil=_law(options, "soil", length_unit, time_unit),
        regions=regions(options, lambda prefix: _law(options, prefix, length_unit, time_unit)),
        material_map=options.get("material_map"),
        ks_factor=tuple(options.get("ks_factor", [1.0])),
        sink=sink,
        roots=roots(options, SoilWater(length_unit, time_unit).units),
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
    name = choose(
        "soil law", given.pop("law", "measured" if "table" in given else "van_genuchten"), LAWS
    )
    wanted = inspect.signature(LAWS[name]).parameters
    if "class" in given:
        if "n" not in wanted:
            raise InputError(
                f"-{prefix}_class gives van Genuchten's parameters, not those of {name}."
            )
        given = class_parameters(given.pop("class"), length_unit, time_unit) | given
    table = given.pop("table", None) if name == "measured" else None
    if table:
        given |= read_retention(table, length_unit, time_unit, options.get("table_decimal"))
    elif name == "measured":
        raise InputError(f"a measured soil needs -{prefix}_table.")
    if stray := [key for key in given if key not in wanted]:
        raise InputError(f"-{prefix}_{stray[0]} is no parameter of {name}.")
    if missing := [key for key, p in wanted.items() if p.default is p.empty and key not in given]:
        listed = ", ".join(f"-{prefix}_{key}" for key in missing)
        instead = f", or else a -{prefix}_class" * (name == "van_genuchten")
        raise InputError(f"{name} needs {listed} too{instead}.")
    try:
        return LAWS[name](**given)
    except InputError as error:
        is_option = str(error).split()[0] in SOIL_PARAMETERS
        raise InputError(f"-{prefix}_{error}" if is_option else f"{table}: {error}") from None
