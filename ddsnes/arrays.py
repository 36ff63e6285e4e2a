"""Array types, and the one way that a user's function is called."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

Array = NDArray[Any]
Function = Callable[..., Any]


def spread(value: Any, shape: tuple[int, ...], what: str) -> Array:
    """What a user's function returned, as real numbers of the given shape."""
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError
        return np.broadcast_to(np.asarray(value, dtype=float), shape)
    except (TypeError, ValueError):
        found = f"shape {value.shape}" if isinstance(value, np.ndarray) else type(value).__name__
        raise InputError(
            f"{what} must give a real number or an array of shape {shape}, not {found}."
        ) from None


def slope(function: Callable[[Array], Array], u: Array, value: Array, unit: float) -> Array:
    """d function / du by a one-sided difference, from below where above is out of its range."""
    step = 1e-8 * np.maximum(np.abs(u), 1e-3 * unit)
    with np.errstate(all="ignore"):
        result = (function(u + step) - value) / ((u + step) - u)
        if not np.isfinite(result).all():
            below = (value - function(u - step)) / step
            result = np.where(np.isfinite(result), result, below)
    return result
