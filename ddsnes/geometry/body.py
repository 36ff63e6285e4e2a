"""Lays a problem out on its grid."""

import os
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..fv.cell_data import Loader
from ..fv.grid import Grid
from ..model import Model
from ..options.given import Options
from ..options.topics.geometry import CURVATURES, GEOMETRY
from ..parallel import Comm, together, total
from ..problem import Problem, varied
from ..stepping.memory import require_room
from .mesh import Box, box_of, edges_of, warn_of_overruled
from .profile import interpolated
from .symmetric import revolved


def with_geometry(problem: Problem, options: Options) -> Options:
    """The options, with what the problem says of its shape where they are silent."""
    stated: dict[str, Any] = {name: getattr(problem, name) for name in GEOMETRY}
    is_file = isinstance(stated["active"], str | os.PathLike)
    stated["active"] = os.path.abspath(stated["active"]) if is_file else None  # noqa: PTH100
    options = options.plus(**{name: value for name, value in stated.items() if value is not None})
    box = box_of(problem, options)
    return options.plus(cells=box.cells, domain=box.ends.ravel())


def lay_out(problem: Problem, options: Options, comm: Comm) -> tuple[Model, Loader]:
    """The model, and a loader of cell data on the finest grid."""
    with together(comm):
        box, curvature = box_of(problem, options), _curvature(options)
        _require_room_to_revolve(box, curvature)
        problem = varied(
            problem,
            domain=box.ends,
            active=options.get("active", problem.active),
            tilt=options.get("tilt"),
            initial=revolved(problem.initial, curvature),
            exact=revolved(problem.exact, curvature),
        )
        model = Model(problem, len(box.cells), curvature > 0, problem.active is not None)
        warn_of_overruled(box, options, model.axes)
    require_room(comm, box.cells)
    with together(comm):
        edges = edges_of(box, model, options)
    grid = Grid.finest(comm, box.ends, box.cells, model.periodic, edges, curvature)
    load = Loader(grid, model.axes, options.get("table_decimal"), model.physics.units)
    try:
        if list(grid.dm.getSizes()) != box.cells and any(line is not None for line in edges):
            raise InputError("-da_* options cannot change the number of graded cells.")
        load = load if problem.active is None else _masked(load, problem.active)
        if options.get("initial_interpolate"):
            initial = interpolated(problem.initial, model.physics.initial[1], load)
            model = model.with_changes(initial=initial)
        return model, load
    except Exception:
        grid.destroy()
        raise


def _curvature(options: Options) -> int:
    return CURVATURES[options.get("geometry", "cartesian")]


def _require_room_to_revolve(box: Box, curvature: int) -> None:
    if curvature and len(box.cells) + curvature > 3:
        shape = "a cylinder has the axes r, or r and z" if curvature == 1 else "a sphere has only r"
        raise InputError(f"{shape}, but the cells have {len(box.cells)} axes.")
    if curvature and box.ends[0, 0] < 0:
        raise InputError(
            f"the first axis is a radius, which cannot be negative, but starts at "
            f"{box.ends[0, 0]:g}. Let the domain start at 0, or at an inner radius."
        )


def _masked(load: Loader, data: Any) -> Loader:
    with together(load.grid.comm):
        active = load(data, "the map of active cells", "active") != 0
    if not total(load.grid.comm, [float(np.count_nonzero(active))])[0]:
        raise InputError("no cell is active: the map of active cells is 0 everywhere.")
    return replace(load, active=active)
