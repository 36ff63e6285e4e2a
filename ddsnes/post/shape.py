"""The cells of a result."""

import numpy as np

from ..arrays import Array
from ..io.result import Result, attribute
from ..io.vtk import is_even


def edges_of(result: Result, axis: str) -> Array:
    if f"{axis}_edges" in result:
        return result[f"{axis}_edges"]
    centres = result[axis]  # release 0.1 had equal cells, and stored no edges
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else 0.5
    return np.append(centres - half, centres[-1] + half)


def describe_shape(result: Result, axes: list[str], field: Array) -> dict[str, str]:
    """Lines for what is not a plain box of equal cells. `field` is NaN outside the body."""
    lines = {}
    if (geometry := attribute(result, "geometry") or "cartesian") != "cartesian":
        lines["geometry"] = f"{geometry}, with x the radius; amounts are for the whole revolution"
    if tilt := attribute(result, "tilt"):
        lines["tilt"] = f"{tilt:g} degrees"
    for axis in axes:
        if not is_even(edges := edges_of(result, axis)):
            widths = np.diff(edges)
            lines[f"widths along {axis}"] = f"{widths.min():.3g} to {widths.max():.3g}"
    if outside := np.isnan(field).sum():
        lines["active cells"] = f"{field.size - outside} of {field.size}"
    return lines
