"""What the time steps need to know of all the functions of t in a problem."""

import math
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..parallel import Comm
from .course import follow
from .lattice import HAIR
from .sampler import Forcing, Sampler

SHORTEST_PULSE = 1e-4  # of the run, by default
FINEST = 1e-7  # of the run: the samples then take about 2 GB while they are fitted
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
    """

    def __init__(
        self,
        forcings: Iterable[Forcing],
        ends: Array,
        comm: Comm,
        t_end: float,
        shortest: float | None = None,
        breakpoints: Sequence[float] = (),
    ) -> None:
        shortest = shortest or SHORTEST_PULSE * t_end
        if shortest < FINEST * t_end:
            raise InputError(
                f"-shortest_pulse must be at least {FINEST * t_end:g} in a run of this length. "
                "Name the starts and ends of shorter pulses with -breakpoints."
            )
        named = np.array(_distinct(breakpoints, t_end))
        jumps, edges = [named], [named]
        self._knots: list[list[float]] = []
        for forcing in forcings:
            if not (sampler := Sampler(forcing, ends, comm)).points:
                continue
            course = follow(sampler, forcing.held, t_end, shortest, named)
            if course.unseen:
                warnings.warn(
                    f"{forcing.name} changes within less than {course.unseen:.2g} in t, so some "
                    "of what it does may be missed. Give a smaller -shortest_pulse, name the "
                    "times with -breakpoints, or use a Series.",
                    stacklevel=2,
                )
            jumps.append(course.jumps)
            edges.append(course.edges)
            self._knots.append([0.0, *_distinct(course.knots, t_end), t_end])
        self.jumps = _distinct(np.concatenate(jumps), t_end)
        self._edges = [0.0, *_distinct(np.concatenate(edges), t_end), t_end]

    def limit(self, t: float) -> float:
        """The latest end of a step from t within which every forcing is close to straight."""
        latest = math.inf
        for knots in self._knots:
            if (i := bisect_right(knots, t * (1 + 4 * HAIR))) < len(knots) - 1:
                # As far into the next piece as t is into its own, so that steps vary smoothly.
                share = max(t - knots[i - 1], 0) / (knots[i] - knots[i - 1])
                latest = min(latest, knots[i] + share * (knots[i + 1] - knots[i]))
        return latest

    def nodes(self, start: float, stop: float) -> list[tuple[float, float]]:
        """Times within a step, each with its weight in a forcing's mean over the step."""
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
