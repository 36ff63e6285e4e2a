"""The solver's model: a problem's statement, checked and made ready for a number of axes."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .arrays import Array
from .boundary.condition import Condition
from .boundary.exchange import Transfer
from .boundary.flux import Flux
from .boundary.periodic import Periodic
from .boundary.robin import Robin
from .errors import InputError, choose
from .laws.material import law_of
from .physics.choice import physics_of
from .problem import Problem, materials_of, require_sound, understood, varied
from .scaling import Scaling
from .series import Series, Stairs, Value, stairs_of

EXPOSED = "exposed"  # the side that is made of the faces next to inactive cells


def domain_ends(problem: Problem, dim: int | None = None) -> Array:
    """The two ends of each of `dim` axes, or of as many as the domain has."""
    try:
        ends = np.array(problem.domain, dtype=float).reshape(-1, 2)
    except (TypeError, ValueError):
        raise InputError("the domain needs two numbers for each axis.") from None
    dim = dim or len(ends)
    if len(ends) not in (1, dim):
        raise InputError(f"the domain has {len(ends)} axes, but the cells have {dim}.")
    if not (np.isfinite(ends).all() and (ends[:, 0] < ends[:, 1]).all()):
        raise InputError("each axis of the domain must run from a finite end to a larger one.")
    return np.broadcast_to(ends, (dim, 2))


class Model:
    """It knows neither the grid's cells nor the options.

    `sides` names the lower and the upper side of each axis in turn, and then any exposed faces.
    `conditions` has a list for each side that is not periodic.
    """

    def __init__(
        self, problem: Problem, dim: int, radial: bool = False, masked: bool = False
    ) -> None:
        """If `radial`, the first axis is a radius. If `masked`, cells may be inactive."""
        require_sound(problem)
        self.problem, self.dim, self.radial, self.masked = varied(problem), dim, radial, masked
        self.physics = physics_of(problem)
        self.rescale(Scaling())
        self.physics.require_fitting(self.laws)
        self.axes = self.physics.axes(dim, radial)
        self.gravity = self.physics.gravity(self.axes, problem.tilt or 0.0)
        if radial and problem.tilt:
            raise InputError("a cylinder or a sphere cannot be tilted: gravity would not revolve.")
        self.sides = [*self.physics.sides(self.axes), *([EXPOSED] if masked else [])]
        self._place_conditions()

    def rescale(self, scaling: Scaling) -> None:
        """Take the laws' tables at these scales. A medium keeps those that it was made with."""
        self.scaling, scales = scaling, dict(enumerate(scaling.laws))
        self.laws = [law_of(m, scales.get(i)) for i, m in enumerate(materials_of(self.problem))]

    def with_changes(self, **changes: Any) -> "Model":
        model = Model(varied(self.problem, **changes), self.dim, self.radial, self.masked)
        model.rescale(self.scaling)
        return model

    def side_named(self, name: str) -> str:
        """A side's own name, from any that it answers to."""
        aliases = {"bottom": "left", "top": "right"} if self.axes == "x" else {}
        if name == EXPOSED and not self.masked:
            raise InputError("the exposed side lies next to inactive cells, so it needs -active.")
        choose(f"side in {self.dim}D", name, ["all", *self.sides, *aliases])
        return aliases.get(name, name)

    def _place_conditions(self) -> None:
        named = {self.side_named(name): value for name, value in self.problem.boundary.items()}
        if len(named) < len(self.problem.boundary):
            raise InputError("in 1D, bottom and top are left and right: name each side once.")
        given = [named.get(side, named.get("all", ())) for side in self.sides]
        self.periodic = [
            any(isinstance(value, Periodic) for value in given[2 * axis : 2 * axis + 2])
            for axis in range(self.dim)
        ]
        if self.radial and self.periodic[0]:
            raise InputError("a radius cannot be periodic: its two ends differ in area.")
        if self.radial and domain_ends(self.problem)[0, 0] == 0:
            self._require_free_axis()
            given[0] = ()
        self.conditions: dict[str, list[Condition]] = {}
        for index, (side, value) in enumerate(zip(self.sides, given, strict=True)):
            if side != EXPOSED and self.periodic[index // 2]:
                if not isinstance(named.get(side, Periodic()), Periodic):
                    raise InputError(f"the {side} side faces a periodic one, so it is periodic.")
            elif side in named or not isinstance(value, Periodic):
                listed = value if isinstance(value, Sequence) else [value]
                self.conditions[side] = [self._admitted(each, side) for each in listed]

    def _require_free_axis(self) -> None:
        """`all` and a model's own sides leave the axis out, and no flow is what it has anyway."""
        defaults = understood(self.problem).default_sides
        for name, value in self.problem.boundary.items():
            if self.side_named(name) == "left" and value is not defaults.get(name):
                for condition in value if isinstance(value, Sequence) else [value]:
                    if condition != Flux(0.0):
                        raise InputError(
                            f"the {name} side is the axis, r = 0, which has no area and takes no "
                            "condition. For a well, let the domain start at its radius."
                        )

    def _admitted(self, condition: Any, side: str) -> Condition:
        kind, physics = type(condition).__name__, self.physics
        if not isinstance(condition, Condition):
            raise InputError(f"the {side} side needs a condition such as Dirichlet, not a {kind}.")
        if physics.patch_for(condition) is None:
            raise InputError(f"the {side} side's {kind} does not apply to {physics.title}.")
        if (only := physics.only_side(condition, self.axes)) and side not in (only, EXPOSED):
            raise InputError(f"{kind} belongs on the {only} side, not the {side}.")
        if only == "bottom" and self.gravity[-1] < 0:
            raise InputError(f"{kind} needs a bottom that looks down, but -tilt turns it up.")
        if isinstance(condition, Robin) and condition.u is not None:
            return Transfer(condition.coefficient, condition.u, where=condition.where)
        return physics.completed(condition)

    def values(self) -> Iterator[Value]:
        """Every number, series and function of (x, t) that drives the sides and the sinks."""
        for conditions in self.conditions.values():
            for condition in conditions:
                fields = vars(condition).items()
                yield from (v for name, v in fields if name != "where" and v is not None)
        yield from self.physics.values()

    def series(self) -> list[Stairs]:
        return [stairs_of(value) for value in self.values() if isinstance(value, Series)]
