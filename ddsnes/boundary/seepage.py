"""Sides of a soil that are open to the air."""

from dataclasses import dataclass

from ..kernels import sides
from .condition import Condition, Patch


@dataclass(frozen=True)
class Seepage(Condition):
    """Water leaves at a head of 0, and never enters."""


class Seeping(Patch):
    kernel = sides.Seeping

    def prepare(self) -> None:
        self.faces.set(0.0)
