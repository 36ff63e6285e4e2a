"""Array types, and the one way that a user's function is called."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

Array = NDArray[Any]
Function = Callable[..., Any]


def unmasked(values: Any) -> Any:
    """NaN where a masked array has a gap, and not the filler that lies beneath."""
    if isinstance(values, np.ndarray) and hasattr(values, "mask") and values.mask.any():
        return np.where(values.mask, np.nan, np.asarray(values))
    return values


def spread(value: Any, shape: tuple[int, ...], what: str) -> Array:
    """What a user's function returned, as real numbers of the given shape."""
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError
        array = np.asarray(unmasked(value), dtype=float)
        return np.broadcast_to(array[0] if array.shape == (1, *shape) else array, shape)
    except (TypeError, ValueError):
        found = f"shape {value.shape}" if isinstance(value, np.ndarray) else type(value).__name__
        if isinstance(value, np.ndarray) and np.iscomplexobj(value):
            found = "complex numbers"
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
        # Near a root such as sqrt(u), only a step far below u sees the slope.
        size, rate = np.abs(value), np.abs(result)
        if (steep := (size < rate * step) & (rate * unit > 100 * size.max(initial=0))).any():
            step = np.maximum(1e-4 * np.abs(u), 1e-60 * unit)
            closer = (function(u + step) - value) / step
            result = np.where(steep & (np.abs(closer) > 2 * rate), closer, result)
    return result
