"""The time method: backward Euler, or BDF2 with steps of any length.

Written by faces, BDF2 makes a step's mean flux a blend of that at its end and of the last step's
mean. With omega the ratio of the two steps, the latter's share is omega / (1 + 2 omega). Any
smaller share conserves mass as well, and 0 is backward Euler.
"""

import math
from bisect import bisect_right
from typing import Any, NamedTuple

from ..arrays import Array
from ..fv.residual import Residual
from ..kernels import history
from ..parallel import total
from ..span import Quadrature, Span

SNAP = 1e-9  # of a step: a jump this close to its end is at its end
REACH = 0.3  # of the way that is left to a state of rest, as the last two steps foretell it
LONGEST_SHIFT = 0.05  # of a step's change of s, to mend its mass
MASS_TOL = 1e-10  # of its turnover: so much mass may a step lose or make


class Account(NamedTuple):
    """Integrals over the body, after a step. The last three are 1-norms of u less an
    extrapolation in time: constant, linear and quadratic."""

    mass: float
    size: float
    change: float
    off_line: float
    off_parabola: float


class TimeMethod:
    """Keeps the present state and the last steps' rates, and poses the next step's equations."""

    def __init__(
        self, residual: Residual, order: int, adapts: bool, jumps: Array, rule: Quadrature | None
    ) -> None:
        """No step is blended across the `jumps` of the forcing. `rule` gives its means."""
        self.order, self._adapts, self.rule = order, adapts, rule
        self._residual, self._comm = residual, residual.grid.comm
        self._unit = residual.grid.unit_volume
        self._bounded = any(law.least_u > -math.inf for law in residual.medium.laws)
        self.history: Any = history.History(residual.cells, order, adapts)
        self.jumps: Any = jumps.data
        # The last two steps' lengths, or 0 for one that is not smooth with those after it.
        self.before = self.earlier = 0.0
        # The 1-norm of du/dt in the last step, and the factor by which that cut it, less 1.
        self.pace = self.slowing = 0.0
        self.usable = 0.0  # the length of the last step, if the posed one goes on smoothly from it
        # By what share of a step's change u_old may pass its bound, for a scheme whose u does too.
        self.leeway = 0.0
        self._raises = False  # whether u_old is raised to its bound instead
        self.cut = 0.0  # the share of the posed step's blend that its bounds forbid

    def forget(self) -> None:
        """The state or the equation has been changed, so the next step starts afresh."""
        self.before = self.earlier = 0.0

    def pose(self, start: float, stop: float, length: float, with_guess: bool) -> Span:
        """Set u_old and the first iterate, and turn the residual to that step."""
        before, blend, jumps = self.before, 0.0, self.jumps
        index = bisect_right(jumps, start - before * (1 - SNAP))
        if index < len(jumps) and jumps[index] < stop - SNAP * length:
            before = 0.0
        self.usable, self.cut = before, 0.0
        if before and self.order > 1:
            blend = length / (before + 2 * length)
            self.cut = self._forbidden(blend * length)
            blend *= 1 - self.cut
        self.history.pose(blend * length, length if before and with_guess else 0.0, self._raises)
        span = Span(start, stop, length, blend, before, self.rule)
        self._residual.begin(span)
        return span

    def _forbidden(self, lead: float) -> float:
        """The share of a lead that would take u_old beyond where u is heading.

        The scheme is monotone, so u stays above its least value if u_old does. And where the
        motion dies away within a step or two, the full lead would swing u past its rest.
        """
        swing = 1 - REACH * self.before / (self.slowing * lead) if self.slowing else 0.0
        if not self._bounded:
            return max(swing, 0.0)
        short, share = self.history.room(lead)
        if self._comm.size > 1:
            shorts, shares = zip(*self._comm.allgather((short, share)), strict=True)
            short, share = sum(shorts), min(shares)
        change = self.pace * lead / self._unit
        self._raises = short <= MASS_TOL * change
        return max(swing, 0.0 if self._raises or short <= self.leeway * change else 1 - share)

    def surprise(self) -> float:
        """For a posed step that starts afresh: by how much du/dt has jumped, in the 1-norm."""
        self._residual.evaluate()
        return self._unit * total(self._comm, [self.history.surprise()])[0]

    def mend_mass(self) -> bool:
        """Make the sum of R vanish, by moving s a little way along the step with its fluxes held.

        So a step need only be solved about as well as its own error, and still loses no mass.
        Returns whether a little way was enough.
        """
        size = self._residual.size
        if size.mass_error <= MASS_TOL * size.turnover:
            return True
        net, goal = size.net, MASS_TOL * size.turnover + abs(size.net) - size.mass_error
        self._residual.is_stale, share = True, 0.0
        for _ in range(5):
            added, slope = total(self._comm, self.history.shift(share))
            net += added
            if abs(net) <= goal or not abs(net) < LONGEST_SHIFT * slope:
                break
            share = net / slope
        return abs(net) <= goal

    def account(self, length: float) -> Account:
        mass, size, change, off_line, off_parabola = total(
            self._comm, self.history.account(length, self.usable)
        )
        unit = self._unit
        return Account(
            unit * mass, unit * size, unit * change, unit * off_line, unit * off_parabola
        )

    def errors(self, span: Span, off_line: float, off_parabola: float) -> tuple[float, float]:
        """The parts of a step's local error that are of first and of second order."""
        if not span.blend:
            return off_line / 2, 0.0
        if self.earlier:
            second = off_parabola * span.length / (span.length + self.before + self.earlier)
        else:  # with one step behind it, this overestimates
            second = off_line * span.length / (3 * (span.length + self.before))
        return self.cut * off_line / 2, (1 - self.cut) * second

    def accept(self, span: Span, change: float) -> None:
        last, self.pace, self.slowing = self.pace, change / span.length, 0.0
        if self.usable and 0 < self.pace < last:
            ratio = min(last / self.pace, 1e8)
            self.slowing = ratio ** (2 * span.length / (span.length + self.usable)) - 1
        self.history.accept(span.length, self.usable)
        self.before, self.earlier = span.length, self.usable

    def arrays(self) -> dict[str, Array]:
        """Views of what a checkpoint must hold."""
        kept = {name: getattr(self.history, name) for name in ("s", "rate", "bend", "drift")}
        return {name: self._residual.grid.inner(a) for name, a in kept.items() if a is not None}

    def numbers(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in ("before", "earlier", "pace", "slowing")}

    def restore(self, numbers: dict[str, float], arrays: dict[str, Array]) -> None:
        own = self.arrays()
        for name in own.keys() & arrays.keys() - {"s"}:
            own[name][...] = arrays[name]
        if own.keys() <= arrays.keys():
            vars(self).update({name: numbers.get(name, 0.0) for name in self.numbers()})
