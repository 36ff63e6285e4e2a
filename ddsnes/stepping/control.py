"""Error control: how much error a step may make, and how well it must be solved for that."""

from ..schemes.request import Request
from ..span import Span
from .clock import AdaptiveClock
from .ledger import Ledger
from .method import Account, TimeMethod

DEFAULT_TOL = 3e-4
SECOND = 2.0  # a second-order run takes fewer steps, so each may err this much more
SLACK = 0.1  # of a step's error: the solver's own error has one sign, and adds up faster
LEAST_FLOW = 0.01  # of the scale of u: the least that a flow's error is relative to


class ErrorControl:
    """Holds each step's error in u, and in each flow of the ledger, to a tolerance."""

    def __init__(
        self, tol: float, clock: AdaptiveClock, method: TimeMethod, ledger: Ledger, unit: float
    ) -> None:
        """`unit` is the volume in which the residual counts mass."""
        self._clock, self._method, self._ledger, self._unit = clock, method, ledger, unit
        self._first_order, self._tol = tol, self._tol_for(tol)
        # A flow's error is relative to a few steps' flow, so its global error is about its own.
        self._flow_weight = self._tol / (self._tol_for(DEFAULT_TOL) * (tol / DEFAULT_TOL) ** 0.5)
        self.guess_error = 0.0  # the last step's

    def _tol_for(self, tol: float) -> float:
        """A step's tolerance, such that the global error falls as the root of `tol`."""
        if self._method.order == 1:
            return tol
        return SECOND * DEFAULT_TOL * (tol / DEFAULT_TOL) ** 0.75

    def instruct(self, request: Request) -> float:
        """Tell the SNES how good its guess is, and how far it need go. Returns about the error
        that the next step may make."""
        allowed = self._tol * self._clock.scale(self._ledger.size, 0.0)
        request.guess_error = self.guess_error / self._unit
        if request.stopping.is_default:
            request.stopping.slack = SLACK * allowed / self._unit
        return allowed

    def foresees(self, span: Span, allowed: float) -> bool:
        """After a jump, shorten a posed step that would err too much, before it is solved."""
        if not (self._method.order > 1 and self._clock.moved and allowed):
            return False
        error = span.length * self._method.surprise() / 2
        return self._clock.shortens(span.length, error / allowed)

    def accepts(self, span: Span, account: Account) -> bool:
        _, size, change, off_line, off_parabola = account
        scale, first, second = self._clock.scale(size, change), 0.0, 0.0
        if scale and span.before:
            line, parabola = self._ledger.misses(span, LEAST_FLOW * scale)
            line = max(self._flow_weight * line, off_line / scale)
            parabola = max(self._flow_weight * parabola, off_parabola / scale)
            first, second = self._method.errors(span, line, parabola)
            first *= self._tol / self._first_order
        elif scale:  # across a jump, the flows have no past to be compared with
            first = off_line / (2 * scale)
        error = (first + second) / self._tol
        accepted = self._clock.accepts(span.length, error, 2 if second else 1, size, change)
        if accepted:
            self.guess_error = off_line
        return accepted
