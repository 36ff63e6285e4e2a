"""A formula of numbers, series and functions of (x, t), as one such value."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Array
from ..series import Series, Value, stairs_of, start_date


def _value_at(value: Value, x: Any, t: Any) -> Any:
    if isinstance(value, Series):
        stairs = stairs_of(value)
        return stairs.values[np.searchsorted(stairs.edges[1:-1], t, "right")]
    return value(x, t) if callable(value) else value


def combined(formula: Callable[..., Any], *values: Value) -> Value:
    """The formula of several values, for as long as all their series last."""
    tables = [stairs_of(value) for value in values if isinstance(value, Series)]

    def at(x: Array | None, t: Any) -> Any:
        return formula(*(_value_at(value, x, t) for value in values))

    if any(map(callable, values)):
        return at
    if not tables:
        return float(formula(*values))
    first, last = max(tables, key=lambda s: s.edges[0]), min(tables, key=lambda s: s.edges[-1])
    last.require_cover(last.edges[0], first.edges[0])
    edges = np.concatenate([table.edges for table in tables])
    edges = np.unique(edges.clip(first.edges[0], last.edges[-1]))
    name = first.name if first.edges[0] > 0 else last.name
    series = Series(edges[:-1], at(None, edges[:-1]), end=edges[-1], name=name)
    stairs_of(series).start_date = start_date(tables)
    return series
