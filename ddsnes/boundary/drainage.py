"""Sides through which only advection or gravity carries anything."""

from dataclasses import dataclass

from ..kernels import sides
from .condition import Condition, Patch


@dataclass(frozen=True)
class FreeDrainage(Condition):
    """No gradient of w or of the head: the outflow is F(u).n, and in a soil K."""


class Drained(Patch):
    kernel = sides.Drained

    def prepare(self) -> None:
        self.place.drain(self.faces)
