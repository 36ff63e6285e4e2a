"""Error control: how much error a step may make, and how well it must be solved for that."""

from ..schemes.request import Request
from ..span import Span
from .clock import AdaptiveClock
from .ledger import Ledger
from .method import Account, TimeMethod

DEFAULT_TOL = 3e-4
SECOND = 1.0
AFRESH = 2.0
SLACK = 0.1
FLOW = 1.0
LEAST_FLOW = 0.01


class ErrorControl:
    """Holds each step's error in u, and in each sum of the ledger, to a tolerance."""

    def __init__(
        self, tol: float, clock: AdaptiveClock, method: TimeMethod, ledger: Ledger, unit: float
    ) -> None:
        """`unit` is the volume in which the residual counts mass."""
        self._clock, self._method, self._ledger, self._unit = clock, method, ledger, unit
        self._first = self._afresh = self._usual = tol
        # With this power the global error falls as the root of `tol` in either order.
        self._second = SECOND * DEFAULT_TOL * (tol / DEFAULT_TOL) ** 0.75
        if method.order > 1:
            self._afresh, self._usual = AFRESH * self._second, self._second
        self.guess_error = 0.0  # the last step's

    def foresees_error(self, span: Span) -> bool:
        """After a jump, shorten a posed step before any work goes into it."""
        allowed = self._afresh * self._clock.scale(self._ledger.size, 0.0)
        if not (self._method.order > 1 and self._clock.moved and allowed):
            return False
        return self._clock.shortens(
            span.length, span.length * self._method.surprise() / 2 / allowed
        )

    def instruct(self, request: Request) -> None:
        """Tell the SNES how good its guess is, and how far it need go."""
        request.guess_error = self.guess_error / self._unit
        if request.stopping.is_default:
            allowed = self._usual * self._clock.scale(self._ledger.size, 0.0)
            request.stopping.slack = SLACK * allowed / self._unit

    def accepts(self, span: Span, account: Account) -> bool:
        _, size, change, off_line, off_parabola = account
        scale = self._clock.scale(size, change)
        if not scale:
            return self._clock.accepts(span.length, 0.0, 1, size, change)
        misses = off_line / scale, off_parabola / scale
        if self._method.usable:  # across a jump, the flows have no past to be compared with
            in_flows = self._ledger.misses(span, LEAST_FLOW * scale)
            misses = max(misses[0], FLOW * in_flows[0]), max(misses[1], FLOW * in_flows[1])
        first, second = self._method.errors(span, *misses)
        error = first / (self._first if self._method.usable else self._afresh)
        error += second / self._second
        accepted = self._clock.accepts(span.length, error, 2 if second else 1, size, change)
        if accepted:
            self.guess_error = off_line
        return accepted
