"""The numbers that a user gives a law, as plain floats."""

from numbers import Real
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, require


def is_number(value: Any) -> bool:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    return isinstance(value, Real)


def number(name: str, value: Any) -> float:
    """A finite float, from any kind of real scalar."""
    if isinstance(value, np.ndarray | list | tuple) and not is_number(value):
        raise InputError(
            f"{name} must be one number, not several. Where it differs from place to place, "
            "give each material a Region."
        )
    if not is_number(value):
        raise InputError(f"{name} must be a number, not {value!r}.")
    require(name, float(value))
    return float(value)


def positive(name: str, value: Any) -> float:
    result = number(name, value)
    require(name, result, result > 0, "positive")
    return result


def column(name: str, values: Any) -> Array:
    """Two or more finite floats."""
    try:
        result = np.array([] if np.iscomplexobj(values) else values, dtype=float)
    except (TypeError, ValueError):
        result = np.empty(0)
    if result.ndim != 1 or result.size < 2:
        raise InputError(f"{name} must be a list of two or more numbers.")
    if (bad := np.flatnonzero(~np.isfinite(result))).size:
        raise InputError(f"{name} must be finite, but is {result[bad[0]]} in row {bad[0] + 1}.")
    return result
