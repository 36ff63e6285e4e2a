"""What is solved. A problem knows nothing of PETSc or of grids."""

import copy
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np

from .arrays import Array, Function
from .boundary.condition import Condition
from .boundary.periodic import Periodic
from .errors import InputError, choose
from .laws.law import Law, U
from .laws.material import Material, law_of
from .laws.phi import Phi
from .series import Series

# A number, a function of x, an array shaped ([z,] [y,] x), or a file that holds one.
CellData = float | Function | Array | str | os.PathLike[str]
Boundary = Condition | Periodic | Sequence[Condition]
Side = tuple[int, int]  # the axis, and 0 for its lower end or 1 for its upper


@dataclass(frozen=True)
class Region:
    """Another law, where `where(x)` is true. Without `where`, only a material map places it."""

    law: Material | Function
    where: Function | None = None


@dataclass(kw_only=True)
class Problem:
    """u_t + div flux(x, u) = div(diffusion grad w) + source(x, t, u), with w in phi(u).

    Functions take and return whole arrays; x[0], x[1] and x[2] are the coordinates. Sides that
    `boundary` leaves out are closed. `cells`, `dt`, `t_end` and `dt_adapt` are defaults for the
    options of the same names. See docs/own-equations.md.
    """

    phi: Law | Material | Function
    domain: Sequence[float] | Sequence[Sequence[float]]
    initial: CellData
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

    def __post_init__(self) -> None:
        self._built: list[tuple[Any, Law]] = []
        self._is_soil = self._law(self.phi).by_potential is not None
        self._require_sound()
        self._initial_row = U  # the quantity that `initial` gives
        self._speed = 0.0  # at which the laws' mobility k is carried along the last axis
        self._units: dict[str, str] = {}

    def _require_sound(self) -> None:
        """Checked again before each run, since the attributes may be assigned to."""
        if not isinstance(self.boundary, Mapping):
            raise InputError("boundary must map sides to conditions, as in {'all': Dirichlet(0)}.")
        regions = self.regions
        if not (isinstance(regions, Sequence) and all(isinstance(r, Region) for r in regions)):
            raise InputError("regions must be a list of Region.")
        for name in ("flux", "flux_derivative", "source_derivative", "exact"):
            if not (getattr(self, name) is None or callable(getattr(self, name))):
                raise InputError(f"{name} must be a function.")
        if not (self.source is None or callable(self.source) or isinstance(self.source, Real)):
            raise InputError("source must be a number or a function of (x, t, u).")
        in_use = [self.phi, *(region.law for region in regions)]
        self._built = [pair for pair in self._built if pair[0] in in_use]
        if any((law.by_potential is not None) != self._is_soil for law in self._laws):
            raise InputError("soils cannot be mixed with other laws in one problem.")

    @property
    def _laws(self) -> list[Law]:
        return [self._law(law) for law in (self.phi, *(region.law for region in self.regions))]

    def _law(self, given: Law | Material | Function) -> Law:
        if isinstance(given, Law):
            return given
        if isinstance(given, Material):
            return law_of(given)
        if not callable(given):
            raise InputError(f"phi must be a function of u or a Phi, not a {type(given).__name__}.")
        for function, law in self._built:
            if function is given:
                return law
        self._built.append((given, law_of(Phi(given))))
        return self._built[-1][1]

    def _with(self, **changes: Any) -> "Problem":
        """A copy that shares the laws, which are costly to build."""
        other = copy.copy(self)
        vars(other).update(changes)
        return other

    def _ends(self, dim: int | None) -> Array:
        """The two ends of each of `dim` axes, or of as many as the domain has."""
        try:
            ends = np.array(self.domain, dtype=float).reshape(-1, 2)
        except (TypeError, ValueError):
            raise InputError("the domain needs two numbers for each axis.") from None
        dim = dim or len(ends)
        if len(ends) not in (1, dim):
            raise InputError(f"the domain has {len(ends)} axes, but the cells have {dim}.")
        if not (np.isfinite(ends).all() and (ends[:, 0] < ends[:, 1]).all()):
            raise InputError("each axis of the domain must run from a finite end to a larger one.")
        return np.broadcast_to(ends, (dim, 2))

    def _axes(self, dim: int) -> str:
        return "xy"[: dim - 1] + "z" if self._is_soil else "xyz"[:dim]

    def _side_names(self, dim: int) -> dict[Side, str]:
        pairs = [("left", "right"), ("front", "back")][: dim - 1] + [("bottom", "top")]
        if dim == 1 and not self._is_soil:
            pairs = [("left", "right")]
        return {(a, end): pair[end] for a, pair in enumerate(pairs) for end in (0, 1)}

    def _conditions(self, dim: int) -> tuple[dict[Side, list[Condition]], list[bool]]:
        """The conditions on each side, and whether each axis is periodic."""
        names = self._side_names(dim)
        sides = {name: side for side, name in names.items()}
        if dim == 1 and not self._is_soil:
            sides |= {"bottom": (0, 0), "top": (0, 1)}
        named = {
            sides[choose(f"side in {dim}D", name, ["all", *sides])]: value
            for name, value in self.boundary.items()
            if name != "all"
        }
        if len(named) < len(set(self.boundary) - {"all"}):
            raise InputError("in 1D, bottom and top are left and right: name each side once.")
        given = dict.fromkeys(names, self.boundary.get("all", ())) | named
        periodic = [any(isinstance(given[a, end], Periodic) for end in (0, 1)) for a in range(dim)]
        conditions: dict[Side, list[Any]] = {}
        for side, value in given.items():
            if not periodic[side[0]]:
                conditions[side] = list(value) if isinstance(value, Sequence) else [value]
                for condition in conditions[side]:
                    self._check(condition, names[side])
            elif side in named and not isinstance(value, Periodic):
                raise InputError(f"the {names[side]} side faces a periodic one, so it is periodic.")
        return conditions, periodic

    def _check(self, condition: Any, side: str) -> None:
        kind = type(condition).__name__
        if not isinstance(condition, Condition):
            raise InputError(f"the {side} side needs a condition such as Dirichlet, not a {kind}.")
        if condition._in_soil not in (None, self._is_soil):
            rule = "does not apply to" if self._is_soil else "applies only to"
            raise InputError(f"the {side} side's {kind} condition {rule} soils.")
        if self._is_soil and condition._soil_side not in (None, side):
            raise InputError(f"{kind} belongs on the {condition._soil_side} side, not the {side}.")

    def _series(self, dim: int) -> list[Series]:
        conditions = self._conditions(dim)[0].values()
        return [series for side in conditions for each in side for series in each._series()]

    def _reaction(self, points: Callable[[], Array], material: Array) -> "Reaction | None":
        """The source on a set of cells."""
        source, derivative = self.source, self.source_derivative
        if source is None:
            return None
        x = points()
        return Reaction(
            lambda start, stop, u: source(x, stop, u) if callable(source) else source,
            derivative and (lambda start, stop, u: derivative(x, stop, u)),
        )


@dataclass(frozen=True)
class Reaction:
    """f and df/du, as functions of a time step's start, its end and u."""

    value: Function
    derivative: Function | None
