"""A user's value at fixed points, step by step."""

from collections.abc import Sequence

import numpy as np

from .arrays import Array, spread
from .errors import InputError
from .series import Series, Value, stairs_of
from .span import Span


class Signal:
    """A number, a series or a function of (x, t). A series always gives its mean over the step,
    and the time method blends no step across one of its changes."""

    def __init__(self, value: Value, x: Array, what: str) -> None:
        self._x, self._what = x, what
        self._function = value if callable(value) else None
        self._stairs = stairs_of(value) if isinstance(value, Series) else None
        self._number = 0.0 if callable(value) or isinstance(value, Series) else float(value)
        self.varies = self._function is not None or self._stairs is not None

    def mean(self, span: Span) -> float | Array:
        if self._stairs is not None:
            return self._stairs.mean(span.start, span.stop)
        return self._number if self._function is None else self._sum(span.nodes())

    def held(self, span: Span) -> float | Array:
        """As a value that a side is held at."""
        return self.mean(span) if self._function is None else self._sum([(span.end, 1.0)])

    def flowing(self, span: Span) -> float | Array:
        """As a flow at the step's end, such that the step delivers the integral."""
        return self.mean(span) if self._function is None else self._sum(span.unblended_nodes())

    def _sum(self, nodes: Sequence[tuple[float, float]]) -> Array:
        assert self._function is not None
        result = np.zeros(self._x.shape[1:])
        for t, weight in nodes:
            result += weight * spread(self._function(self._x, t), result.shape, self._what)
        if not np.isfinite(result).all():
            raise InputError(f"{self._what} is not finite at t = {nodes[-1][0]:g}.")
        return result
