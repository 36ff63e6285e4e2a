"""The bottom of a soil, above an aquifer that drains it."""

from dataclasses import dataclass, field

from ..errors import InputError, require
from ..kernels import aquifer
from .condition import Condition, Patch


@dataclass(frozen=True)
class DeepDrainage(Condition):
    """outflow = rate exp(exponent |the head on the face - level|); Hopmans and Stricker's law."""

    rate: float = field(metadata={"form": ""})
    exponent: float = field(metadata={"form": ""})
    level: float = field(metadata={"form": ""})

    def __post_init__(self) -> None:
        super().__post_init__()
        require("deep drainage's rate", self.rate, self.rate >= 0, "0 or more, as an outflow")
        require("deep drainage's exponent", self.exponent, self.exponent <= 0, "0 or less")


class DrainedDeep(Patch):
    kernel = aquifer.Deep

    def prepare(self) -> None:
        if not self.place.medium.model.gravity[-1] > 0:
            raise InputError("deep drainage needs a water table, so the bottom must lie lowest.")
        given = self.condition
        self.faces.rate, self.faces.exponent = given.rate, given.exponent
        self.faces.level = given.level
