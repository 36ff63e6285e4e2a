"""Sides of a soil that are open to the air."""

from dataclasses import dataclass

from ..kernels import sides
from ..series import Value
from ..span import Span
from .condition import Condition, Patch


@dataclass(frozen=True)
class Seepage(Condition):
    """Water leaves once the side has reached that `head`, and never enters."""

    head: Value = 0.0


class Seeping(Patch):
    kernel = sides.Seeping

    def prepare(self) -> None:
        self._head = self.signal(self.condition.head, "a seepage face's head")

    def begin(self, span: Span) -> None:
        self.faces.set(self._head.held(span))
