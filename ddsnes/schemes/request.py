"""What passes between a SNES and whoever set it up."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..systems.system import StepSystem
from .stopping import Stopping

KEY = "ddsnes"  # the attribute of the SNES's DM under which a scheme finds its request


class Record(NamedTuple):
    """One iteration on the finest grid. What does not apply is NaN."""

    e_lin: float
    e_fix: float
    residual_norm: float
    m: float = math.nan  # 0 for Newton's step, and infinite for the L-scheme's
    estimator: float = math.nan  # the upper bound on e_lin, known before the iteration
    estimator_lower: float = math.nan


@dataclass
class Request:
    """The first part is the caller's to set, and the second the schemes'."""

    make_system: Callable[[], StepSystem]  # one for each scheme, all with the same iterate
    keep_records: bool = False
    on_end: Callable[[int], None] | None = None  # is told the SNES's reason
    is_embedded: bool = False  # in a program that may change the SNES before any solve
    steps_adapt: bool = False
    may_give_up: bool = False  # whether a failed step is tried again, shorter
    guess_error: float = 0.0  # with steps that adapt: about how much mass the first guess is off
    attempt: int = 0  # counts the solves that have been asked for

    systems: list[StepSystem] = field(default_factory=list)
    schemes: list[Any] = field(default_factory=list)
    stopping: Stopping = field(default_factory=Stopping)  # of the outermost SNES
    records: list[Record] = field(default_factory=list)
    iterations: int = 0

    def system(self) -> StepSystem:
        self.systems.append(self.make_system())
        return self.systems[-1]
