"""What keeps the design open: a small public surface, and physics in one place."""

import re

from support import ROOT

import ddsnes
from ddsnes.laws.material import Material

PROBLEM = (
    "boundary cells diffusion domain dt dt_adapt exact flux flux_derivative initial material_map "
    "phi regions source source_derivative t_end"
)
SOILS = ("BrooksCorey", "Gardner", "Haverkamp", "VanGenuchten")
RELEASED = {
    "Atmospheric": "evaporation limiting_head max_ponding rain where",
    "Dirichlet": "u value where",
    "Flux": "inflow where",
    "FreeDrainage": "where",
    "Hydrostatic": "water_table where",
    "Phi": "evaluate from_diffusivity from_table",
    "Region": "law where",
    "Result": "keys options status t units",
    "Robin": "ambient coefficient where",
    "Seepage": "where",
    "Sink": "heads rate where",
    **dict.fromkeys(("InputError", "Periodic", "Series", "SolverError", "Stopped"), ""),
    **dict.fromkeys(("Problem", "SoilProblem", "StefanProblem"), PROBLEM),
    **dict.fromkeys(SOILS, "evaluate"),
}
GRID = (
    "active edges_x edges_y edges_z geometry grading initial_interpolate refine refine_ratio tilt"
)
NEW_LAWS = ("Durner", "Ground", "Kosugi", "MeasuredSoil", "VogelCislerova")
ADDED = {
    "Atmospheric": "initial_ponding",
    "Exchange": "inflow where",
    "Robin": "u",
    "Roots": "compensation demands density depth exponent extinction h50 heads leaf_area optimum "
    "profile stress transpiration",
    "Seepage": "head",
    "Simulation": "advance change close dm function_of snes t x",
    **dict.fromkeys(("Problem", "SoilProblem", "StefanProblem"), GRID),
    **dict.fromkeys(("Phi", *SOILS, *NEW_LAWS), "evaluate invert"),
}


def public_names(kind, instances):
    names = {*dir(instances.get(kind, kind)), *getattr(kind, "__dataclass_fields__", ())}
    return {name for name in names - {*dir(Exception)} if not name.startswith("_")}


def surface():
    problem = ddsnes.Problem(phi=ddsnes.Phi(lambda u: u), domain=(0, 1), initial=1)
    with ddsnes.Simulation(problem, cells=2, dt=1, t_end=1) as run:
        run.advance()
    soil = ddsnes.SoilProblem(soil="loam", domain=(0, 1), initial_head=-1)
    ground = ddsnes.StefanProblem(domain=(0, 1), initial_temperature=1)
    made = [problem, run, run.close(), soil, ground, ddsnes.Series([0], [1])]
    made += [each.phi for each in (problem, soil, ground) if isinstance(each.phi, Material)]
    instances = {type(each): each for each in made}
    kinds = {name: getattr(ddsnes, name) for name in ddsnes.__all__ if name[0].isupper()}
    return {name: public_names(kind, instances) for name, kind in kinds.items()}


def test_public_classes_have_the_released_names_and_those_added_on_purpose():
    assert surface() == {
        name: {*RELEASED.get(name, "").split(), *ADDED.get(name, "").split()}
        for name in RELEASED | ADDED
    }


def files_with(pattern):
    texts = {str(path): path.read_text() for path in (ROOT / "ddsnes").rglob("*.py")}
    return {name: n for name, text in texts.items() if (n := len(re.findall(pattern, text)))}


def test_few_exceptions_to_private_access_and_few_files_that_ask_for_a_soil():
    assert 0 < sum(files_with(r"noqa:.*SLF001").values()) <= 10
    asking = files_with(r"isinstance\(.*\bSoil|is_soil|SoilLaw:|\.name [!=]= \"soil\"")
    assert 0 < len(asking) <= 3, asking
