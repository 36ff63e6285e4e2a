"""A rough picture of a Phi over very many decades, from which a problem's scales are read."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .graph import Graph
from .law import Law, Scales
from .nodes import FINEST, HUGE, REACH, ladder

# A law of order 1 keeps its own scales, the paper's, for data within these factors of them.
OWN_U, OWN_W = 1e2, 1e8
DEEPEST = 1e-12  # the share of the data's size down to which a decay is followed
SPAN = 1e16  # by which w may fall below its scale while it still drives a flow


class Setting(NamedTuple):
    """The sizes of a problem that tell how far diffusion carries."""

    length: float  # of the body
    spread: float  # the diffusion coefficient times the run's duration
    is_paper: bool  # whether lengths and times are of order 1


class Sketch:
    def __init__(self, law: Law, graph: Graph) -> None:
        self._own, self._graph = law.scales, graph
        self._draw(REACH * law.u_scale)

    def _draw(self, reach: float) -> None:
        graph, self._reach = self._graph, reach
        u = np.union1d(ladder(graph.bounds, 1 / HUGE, reach, per_doubling=4), graph.zero)
        w = graph.sketch(u)
        finite = np.abs(w) < HUGE**2.5
        self._u, w = u[finite], w[finite]
        zero = np.abs(self._u - graph.zero).argmin()
        self._w = np.r_[np.minimum.accumulate(w[zero::-1])[:0:-1], np.maximum.accumulate(w[zero:])]

    def _widened(self, sign: int) -> bool:
        """The user's function is called farther out only when the data lead there."""
        if self._reach > HUGE or (sign * self._u).max() < self._reach / 2:
            return False
        self._draw(self._reach * REACH)
        return True

    def w_at(self, u: float) -> float:
        while abs(u) > self._reach / 2 and self._widened(1 if u > 0 else -1):
            pass
        return float(np.interp(u, self._u, self._w))

    def _beyond(self, start: float, sign: int) -> tuple[Array, Array, Array]:
        """The u on one side of `start`, outward, with how far u and w have come at each."""
        origin = self.w_at(start)
        side = np.flatnonzero(sign * (self._u - start) > 0)[::sign]
        return self._u[side], sign * (self._u[side] - start), sign * (self._w[side] - origin)

    def _end(self, start: float, sign: int) -> float:
        """Where a push leads that nothing stops: to a bound, or else nowhere that can be told."""
        bound = self._graph.bounds[sign > 0]
        return bound if np.isfinite(bound) else start

    def u_at(self, w: float, start: float) -> float:
        """The first u, coming from `start`, at which Phi is w."""
        change = w - self.w_at(start)
        sign = 1 if change > 0 else -1
        while change:
            u, _, rise = self._beyond(start, sign)
            if (there := rise >= abs(change)).any():
                return float(u[there.argmax()])
            if not self._widened(sign):
                return self._end(start, sign)
        return start

    def u_after(self, amount: float, start: float, setting: Setting, depth: float) -> float:
        """The u to which an amount per area takes the body, if it enters over a `depth`."""
        sign = 1 if amount > 0 else -1
        while amount:
            u, gain, rise = self._beyond(start, sign)
            with np.errstate(over="ignore"):
                soaked = np.sqrt(setting.spread * rise) * np.sqrt(gain)
                room = np.clip(soaked, depth * gain, setting.length * gain)
                room += setting.spread * rise / setting.length  # what leaves by a far side
            if (there := room >= abs(amount)).any():
                return float(u[there.argmax()])
            if not self._widened(sign):
                return self._end(start, sign)
        return start

    def scales(self, low: float, high: float, setting: Setting) -> Scales | None:
        """For a solution between two values of u, unless both are 0."""
        zero, (lower, upper) = self._graph.zero, self._graph.bounds
        # At a bound Phi may blow up, so only half the way there counts.
        low, high = np.clip([low, high], (zero + lower) / 2, (zero + upper) / 2)
        sizes = [self._sizes(zero + way, setting) for way in (low - zero, high - zero) if way]
        if not sizes:
            return None
        size, rise = np.max(sizes, axis=0)
        ratios = np.array([size, rise or self._own[1]]) / self._own
        if (
            setting.is_paper
            and self._own[0] == 1
            and (np.abs(np.log(ratios)) <= np.log([OWN_U, OWN_W])).all()
        ):
            return self._own
        # Powers of 2, so that a small change of the data seldom changes the table.
        scales = 2 ** np.round(np.log2(ratios * self._own))
        return float(scales[0]), float(scales[1])

    def _sizes(self, u: float, setting: Setting) -> tuple[float, float]:
        """How far u is from 0, and how much w changes on the way."""
        zero = self._graph.zero
        size, sign = abs(u - zero), 1 if u > zero else -1
        self.w_at(u)
        _, gain, rise = self._beyond(zero + sign * FINEST * size, sign)
        gain, rise = gain[rise > 0], rise[rise > 0]
        if not gain.size:
            return size, 0.0
        if size < gain[0]:  # Phi is flat over the data, so its first rise sets the slope
            return size, size * np.interp(2 * gain[0], gain, rise) / gain[0]
        # In a run so long that u decays by many decades, w must not sink below the table's floor.
        alive = (gain >= DEEPEST * size) & (setting.spread * rise >= setting.length**2 * gain)
        if alive.any():
            size = min(size, float(np.interp(SPAN * rise[alive.argmax()], rise, gain, right=size)))
        return size, float(np.interp(size, gain, rise))
