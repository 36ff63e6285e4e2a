"""The cells of a result."""

import numpy as np

from ..arrays import Array
from ..io.result import Result, attribute
from ..io.vtk import is_even
from ..options.values import ON
from ..options.words import pairs, split


def edges_of(result: Result, axis: str) -> Array:
    if f"{axis}_edges" in result:
        return result[f"{axis}_edges"]
    centres = result[axis]  # release 0.1 had equal cells, and stored no edges
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else 0.5
    return np.append(centres - half, centres[-1] + half)


def is_steady(result: Result) -> bool:
    """Whether the run sought a steady state, so that its t is a pseudo-time."""
    return dict(pairs(split(result.options))).get("steady", "0").lower() in ON


def describe_shape(result: Result, axes: list[str], field: Array) -> dict[str, str]:
    """Lines for what is not a plain box of equal cells. `field` is NaN outside the body."""
    lines = {"steady": "t is only the sum of the steps towards it"} if is_steady(result) else {}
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
