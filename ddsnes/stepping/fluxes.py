"""The flux through the faces, as fields of the cells."""

import numpy as np

from ..arrays import Array
from ..fv.residual import Residual
from ..span import Span

INSTANT = 1e-9  # of a step: short enough to see the forcing of one moment


def flux_groups(axes: str) -> dict[str, list[str]]:
    """The fields that each word of -output_fields stands for."""
    return {
        "flux": [f"flux_{axis}" for axis in axes],
        "face_flux": [f"flux_{axis}_{face}" for axis in axes for face in ("lower", "upper")],
    }


def flux_fields(residual: Residual) -> dict[str, Array]:
    """Per unit area and along each axis: through the lower and the upper face of the rank's
    cells, and the mean of the two. They are those of the last evaluation of the residual."""
    grid, fields = residual.grid, {}
    outside = grid.inner(residual.medium.material) < 0
    for axis, name in enumerate(residual.medium.model.axes):
        area = grid.area(axis)
        flux = np.divide(residual.cells.q[axis], area, out=np.zeros(grid.size), where=area > 0)
        lower, upper = grid.inner(flux), grid.inner(np.roll(flux, -grid.strides[axis]))
        for suffix, values in (("", (lower + upper) / 2), ("_lower", lower), ("_upper", upper)):
            fields[f"flux_{name}{suffix}"] = np.where(outside, np.nan, values)
    return fields


def evaluate_at(residual: Residual, t: float, dt: float) -> None:
    """Collective. Give the faces the fluxes of a state that no step has just ended in."""
    length = INSTANT * (max(dt, t) or 1)
    start = max(t - length, 0.0)
    residual.begin(Span(start, start + length, length))
    residual.evaluate()
    if residual.failure is not None:  # a step will meet it again, and report it
        residual.failure, residual.cells.q[...] = None, np.nan
