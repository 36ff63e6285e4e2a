"""What the user states. A problem knows nothing of PETSc or of grids."""

import copy
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .arguments import as_float, require_form
from .arrays import Array, Function
from .boundary.condition import Condition
from .boundary.periodic import Periodic
from .errors import InputError
from .laws.material import Material
from .laws.phi import Phi

if TYPE_CHECKING:
    from .physics.plain import Physics

# A number, a function of x, an array shaped ([z,] [y,] x), or a file that holds one.
CellData = float | Function | Array | str | os.PathLike[str]
Edges = Sequence[float] | Array | str | os.PathLike[str]
Boundary = Condition | Periodic | Sequence[Condition]
FORMS = {
    "flux": ("x, u", "x, t, u"),
    "flux_derivative": ("x, u", "x, t, u"),
    "source_derivative": ("x, t, u",),
    "exact": ("x, t",),
}


class InitialU(NamedTuple):
    """An `initial` that gives u, in a problem that would take it for a head or a temperature."""

    data: CellData


@dataclass(frozen=True)
class WaterTable:
    """An `initial` head that is at rest: the level, less the height of x."""

    level: float

    def __call__(self, x: Array, gravity: Sequence[float] | None = None) -> Array:
        return self.level - (x[-1] if gravity is None else np.tensordot(gravity, x, 1))


@dataclass(frozen=True)
class Region:
    """Another law, where `where(x)` is true. Without `where`, only a material map places it."""

    law: Material | Function
    where: Function | None = None


@dataclass(kw_only=True)
class Problem:
    """u_t + div flux(x, [t,] u) = div(diffusion grad w) + source(x, t, u), with w in phi(u).

    Functions take and return whole arrays; x[0], x[1] and x[2] are the coordinates. Sides that
    `boundary` leaves out are closed. `domain`, and all from `cells` on, are defaults for the
    options of the same names. See docs/own-equations.md and docs/geometry.md.
    """

    phi: Material | Function
    domain: Sequence[float] | Sequence[Sequence[float]] | None = None
    initial: CellData | InitialU
    boundary: Mapping[str, Boundary] = field(default_factory=dict)
    flux: Function | None = None
    flux_derivative: Function | None = None
    source: Function | float | None = None
    source_derivative: Function | None = None
    diffusion: CellData | tuple[CellData, ...] = 1.0
    regions: Sequence[Region] = ()
    material_map: CellData | None = None
    exact: Function | None = None
    cells: int | Sequence[int] | None = None
    dt: float | None = None
    t_end: float | None = None
    dt_adapt: bool = False
    geometry: str | None = None
    edges_x: Edges | None = None
    edges_y: Edges | None = None
    edges_z: Edges | None = None
    grading: float | Sequence[float] | None = None
    refine: str | Sequence[str] | None = None
    refine_ratio: float | None = None
    active: CellData | None = None
    tilt: float | None = None
    initial_interpolate: bool | None = None

    def __post_init__(self) -> None:
        self._understood = Understood()
        require_sound(self)
        materials_of(self)


@dataclass
class Understood:
    """What ddsnes keeps with a problem, and shares with its copies."""

    physics: "Physics | None" = None  # where the laws alone do not tell it
    phis: list[tuple[Function, Phi]] = field(default_factory=list)  # they are costly to build
    is_centred: bool = False  # whether its domain lies about the origin, so a radius takes half
    default_sides: Mapping[str, Boundary] = field(default_factory=dict)  # they yield to an axis


def understood(problem: Problem) -> Understood:
    return problem._understood  # noqa: SLF001


def varied(problem: Problem, **changes: Any) -> Problem:
    """A copy with other attributes."""
    other = copy.copy(problem)
    vars(other).update(changes)
    return other


def require_sound(problem: Problem) -> None:
    """Checked again before each run, since the attributes may be assigned to."""
    if not isinstance(problem.boundary, Mapping):
        raise InputError("boundary must map sides to conditions, as in {'all': Dirichlet(0)}.")
    regions, source = problem.regions, problem.source
    if not (isinstance(regions, Sequence) and all(isinstance(r, Region) for r in regions)):
        raise InputError("regions must be a list of Region.")
    for name, forms in FORMS.items():
        if (function := getattr(problem, name)) is not None:
            require_form(function, name, *forms)
    if callable(source):
        require_form(source, "source", "x, t, u")
    elif source is not None:
        as_float(source, "source", "a number or a function of (x, t, u)")


def takes_t(flux: Function) -> bool:
    return require_form(flux, "flux", *FORMS["flux"]) == "x, t, u"


def materials_of(problem: Problem) -> list[Material]:
    """The main one, and then each region's."""
    given = [problem.phi, *(region.law for region in problem.regions)]
    phis = understood(problem).phis
    phis[:] = [pair for pair in phis if any(pair[0] is each for each in given)]

    def material(law: Material | Function) -> Material:
        if isinstance(law, Material):
            return law
        if not callable(law):
            raise InputError(f"phi must be a function of u or a Phi, not a {type(law).__name__}.")
        if not any(function is law for function, _ in phis):
            require_form(law, "phi", "u")
            phis.append((law, Phi(law)))
        return next(phi for function, phi in phis if function is law)

    return [*map(material, given)]
