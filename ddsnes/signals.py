"""A user's value at fixed points, step by step."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .arguments import as_float, reads, require_form
from .arrays import Array, spread
from .errors import InputError
from .series import Series, Value, stairs_of
from .span import Span


def checked(value: Any, what: str) -> Value:
    """A Series, a function of (x, t), or a number as a float."""
    if callable(value):
        require_form(value, what, "x, t")
    elif not isinstance(value, Series):
        return as_float(value, what, "a number, a Series or a function of (x, t)")
    return value


class Signal:
    """A number, a series or a function of (x, t). A series always gives its mean over the step,
    and the time method blends no step across one of its changes."""

    def __init__(self, value: Value, x: Array, what: str) -> None:
        self._x, self._what = x, what
        self._function = value if callable(value) else None
        self._stairs = stairs_of(value) if isinstance(value, Series) else None
        self._number = 0.0 if callable(value) or isinstance(value, Series) else float(value)
        self._timed = callable(value) and reads(value, 1)
        self.varies = self._function is not None or self._stairs is not None

    def mean(self, span: Span) -> float | Array:
        if self._stairs is not None:
            return self._stairs.mean(span.start, span.stop)
        if self._function is None:
            return self._number
        return self._sum(span.nodes() if self._timed else [(span.end, 1.0)])

    def held(self, span: Span) -> float | Array:
        """As a value that a side is held at."""
        return self.mean(span) if self._function is None else self._sum([(span.end, 1.0)])

    def flowing(self, span: Span) -> float | Array:
        """As a flow at the step's end, such that the step delivers the integral."""
        return self._sum(span.unblended_nodes()) if self._timed else self.mean(span)

    def _sum(self, nodes: Sequence[tuple[float, float]]) -> Array:
        assert self._function is not None
        result = np.zeros(self._x.shape[1:])
        for t, weight in nodes:
            result += weight * spread(self._function(self._x, t), result.shape, self._what)
        if not np.isfinite(result).all():
            raise InputError(f"{self._what} is not finite at t = {nodes[-1][0]:g}.")
        return result
