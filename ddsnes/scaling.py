"""The scales in which a run's unknown s and its iterations are measured."""

from collections.abc import Mapping
from typing import NamedTuple

from .laws.law import Scales

PAPER_WIDTH = 20  # of its domain
_MARK = "time_scale"  # files of the first release have no such number


class Scaling(NamedTuple):
    """By default that of the paper, with each law at its own scales."""

    laws: tuple[Scales, ...] = ()
    time: float = 1.0  # the unit of tau in M tau
    unit_volume: bool = False  # whether E_lin is measured as if the domain's volume were 1

    def numbers(self) -> dict[str, float]:
        """What a checkpoint must hold, since its s means nothing without them."""
        numbers = {_MARK: self.time, "unit_volume": float(self.unit_volume)}
        for index, (u, w) in enumerate(self.laws):
            numbers |= {f"u_scale{index}": u, f"w_scale{index}": w}
        return numbers


def recorded_scaling(numbers: Mapping[str, float]) -> Scaling | None:
    if _MARK not in numbers:
        return None
    count = sum(name.startswith("u_scale") for name in numbers)
    laws = tuple((numbers[f"u_scale{i}"], numbers[f"w_scale{i}"]) for i in range(count))
    return Scaling(laws, numbers[_MARK], bool(numbers["unit_volume"]))
