"""The stretch of time that one step covers."""

from collections.abc import Sequence
from typing import Protocol

JUST_BEFORE = 1 - 2e-13  # times closer than half of this are one to the clock


class Quadrature(Protocol):
    earliest: float  # before this time, functions of t are taken at it

    def __call__(self, start: float, stop: float) -> Sequence[tuple[float, float]]:
        """The times and weights of a function's mean over a stretch of time."""


class Span:
    """A step's mean flux is `blend` times the last step's, plus the rest times that at its end.

    So the equations to solve are backward Euler's, with the step `tau` = (1 - blend) `length`.
    `before` is the last step's length. Without a `quadrature`, functions of t are taken at the
    step's end.
    """

    __slots__ = ("before", "blend", "length", "quadrature", "start", "stop", "tau")

    def __init__(
        self,
        start: float,
        stop: float,
        length: float,
        blend: float = 0.0,
        before: float = 0.0,
        quadrature: Quadrature | None = None,
    ) -> None:
        self.start, self.stop, self.length = start, stop, length
        self.blend, self.before, self.quadrature = blend, before, quadrature
        self.tau = (1 - blend) * length

    @property
    def end(self) -> float:
        """When a function is held. A jump that the step lands on belongs to the next one."""
        if self.quadrature is None:
            return self.stop
        return max(self.stop * JUST_BEFORE, (self.start + self.stop) / 2, self.quadrature.earliest)

    def nodes(self) -> Sequence[tuple[float, float]]:
        """Times and weights for a function's mean over the step."""
        if self.quadrature is None:
            return [(self.stop, 1.0)]
        return self.quadrature(self.start, self.stop)

    def unblended_nodes(self) -> Sequence[tuple[float, float]]:
        """Those for the value at the step's end whose blend is the function's mean."""
        if not self.blend or self.quadrature is None:
            return self.nodes()
        own, last = 1 / (1 - self.blend), self.quadrature(self.start - self.before, self.start)
        return [
            *((t, own * weight) for t, weight in self.nodes()),
            *((t, (1 - own) * weight) for t, weight in last),
        ]
