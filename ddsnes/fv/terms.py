"""Terms of the source f: what one is, and those that the user states."""

from typing import Any, Protocol

import numpy as np

from ..arguments import reads
from ..arrays import Array, Function, slope, spread
from ..kernels import sources
from ..laws.law import U
from ..span import Span
from .medium import Medium

ABOVE_BOUND = 1e-100  # of the scale of u: the least amount that there can be


class Term(Protocol):
    """One that needs other ranks' cells also has a collective `gather()`, which never fails.

    One with a past names its kernel's arrays in `remembers`, and the kernel has an `accept()`.
    """

    kernel: Any  # a kernels.sources.Source
    varies: bool  # whether `begin` is needed for every step, and not only once

    def begin(self, span: Span) -> None:
        """Give the kernel its values for a step."""


class Supply:
    """A source that is a number or cell data."""

    varies = False

    def __init__(self, cells: Any, medium: Medium, values: float | Array) -> None:
        rates = np.zeros(medium.grid.size)
        medium.grid.inner(rates)[...] = values
        self.kernel = sources.Fixed(cells, rates)

    def begin(self, span: Span) -> None:
        pass


class Reaction(sources.Source):
    """A user's f(x, t, u), taken at the step's end.

    What a step should deliver is the integral of f over its time. The difference is added, as it
    is at the u that the step starts from.
    """

    varies = True

    def __init__(self, cells: Any, medium: Medium, f: Function, derivative: Function | None):
        super().__init__(cells)
        self.overwrites = True
        self._f, self._derivative, self._medium = f, derivative, medium
        self._timed = reads(f, 1)
        inner, self._x = medium.grid.inner, medium.grid.points()
        self._u, self._u_old = inner(cells.state[U]), inner(cells.u_old)
        self._source, self._slope = inner(cells.source), inner(cells.source_slope)
        self._unit, self._least = medium.laws[0].u_scale, min(law.least_u for law in medium.laws)
        self.growth: float | None = None  # the rank's largest df/du at the start of the step

    @property
    def kernel(self) -> Any:
        return self

    def _at(self, t: float, u: Array) -> Array:
        u = u.view()
        u.flags.writeable = False
        return spread(self._f(self._x, t, u), u.shape, "the source")

    def begin(self, span: Span) -> None:
        self._t, self.growth = span.end, None
        self._rest: Array | None = None
        self._drop: Array | None = None
        if self._timed and span.quadrature is not None:
            u = self._medium.in_range(self._u_old)[0]
            at_end = self._at(self._t, u)
            for t, weight in span.unblended_nodes():
                if (difference := self._at(t, u) - at_end).any():
                    self._rest = weight * difference + (0 if self._rest is None else self._rest)
        if self._least > -np.inf:
            self._find_drop(span.tau)

    def _find_drop(self, tau: float) -> None:
        """A sink such as -c (u > 0) jumps at the least u, where no step then has a solution. It
        is taken to go on there, and is cut afterwards to what the cell can give."""
        least, shape = self._least, self._u.shape
        above = max(least + ABOVE_BOUND * self._unit, np.nextafter(least, np.inf))
        with np.errstate(all="ignore"):
            wet, dry = (self._at(self._t, np.broadcast_to(u, shape)) for u in (above, least))
            if (jumps := tau * (dry - wet) > 1e-12 * self._unit).any():
                self._drop = np.where(jumps, wet - dry, 0)

    def add(self) -> int:
        u, free = self._medium.in_range(self._u)
        f = self._source[...] = self._at(self._t, u)
        if self._derivative is None:
            df = slope(lambda v: self._at(self._t, v), u, f, self._unit)
        else:
            df = spread(self._derivative(self._x, self._t, u), u.shape, "source_derivative")
        self._slope[...] = free * np.nan_to_num(df, posinf=0, neginf=0)
        if self._rest is not None:
            self._source += self._rest
        if self._drop is not None:
            dry = (u <= self._least) & (self._drop < 0)
            self._source[dry] += self._drop[dry]
            self._slope[dry] = 0
        if self.growth is None:
            self.growth = self._slope.max()
        return 0
