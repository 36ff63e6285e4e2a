"""The places that -refine names."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..errors import InputError, choose
from ..model import Model
from ..options.values import number
from ..place import Extent, axis_named


def places_named(words: Sequence[str], model: Model, ends: Array) -> dict[int, list[float]]:
    """For each axis that has any, the coordinates of sides, of `layers`, and of words like z=40."""
    places = defaultdict(list)
    sides = model.sides[: 2 * model.dim]
    aliases = ["bottom", "top"] if model.axes == "x" else []
    for word in map(str.lower, words):
        name, equals, value = word.partition("=")
        if equals:
            axis = axis_named(name.strip(), model.dim)
            try:
                found = [(axis, number(value))]
            except ValueError as wanted:
                raise InputError(f"-refine {word} needs {wanted} after the =.") from None
            if not ends[axis, 0] <= found[0][1] <= ends[axis, 1]:
                raise InputError(f"-refine {word} lies outside the domain.")
        elif choose("place for -refine", word, [*sides, *aliases, "layers", "z=40"]) == "layers":
            found = _layers(model, ends)
        else:
            axis, end = divmod(sides.index(model.side_named(word)), 2)
            found = [(axis, ends[axis, end])]
        for axis, place in found:
            places[axis].append(place)
    return {axis: _distinct(found, ends[axis]) for axis, found in places.items()}


def _layers(model: Model, ends: Array) -> list[tuple[int, float]]:
    """The ends of the regions that lie within the domain."""
    boxes = [region.where for region in model.problem.regions]
    found = [
        (axis, place)
        for box in boxes
        if isinstance(box, Extent)
        for axis, limits in box.limits(model.dim).items()
        for place in limits
        if ends[axis, 0] < place < ends[axis, 1]
    ]
    if not found or not all(isinstance(box, Extent) for box in boxes):
        raise InputError(
            "-refine layers needs regions with extents, such as -region1_z, that end within the "
            "domain. Name other places by their coordinate, as in -refine z=40."
        )
    return found


def _distinct(places: list[float], ends: Array) -> list[float]:
    """Places that differ from an end or from each other only by rounding are the same."""
    known = [*ends]
    kept = set()
    for place in places:
        near = np.abs(np.subtract(known, place)) <= 1e-10 * np.ptp(ends)
        known.append(known[near.argmax()] if near.any() else place)
        kept.add(known[-1])
    return sorted(kept)
