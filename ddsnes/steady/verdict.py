"""Tells from the steps so far whether the state has settled, or never will."""

import math
from dataclasses import dataclass

from ..geometry.parts import BALANCED
from .imbalance import Imbalance

STILL = 1e-6  # of u: so much may the last step have changed it
DIED_OUT = 1e-9  # of all change of u: what flows that fade away may still move
# A body that drains for ever leaves the range of its laws' tables. By then its residual is below
# this share of the first, and could move only that share of all change of u.
FAINT, LITTLE = 1e-16, 1e-3
LONGEST_STALL = 1e16  # times the pseudo-time at which the residual last fell
LARGEST_GROWTH = 1e20  # of u, since the first step
MOST_STEPS, MOST_CREEPING = 2000, 3


@dataclass
class Verdict:
    """All fields are numbers, so that a checkpoint can hold them."""

    change: float = math.inf  # the last step's, in the 1-norm of u
    defect: float = math.inf  # when it last fell
    fell_at: float = 0.0
    first_size: float = 0.0
    fading: float = 0  # steps in a row after which next to nothing was left to move
    steps: float = 0
    flows: float = 0.0
    creeping: float = 0  # steps that were hard to solve, though the residual was faint
    first_defect: float = 0.0
    is_spent: float = False  # whether it is faint, and little is left

    def settled(self, left: Imbalance, t: float, size: float, change: float, moved: float) -> bool:
        """After a step to the time t. `size`, `change` and `moved` are 1-norms of u, of the step's
        change, and of the changes of all steps.

        A slow part of the body hides beside the flows of a fast one, but its change grows with the
        steps. So the change must be falling, too. Where the flows themselves die out, all that they
        could still move must be negligible, twice in a row.
        """
        calms = change == 0 or change < self.change and change <= STILL * max(size, moved)
        fades = calms and max(left.defect * t, change) <= DIED_OUT * moved
        self.change, self.fading = change, self.fading + 1 if fades else 0
        self.first_size, self.steps = self.first_size or size, self.steps + 1
        self.first_defect, self.flows = self.first_defect or left.defect, left.flows
        is_faint = left.defect <= FAINT * self.first_defect
        self.is_spent = is_faint and max(left.defect * t, change) <= LITTLE * moved
        if left.defect < 0.9 * self.defect:
            self.defect, self.fell_at = left.defect, t
        return calms and left.defect <= BALANCED * left.flows or self.fading >= 2

    def hopeless(self, t: float, size: float, was_cut: bool) -> str | None:
        """Why to give up, if it is time. `was_cut` tells that the step had to be shortened."""
        self.creeping += was_cut and self.defect <= 100 * FAINT * self.first_defect
        if self.creeping >= MOST_CREEPING:
            return f"u still creeps at t = {t:.1e}, by flows too faint to follow further"
        if size > LARGEST_GROWTH * self.first_size:
            return "u grows without bound"
        if t > LONGEST_STALL * self.fell_at:
            return "however long the steps, the flows do not come into balance"
        return f"it has not settled in {MOST_STEPS} steps" if self.steps >= MOST_STEPS else None
