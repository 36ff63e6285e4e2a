"""Roughly what a problem's sides and source do to it over a run.

The user's functions are only sampled here. If one fails, the run itself will say so when it gets
there, with all that it has computed by then.
"""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..arguments import reads
from ..arrays import Array, Function, spread
from ..boundary.condition import Patch
from ..boundary.exchange import Exchange, Transfer
from ..series import Series
from ..signals import Signal
from ..span import Span
from .medium import Medium
from .residual import Residual

MOST_VALUES = 2e7  # of a source, which takes a fraction of a second
MOST_STAIRS = 256  # stretches over which a series is averaged
SIGNS = np.array([-1, 1])


class Drives(NamedTuple):
    """For each law, the most downward with its sign turned, and the most upward."""

    u: Array  # at the start, or held
    w: Array  # held, or that of the surroundings
    inflow: Array  # for each area, over the run
    peak_inflow: Array
    source: Array  # the change of u that it alone would make
    peak_source: Array


def drives_of(residual: Residual, u: Array, times: Array, samples: int) -> Drives:
    """Collective. From the state u over the `times`, of which the second ends the first step.

    Functions of t get that many `samples`, and as many again among the `times`. With one, they
    are taken to stay as they are after the first step.
    """
    medium, grid = residual.medium, residual.grid
    found = Drives(*np.full((len(Drives._fields), len(medium.laws), 2), -np.inf))
    material = grid.inner(medium.material)
    for index in np.unique(material[material >= 0]) if len(medium.laws) > 1 else [0]:
        found.u[index] = _extremes(u[material == index])
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        _add_source(found, medium, u, times, samples)
        for patch in residual.patches:
            _add_side(found, patch, u, times, samples)
    return Drives(*np.max(grid.comm.allgather(np.array(found)), axis=0))


def fastest_gain(medium: Medium, t: float, index: int, u: float) -> float:
    """Collective. The largest f in the cells of a law, if they held u."""
    grid, source = medium.grid, medium.model.problem.source
    graph = medium.laws[index].graph
    if not (callable(source) and reads(source, 2) and graph and u <= graph.bounds[1]):
        return 0.0
    cells, most = grid.inner(medium.material) == index, 0.0
    with warnings.catch_warnings(), np.errstate(all="ignore"), suppress(Exception):
        warnings.simplefilter("ignore")
        f = source(grid.points(), t, np.full(grid.shape, u))
        most = _extremes(spread(f, grid.shape, "the source")[cells])[1]
    return max(grid.comm.allgather(most))


def _spans(times: Array, count: int) -> list[Span]:
    """Stretches that cover the run. With a `count` of 1, the only one stops after a step."""
    start, end = times[[0, -1]].tolist()
    if count == 1:
        return [Span(start, times[1], end - start)]
    known = times[np.linspace(0, times.size - 1, count + 1).round().astype(int)]
    ends = np.union1d(known, np.linspace(start, end, count + 1)).tolist()
    return [Span(a, b, b - a) for a, b in pairwise(ends)]


def _add_side(found: Drives, patch: Patch, u: Array, times: Array, samples: int) -> None:
    place = patch.place
    laws, ambient = (
        np.unique(place.medium.material[place.cells]),
        found.u if isinstance(patch.condition, Transfer) else found.w,
    )
    kinds = {"u": found.u, "value": found.w, "ambient": ambient, "inflow": found.peak_inflow}
    for name, most in kinds.items():
        if (value := getattr(patch.condition, name, None)) is None:
            continue
        if isinstance(patch.condition, Exchange):
            behind = np.unravel_index(place.cells, place.medium.grid.ghosted)
            value = _at_state(value, u[tuple(index - 1 for index in behind)])
        count = samples if _reads_t(value) else MOST_STAIRS if isinstance(value, Series) else 1
        spans = _spans(times, count)
        values = _sampled(Signal(value, place.x, name).mean, spans)
        most[laws] = np.maximum(most[laws], values.max(axis=0))
        if name == "inflow":
            found.inflow[laws] = np.maximum(found.inflow[laws], _amount(values, spans))


def _at_state(inflow: Function, u: Array) -> Function:
    return lambda x, t: inflow(x, t, u)


def _reads_t(value: Any) -> bool:
    return callable(value) and reads(value, 1)


def _add_source(found: Drives, medium: Medium, u: Array, times: Array, samples: int) -> None:
    grid = medium.grid
    source = medium.model.problem.source if medium.supply is None else medium.supply
    if source is None:
        return
    count = min(max(MOST_VALUES // math.prod(grid.cells), 8), samples)
    spans = _spans(times, int(count) if _reads_t(source) else 1)
    x, material = grid.points(), grid.inner(medium.material)

    def rate_in(cells: Array, bounds: tuple[float, float], span: Span, change: float = 0) -> Array:
        trial = np.where(cells, np.clip(u + change, *bounds), u)
        f = source(x, span.stop, trial) if callable(source) else source
        return spread(f, grid.shape, "the source")[cells]

    for index, law in enumerate(medium.laws):
        if law.graph is None or not (cells := material == index).any():
            continue
        rate = partial(rate_in, cells, law.graph.bounds)
        values = _sampled(rate, spans)
        found.peak_source[index], found.source[index] = values.max(axis=0), _amount(values, spans)
        for way, peak in enumerate(values.argmax(axis=0)):
            if (change := found.source[index, way]) > 4 * found.u[index].max():
                found.source[index, way] = _until_spent(rate, spans[peak], way, change)


def _until_spent(rate: Callable[[Span, float], Array], span: Span, way: int, most: float) -> float:
    """The change of u at which a source such as k (1 - u) stops, to a factor of 2."""

    def is_spent(halvings: int) -> bool:
        change = SIGNS[way] * most / 2**halvings
        return -np.inf < _sampled(lambda span: rate(span, change), [span])[0, way] <= 0

    halvings = 0
    for step in (32, 16, 8, 4, 2, 1) if is_spent(0) else ():
        halvings += step * is_spent(halvings + step)
    return most / 2**halvings


def _sampled(compute: Callable[[Span], Array | float], spans: list[Span]) -> Array:
    samples = np.full((len(spans), 2), -np.inf)
    for index, span in enumerate(spans):
        with suppress(Exception):
            samples[index] = _extremes(compute(span))
    return samples


def _extremes(values: Array | float) -> Array:
    finite = np.isfinite(values)
    return np.array([np.max(way, where=finite, initial=-np.inf) for way in (-values, values)])


def _amount(rates: Array, spans: list[Span]) -> Array:
    return np.einsum("i,ij", [span.length for span in spans], np.maximum(rates, 0))
