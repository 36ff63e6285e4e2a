"""Functions of the distance from the origin, which keep their meaning along a radius."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array, Function
from ..problem import InitialU


@dataclass(frozen=True)
class Symmetric:
    """function(x, ...) in as many dimensions as x has, and the `hidden` ones of a revolution."""

    function: Function
    hidden: int = 0

    def __call__(self, x: Array, *others: Any) -> Any:
        if self.hidden:
            x = np.concatenate([x, np.zeros((self.hidden, *x.shape[1:]))])
        return self.function(x, *others)


def revolved(data: Any, curvature: int) -> Any:
    """An initial state or an exact solution, in a cylinder (1) or a sphere (2)."""
    if isinstance(data, InitialU):
        return InitialU(revolved(data.data, curvature))
    return replace(data, hidden=curvature) if isinstance(data, Symmetric) else data
