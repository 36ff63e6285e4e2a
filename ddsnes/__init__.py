"""A solver for u_t + div F(u) = Laplace(w) + f with w in Phi(u).

Names are imported when they are first used, so that reading a result needs neither PETSc nor MPI.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import launch  # noqa: F401 - starts the clock of -wall_time

__version__ = "0.2.0"

if TYPE_CHECKING:
    from .api import solve
    from .boundary.atmospheric import Atmospheric
    from .boundary.dirichlet import Dirichlet, Hydrostatic
    from .boundary.drainage import FreeDrainage
    from .boundary.exchange import Exchange
    from .boundary.flux import Flux
    from .boundary.periodic import Periodic
    from .boundary.robin import Robin
    from .boundary.seepage import Seepage
    from .embedding import attach
    from .errors import InputError, SolverError, Stopped
    from .io.result import Result
    from .io.weather import read_series
    from .laws.ground import Ground
    from .laws.measured import MeasuredSoil
    from .laws.mualem import Durner, VanGenuchten, VogelCislerova
    from .laws.phi import Phi
    from .laws.retention import BrooksCorey, Gardner, Haverkamp, Kosugi
    from .models.soil import SoilProblem
    from .models.stefan import StefanProblem
    from .physics.sink import Sink
    from .plants.roots import Roots
    from .problem import Problem, Region
    from .series import Series
    from .simulation import Simulation

_MODULES = {
    "api": "solve",
    "boundary.atmospheric": "Atmospheric",
    "boundary.dirichlet": "Dirichlet Hydrostatic",
    "boundary.drainage": "FreeDrainage",
    "boundary.exchange": "Exchange",
    "boundary.flux": "Flux",
    "boundary.periodic": "Periodic",
    "boundary.robin": "Robin",
    "boundary.seepage": "Seepage",
    "embedding": "attach",
    "errors": "InputError SolverError Stopped",
    "io.result": "Result",
    "io.weather": "read_series",
    "laws.ground": "Ground",
    "laws.measured": "MeasuredSoil",
    "laws.mualem": "Durner VanGenuchten VogelCislerova",
    "laws.phi": "Phi",
    "laws.retention": "BrooksCorey Gardner Haverkamp Kosugi",
    "models.soil": "SoilProblem",
    "models.stefan": "StefanProblem",
    "physics.sink": "Sink",
    "plants.roots": "Roots",
    "problem": "Problem Region",
    "series": "Series",
    "simulation": "Simulation",
    # These four are names for -snes_python_type, and not for programs.
    "schemes.lscheme": "LScheme",
    "schemes.madaptive": "MAdaptive",
    "schemes.mscheme": "MScheme",
    "schemes.nested": "Nested",
}

__all__ = [
    "Atmospheric",
    "BrooksCorey",
    "Dirichlet",
    "Durner",
    "Exchange",
    "Flux",
    "FreeDrainage",
    "Gardner",
    "Ground",
    "Haverkamp",
    "Hydrostatic",
    "InputError",
    "Kosugi",
    "MeasuredSoil",
    "Periodic",
    "Phi",
    "Problem",
    "Region",
    "Result",
    "Robin",
    "Roots",
    "Seepage",
    "Series",
    "Simulation",
    "Sink",
    "SoilProblem",
    "SolverError",
    "StefanProblem",
    "Stopped",
    "VanGenuchten",
    "VogelCislerova",
    "attach",
    "read_series",
    "solve",
]


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names.split():
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module 'ddsnes' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
