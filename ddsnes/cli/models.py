"""From options to a problem."""

import runpy
import sys
from collections.abc import Callable
from pathlib import Path

from ..errors import InputError, choose
from ..geometry.mesh import box_of, is_radial
from ..io.phi_table import read_phi
from ..models import paper
from ..options.given import Options
from ..physics.choice import physics_of
from ..physics.plain import Physics
from ..problem import InitialU, Problem, materials_of, varied
from .boundaries import with_boundaries
from .ground import stefan
from .soils import soil
from .weather import weather_end


def _pme(options: Options) -> Problem:
    return paper.pme(**options.pick(m="pme_m", **_PROFILE))


def _toy(options: Options) -> Problem:
    return paper.toy(**options.pick(**_PROFILE))


def _biofilm(options: Options) -> Problem:
    if len(options.get("biofilm_integral", "ac")) != 2:
        raise InputError("-biofilm_integral needs the two exponents A,C.")
    return paper.biofilm(**options.pick(m="biofilm_m", integral="biofilm_integral", **_PROFILE))


def _richards(options: Options) -> Problem:
    given = options.pick(lam="richards_lambda", gravity="richards_gravity", **_PROFILE)
    problem = paper.richards(**given)
    if given.get("gravity") and is_radial(options) and len(box_of(problem, options).cells) == 1:
        raise InputError("-richards_gravity needs a vertical axis, and a radius is none.")
    return problem


def _tabulated(options: Options) -> Problem:
    if "phi_file" not in options:
        raise InputError("-model tabulated needs -phi_file, a table of u and w.")
    law = read_phi(options.get("phi_file"), options.get("table_decimal"))
    shape = options.pick(m="barenblatt_m", gamma="barenblatt_gamma")
    return paper.setting(law, paper.profile(law, **shape))


def _from_file(path: str) -> Problem:
    """The user's own program, which they have asked us to run."""
    if not Path(path).is_file():
        raise InputError(f"cannot read the model {path}: there is no such file.")
    sys.path.insert(0, str(Path(path).parent))
    names = runpy.run_path(path, run_name="ddsnes_case")
    found = [value for value in names.values() if isinstance(value, Problem)]
    problem = names.get("problem", found[0] if len(found) == 1 else None)
    if not isinstance(problem, Problem):
        raise InputError(f"{path} must set `problem = ddsnes.Problem(...)`.")
    return problem


_PROFILE = {"profile_m": "barenblatt_m", "gamma": "barenblatt_gamma", "rate": "reaction"}
MODELS: dict[str, Callable[[Options], Problem]] = {
    "pme": _pme,
    "toy": _toy,
    "biofilm": _biofilm,
    "richards": _richards,
    "stefan": stefan,
    "tabulated": _tabulated,
    "soil": soil,
}


def build(options: Options) -> Problem:
    model = options.get("model")
    if model.endswith(".py"):
        problem = _from_file(model)
    else:
        problem = MODELS[choose("model", model, MODELS)](options)
    changed = with_boundaries(problem, options)
    initial = options.get("initial")
    physics = physics_of(problem)
    if initial == "barenblatt" and (model.endswith(".py") or physics.units):
        shape = options.pick(m="barenblatt_m", gamma="barenblatt_gamma")
        changed = varied(
            changed, initial=InitialU(paper.profile(materials_of(problem)[0], **shape))
        )
    elif initial not in (None, "barenblatt"):
        changed = varied(changed, initial=InitialU(initial))
    if physics.coefficient == Physics.coefficient and (diffusion := options.get("diffusion")):
        changed = varied(changed, diffusion=tuple(diffusion))
    if (t_end := weather_end(options)) is not None:
        changed = varied(changed, t_end=t_end)
    if stray := options.unread():
        raise InputError(f"-{stray[0]} does not apply to -model {model} with these options.")
    return changed if changed is problem else varied(changed, exact=None)
