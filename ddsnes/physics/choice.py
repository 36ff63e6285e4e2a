"""Which physics a problem has."""

from ..laws.ground import GroundLaw
from ..laws.law import Law
from ..laws.material import law_of
from ..laws.soil import SoilLaw
from ..problem import Problem, materials_of, understood
from .heat import Heat
from .plain import Physics
from .soil import SoilWater

# For a plain Problem, whose phi alone tells it.
BY_LAW: dict[type[Law], type[Physics]] = {SoilLaw: SoilWater, GroundLaw: Heat, Law: Physics}


def physics_of(problem: Problem) -> Physics:
    law = law_of(materials_of(problem)[0])
    return understood(problem).physics or next(
        physics() for kind, physics in BY_LAW.items() if isinstance(law, kind)
    )
