"""Chooses the time steps."""

import math
from bisect import bisect_right
from typing import Any

from ..arrays import Array

SNAP = 1e-9  # of a step: times closer than this are one
MOST_IDLE_FAILURES = 40  # while neither t nor u gets anywhere


class Clock:
    """Fixed steps on the lattice origin + n dt, shortened only to land on a given time."""

    adapts = False

    def __init__(self, dt: float, landings: Array) -> None:
        """The last of the ascending `landings` is the end."""
        self.dt, self.t_end = dt, float(landings[-1])
        self.landings: Any = landings.data
        self.pause = self.t_end  # one more time to land on, which may move
        self.t, self.steps, self.origin = 0.0, 0, 0.0
        self.proposal, self.moved = dt, 0.0  # for error control

    def _next_landing(self) -> float:
        landing = self.landings[bisect_right(self.landings, self.t)]
        return self.pause if self.t < self.pause < landing else landing

    def next_step(self) -> tuple[float, float]:
        """The end of the next step, and its length."""
        landing = self._next_landing()
        passed = math.floor((self.t - self.origin) / self.dt + 1e3 * SNAP)
        stop = self.origin + (passed + 1) * self.dt
        if stop > landing - 1e3 * SNAP * self.dt:
            stop = landing
        length = stop - self.t
        return stop, self.dt if abs(length - self.dt) < SNAP * self.dt else length

    def retries(self, length: float) -> bool:
        """Whether a step that did not converge is tried again."""
        return False

    def numbers(self) -> dict[str, float]:
        return {
            name: getattr(self, name)
            for name in ("t", "steps", "dt", "origin", "proposal", "moved")
        }

    def restore(self, numbers: dict[str, float]) -> None:
        self.t, self.steps, self.moved = numbers["t"], int(numbers["steps"]), numbers["moved"]
        same_step = numbers["dt"] == self.dt
        self.origin = numbers["origin"] if same_step else self.t
        self.proposal = numbers["proposal"] if same_step else self.dt


class AdaptiveClock(Clock):
    """Steps whose errors, as multiples of what is allowed, stay near 1."""

    adapts = True

    def __init__(self, dt: float, landings: Array, dt_max: float) -> None:
        super().__init__(dt, landings)
        self._dt_max = dt_max
        self._failures, self._since = 0, (0.0, 0.0)  # and t and `moved` when they began

    def scale(self, size: float, change: float) -> float:
        """What errors are relative to, from 1-norms of u and of the step's change.

        It is all change of u so far, and no more than u; but as u dies out, 1e-4 of all change
        remains. A start is rough, and is forgotten later: so until a hundredth of u has moved, the
        scale may be a few times larger, and in the very first step that hundredth.
        """
        moved, least = self.moved + change, size / 100
        if moved < least:
            return min(max(5 * moved, 1e-8 * size), least) if self.moved else least
        return min(moved, max(size + change, 1e-4 * self.moved))

    def _too_short(self, length: float) -> bool:
        return length < max(1e-11 * self.t, 1e-10 * min(self.dt, self.t_end))

    def next_step(self) -> tuple[float, float]:
        landing, length = self._next_landing(), min(self.proposal, self._dt_max)
        left = landing - self.t
        stop = landing if left <= length * (1 + SNAP) else self.t + min(length, left / 2)
        return stop, stop - self.t

    def shortens(self, length: float, error: float) -> bool:
        """Heed an error that is foreseen, and is in proportion to the step."""
        if error <= 1 or self._too_short(length / error / 1000):
            return False
        self.proposal = length / error
        return True

    def accepts(self, length: float, error: float, order: int, size: float, change: float) -> bool:
        """Judge a step of that order, and propose the next."""
        # From an empty start the relative error is of order 1 however short the step.
        starting = self.moved == 0 and length <= 1e-6 * self.t_end and change > size / 4
        if error > 2 and not starting and not self._too_short(length / 1000):
            self.proposal = length * max(0.9 / error ** (1.4 / (order + 1)), 0.05)
            return False
        factor = max(0.9 / error ** (1 / (order + 1)), 0.5) if error else math.inf
        self.proposal = min(length * factor, max(3 * length, self.proposal))
        self.moved += change
        t, moved = self._since
        if self.t - t > 1e-4 * self.t_end or self.moved - moved > 1e-9 * size:
            self._failures, self._since = 0, (self.t, self.moved)
        return True

    def retries(self, length: float) -> bool:
        """A step with no solution passes once it is lost in round-off, and would for ever."""
        self.proposal = length / 4
        self._failures += 1
        return self._failures <= MOST_IDLE_FAILURES and not self._too_short(self.proposal)
