"""What the time steps need to know of all the functions of t in a problem."""

import math
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..parallel import Comm
from .course import Course, follow
from .lattice import HAIR
from .sampler import Forcing, Sampler

SHORTEST_PULSE = 1e-4  # of the run, by default
FINEST = 1e-7  # of the run: the samples then take about 2 GB while they are fitted
# How far a forcing may leave a straight line within a step, as a share of its excursion. A mean is
# exact in any case, and the error control need only notice the forcing: about 7 steps to a cycle.
BEND = 0.1
# A held value's integral errs by 8/3 of that share, however little the value moves u.
HELD_BEND = 0.5  # times the error control's tolerance
# Gauss's rules on (0, 1), each with the share of a panel on which it is as good as the panel's fit.
RULES = [
    (share, [((1 + x) / 2, w / 2) for x, w in np.transpose(rule).tolist()])
    for share, rule in zip(
        (1e-3, 0.05, math.inf), map(np.polynomial.legendre.leggauss, (1, 2, 3)), strict=True
    )
]


class Outlook:
    """Collective, and the same on all ranks. Each gives the same forcings, at its own points.

    Every pulse that lasts `shortest` or longer is seen, and so is any between `breakpoints`.
    `jumps` are the ascending times at which a forcing jumps, with the breakpoints.

    No function is asked for a time before `earliest`. In an empty body, the far tail of a bell
    would else be followed through hundreds of powers of ten, and from below the least float.
    """

    def __init__(
        self,
        ends: Array,
        comm: Comm,
        t_end: float,
        tol: float,
        shortest: float | None = None,
        breakpoints: Sequence[float] = (),
    ) -> None:
        self._ends, self._comm, self._t_end = ends, comm, t_end
        self._held_bend = min(HELD_BEND * tol, BEND)
        self._shortest = shortest or SHORTEST_PULSE * t_end
        if self._shortest < FINEST * t_end:
            raise InputError(
                f"-shortest_pulse must be at least {FINEST * t_end:g} in a run of this length. "
                "Name the starts and ends of shorter pulses with -breakpoints."
            )
        self._named = np.array(_distinct(breakpoints, t_end))
        self._seen: dict[str, tuple[Any, Course]] = {}
        self.watch(())

    def watch(self, forcings: Iterable[Forcing]) -> None:
        """Look ahead at these, in place of any before."""
        earlier, seen, t_end = self._seen, {}, self._t_end
        for forcing in forcings:
            origin, course = earlier.get(forcing.name, (None, None))
            if course is None or origin is not forcing.origin:
                course = self._follow(forcing)
            if course is not None:
                seen[forcing.name] = forcing.origin, course
        self._seen, courses = seen, [course for _, course in seen.values()]
        self.jumps = _distinct(np.hstack([self._named, *(c.jumps for c in courses)]), t_end)
        edges = _distinct(np.hstack([self._named, *(c.edges for c in courses)]), t_end)
        self.earliest = 0.0
        if any(course.has_tail for course in courses):
            self.earliest = min([*(course.onset for course in courses), *self._named[:1].tolist()])
        self._edges = [0.0, *edges, t_end]
        self._paces = [course.pace for course in courses if course.pace]

    def _follow(self, forcing: Forcing) -> Course | None:
        if not (sampler := Sampler(forcing, self._ends, self._comm)).points:
            return None
        bend = self._held_bend if forcing.held else BEND
        course = follow(sampler, bend, self._t_end, self._shortest, self._named)
        if course.unseen:
            warnings.warn(
                f"{forcing.name} changes within less than {course.unseen:.2g} in t, so some of "
                "what it does may be missed. Give a smaller -shortest_pulse, name the times with "
                "-breakpoints, or use a Series.",
                stacklevel=2,
            )
        return course

    def with_stops(self, landings: Array) -> Array:
        """The ascending landings, with more between them wherever a forcing bends."""
        if not self._paces:
            return landings
        times = [0.0]
        for landing in landings.tolist():
            while (step := min(p.step(times[-1]) for p in self._paces)) < landing - times[-1]:
                times.append(min(times[-1] + step, (times[-1] + landing) / 2))
            times.append(landing)
        return np.array(times[1:])

    def __call__(self, start: float, stop: float) -> list[tuple[float, float]]:
        """Times within a step, each with its weight in a forcing's mean over the step."""
        if stop <= self.earliest:
            return [(self.earliest, 1.0)]
        edges, tau = self._edges, stop - start
        hair = min(4 * HAIR * stop, tau / 4)
        last = min(bisect_left(edges, stop - hair), len(edges) - 1)
        first = min(bisect_right(edges, start + hair), last)
        cuts, nodes = [start, *edges[first:last], stop], []
        for i, (low, high) in enumerate(zip(cuts[:-1], cuts[1:], strict=True), first):
            width = high - low
            rule = next(r for share, r in RULES if width <= share * (edges[i] - edges[i - 1]))
            nodes += [(low + x * width, weight * width / tau) for x, weight in rule]
        return nodes


def _distinct(times: Sequence[float] | Array, t_end: float) -> list[float]:
    """Those within the run, ascending, less any that only round-off parts from the one before."""
    times = np.sort(np.asarray(times, dtype=float))
    times = times[(times > 4 * HAIR * t_end) & (times < t_end * (1 - 4 * HAIR))]
    return times[np.diff(times, prepend=0) > 4 * HAIR * times].tolist()
