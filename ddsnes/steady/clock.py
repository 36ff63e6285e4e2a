"""Chooses the steps towards a steady state."""

import math

import numpy as np

from ..stepping.clock import Clock

GROWTH = 10.0  # from one step to the next
SHRINKAGE = 5.0  # after a step that did not converge
EASY = 2  # iterations: after such a step the growth is squared
MOST_FAILURES, HEADWAY = 16, 0.01  # while the time grows by no more than this share


class PseudoClock(Clock):
    """It has no end until it is told that the state has settled. A `dt` of 0 is yet to be found."""

    adapts = True

    def __init__(self, dt: float) -> None:
        super().__init__(dt, np.array([math.inf]))
        self._growth = GROWTH
        self._failures, self._since = 0.0, 0.0  # and the time at which they began

    def next_step(self) -> tuple[float, float]:
        return self.t + self.proposal, self.proposal

    def passed(self, length: float, iterations: int) -> None:
        """After a failure the growth starts at 2, and recovers step by step."""
        self.t, self.steps = self.t + length, self.steps + 1
        is_easy = iterations <= EASY and self._growth == GROWTH
        self.proposal = length * self._growth ** (1 + is_easy)
        self._growth = min(1.5 * self._growth, GROWTH)

    def retries(self, length: float) -> bool:
        self.proposal, self._growth = length / SHRINKAGE, 2.0
        if self.t - self._since > HEADWAY * (self.t - self.origin):
            self._failures, self._since = 0, self.t
        self._failures += 1
        return self._failures <= MOST_FAILURES

    def settle(self) -> None:
        self.t_end = self.pause = self.t

    def reopen(self) -> None:
        """The search begins anew, from the present state and time."""
        self.t_end, self.origin, self.moved, self.proposal = math.inf, self.t, 0.0, 0.0
        self._failures = 0

    def numbers(self) -> dict[str, float]:
        own = {"growth": self._growth, "failures": self._failures, "since": self._since}
        return super().numbers() | own | {"settled": self.t == self.t_end}

    def restore(self, numbers: dict[str, float]) -> None:
        self.dt = numbers["dt"]
        super().restore(numbers)
        self._growth = numbers["growth"]
        self._failures, self._since = numbers["failures"], numbers["since"]
        if numbers["settled"]:
            self.settle()
