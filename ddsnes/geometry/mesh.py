"""From -cells, -domain and the options that space the cells, to the edges along each axis."""

import warnings
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..model import Model, domain_ends
from ..options.given import Options
from ..physics.choice import physics_of
from ..place import axis_named
from ..problem import Problem, understood, varied
from . import spacing
from .edges import listed_edges, require_rising
from .places import places_named

REFINE_RATIO = 100.0


class Box(NamedTuple):
    """`listed` has the edges of the axes for which the user gives them."""

    cells: list[int]
    ends: Array
    listed: dict[int, Array]


def box_of(problem: Problem, options: Options) -> Box:
    """Listed edges come first, then -cells and -domain, and then what the problem proposes."""
    named = listed_edges(options, physics_of(problem).units.get("length"))
    cells = options.plus(**({} if problem.cells is None else {"cells": problem.cells})).get("cells")
    domain = options.get("domain", problem.domain)
    pairs = 0 if domain is None else len(domain_ends(varied(problem, domain=domain)))
    dim = len(cells or [])
    if named:
        dim = max(dim, pairs, len(named), ("y" in named) * (2 + ("z" in named)))
    if dim > 3:
        raise InputError(f"-cells gives {dim} axes, but there can be at most 3.")
    listed = {axis_named(letter, dim): edges for letter, edges in named.items()}
    free = [axis for axis in range(dim) if axis not in listed]
    for name, given in (("cells", cells), ("domain", domain)):
        if given is None and (free or not listed):
            raise InputError(f"{name} is given neither by the problem nor as an option.")
    counts, ends = np.ones(dim, object), np.empty((dim, 2))
    if free:
        if len(cells) not in (1, len(free), dim):
            raise InputError(f"-cells gives {len(cells)} axes, but the grid has {dim}.")
        counts[free if len(cells) < dim else slice(None)] = cells
        ends[:] = domain_ends(varied(problem, domain=domain), dim)
        if is_radial(options) and "domain" not in options and understood(problem).is_centred:
            ends[0, 0] = max(ends[0, 0], 0)
    for axis, edges in listed.items():
        counts[axis], ends[axis] = len(edges) - 1, edges[[0, -1]]
    return Box(counts.tolist(), ends, listed)


def is_radial(options: Options) -> bool:
    return options.get("geometry", "cartesian") != "cartesian"


def warn_of_overruled(box: Box, options: Options, axes: str) -> None:
    """If -cells or -domain has an entry of its own for an axis whose edges say otherwise."""
    cells, ends = options.get("cells"), np.reshape(options.get("domain"), (-1, 2))
    for axis in box.listed:
        low, high = box.ends[axis]
        others = {
            "-cells": len(cells) == len(axes) and cells[axis] != box.cells[axis],
            "-domain": len(ends) == len(axes)
            and np.abs(ends[axis] - (low, high)).max() > 1e-9 * (high - low),
        }
        if overruled := [name for name, differs in others.items() if differs]:
            warnings.warn(
                f"the edges give {box.cells[axis]} cells from {axes[axis]} = {low:g} to {high:g}, "
                f"which overrules {' and '.join(overruled)}.",
                stacklevel=2,
            )


def edges_of(box: Box, model: Model, options: Options) -> list[Array | None]:
    """None along an axis of equal cells. A single -grading serves all axes that have no other."""
    edges: list[Array | None] = [box.listed.get(axis) for axis in range(model.dim)]
    if "refine_ratio" in options and "refine" not in options:
        raise InputError("-refine_ratio needs -refine, which says where the cells are finest.")
    if (ratio := options.get("refine_ratio", REFINE_RATIO)) < 1:
        raise InputError(f"-refine_ratio must be 1 or more, not {ratio:g}.")

    def require_free(axis: int, name: str) -> None:
        if edges[axis] is not None:
            other = "listed edges" if axis in box.listed else "-refine"
            raise InputError(f"{name} and {other} both space the cells along {model.axes[axis]}.")

    for axis, places in places_named(options.get("refine", []), model, box.ends).items():
        require_free(axis, "-refine")
        line = spacing.refined(box.ends[axis], box.cells[axis], places, ratio)
        edges[axis] = require_rising(line, "-refine")
    ratios = options.get("grading", [1.0])
    if len(ratios) == 1 and any(line is None for line in edges):
        ratios = [ratios[0] if line is None else 1.0 for line in edges]
    if len(ratios) not in (1, model.dim):
        raise InputError(f"-grading has {len(ratios)} entries, but the grid has {model.dim} axes.")
    for axis, ratio in enumerate(ratios):
        if ratio != 1:
            require_free(axis, "-grading")
            line = spacing.graded(box.ends[axis], box.cells[axis], ratio)
            edges[axis] = require_rising(line, "-grading")
    return edges
