"""The numbers that a user gives a law, as plain floats."""

from numbers import Real
from typing import Any

import numpy as np

from ..arguments import as_float
from ..arrays import Array, unmasked
from ..errors import InputError, require


def is_number(value: Any) -> bool:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    return isinstance(value, Real)


def number(name: str, value: Any) -> float:
    return as_float(value, name, "one number for each material")


def positive(name: str, value: Any) -> float:
    result = number(name, value)
    require(name, result, result > 0, "positive")
    return result


def column(name: str, values: Any) -> Array:
    """Two or more finite floats."""
    try:
        result = np.array([] if np.iscomplexobj(values) else unmasked(values), dtype=float)
    except (TypeError, ValueError):
        result = np.empty(0)
    if result.ndim != 1 or result.size < 2:
        raise InputError(f"{name} must be a list of two or more numbers.")
    if (bad := np.flatnonzero(~np.isfinite(result))).size:
        raise InputError(f"{name} must be finite, but is {result[bad[0]]} in row {bad[0] + 1}.")
    return result
