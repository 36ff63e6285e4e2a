"""Further materials from options such as `-region1_z A,B`."""

from collections.abc import Callable

from ..errors import InputError
from ..laws.material import Material
from ..options.given import REGION, Options
from ..place import Extent
from ..problem import Region


def regions(options: Options, material: Callable[[str], Material]) -> list[Region]:
    """`material` makes one from the options with a prefix, such as `region1`."""
    numbers = {int(match[1]) for name in options.words if (match := REGION.fullmatch(name))}
    if missing := set(range(1, len(numbers) + 1)) - numbers:
        raise InputError(f"regions are numbered from 1 on, but there is no region{min(missing)}.")
    found = []
    for prefix in (f"region{number}" for number in sorted(numbers)):
        extents = options.pick(**{axis: f"{prefix}_{axis}" for axis in "xyz"})
        found.append(Region(material(prefix), Extent(extents) if extents else None))
    return found
