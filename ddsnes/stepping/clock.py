"""Chooses the time steps."""

import math
import warnings
from bisect import bisect_right
from collections.abc import Sequence

from ..errors import InputError
from ..options.given import Options
from ..series import Series

SNAP = 1e-9  # of a step: times closer than this are one
DEFAULT_TOL = 3e-4
MOST_IDLE_FAILURES = 40  # while neither t nor u gets anywhere


class Clock:
    """Fixed steps on the lattice origin + n dt, shortened only to land on a given time."""

    adapts = False

    def __init__(self, dt: float, landings: Sequence[float]) -> None:
        """The last of the ascending `landings` is the end."""
        self.dt, self._landings = dt, landings
        self.t, self.steps, self.origin = 0.0, 0, 0.0
        self.proposal, self.moved = dt, 0.0  # for error control

    @property
    def finished(self) -> bool:
        return self.t >= self._landings[-1]

    def _next_landing(self) -> float:
        return self._landings[bisect_right(self._landings, self.t)]

    def next_step(self) -> tuple[float, float]:
        """The end of the next step, and its length."""
        landing = self._next_landing()
        passed = math.floor((self.t - self.origin) / self.dt + 1e3 * SNAP)
        stop = self.origin + (passed + 1) * self.dt
        if stop > landing - 1e3 * SNAP * self.dt:
            stop = landing
        tau = stop - self.t
        return stop, self.dt if abs(tau - self.dt) < SNAP * self.dt else tau

    def accepts(self, tau: float, size: float, change: float, miss: float) -> bool:
        return True

    def retries(self, tau: float) -> bool:
        return False

    def numbers(self) -> dict[str, float]:
        return {
            name: getattr(self, name)
            for name in ("t", "steps", "dt", "origin", "proposal", "moved")
        }

    def restore(self, numbers: dict[str, float]) -> None:
        self.t, self.steps, self.moved = numbers["t"], int(numbers["steps"]), numbers["moved"]
        same_step = numbers["dt"] == self.dt
        self.origin = numbers["origin"] if same_step else self.t
        self.proposal = numbers["proposal"] if same_step else self.dt


class AdaptiveClock(Clock):
    """Backward Euler's local error is about |u - u_old - tau (last step's rate)| / 2.

    Its 1-norm is held to `tol` times a scale: all change of u so far, but no more than the
    1-norm of u, and no less than a hundredth of it. As u dies out, 1e-4 of all change remains.
    """

    adapts = True

    def __init__(self, dt: float, landings: Sequence[float], tol: float, dt_max: float) -> None:
        super().__init__(dt, landings)
        self._tol, self._dt_max = tol, dt_max
        self._failures, self._since = 0, (0.0, 0.0)  # and t and `moved` when they began

    def _too_short(self, tau: float) -> bool:
        return tau < max(1e-11 * self.t, 1e-10 * min(self.dt, self._landings[-1]))

    def next_step(self) -> tuple[float, float]:
        landing, tau = self._next_landing(), min(self.proposal, self._dt_max)
        left = landing - self.t
        stop = landing if left <= tau * (1 + SNAP) else self.t + min(tau, left / 2)
        return stop, stop - self.t

    def accepts(self, tau: float, size: float, change: float, miss: float) -> bool:
        """Judge a step by 1-norms of u, u - u_old and the above, and propose the next."""
        scale = min(max(self.moved + change, size / 100), max(size + change, 1e-4 * self.moved))
        error = 0.5 * miss / (self._tol * scale) if scale else 0.0
        # From an empty start the relative error is of order 1 however short the step.
        starting = self.moved == 0 and tau <= 1e-6 * self._landings[-1] and change > size / 4
        if error > 2 and not starting and not self._too_short(tau / 1000):
            self.proposal = tau * max(0.9 / error**0.7, 0.05)
            return False
        factor = max(0.9 / math.sqrt(error), 0.5) if error else math.inf
        self.proposal = min(tau * factor, max(3 * tau, self.proposal))
        self.moved += change
        t, moved = self._since
        if self.t - t > 1e-4 * self._landings[-1] or self.moved - moved > 1e-9 * size:
            self._failures, self._since = 0, (self.t, self.moved)
        return True

    def retries(self, tau: float) -> bool:
        """A step with no solution passes once it is lost in round-off, and would for ever."""
        self.proposal = tau / 4
        self._failures += 1
        return self._failures <= MOST_IDLE_FAILURES and not self._too_short(self.proposal)


def make_clock(options: Options, forcing: Sequence[Series]) -> Clock:
    dt, t_end = options.get("dt"), options.get("t_end")
    output_times = set(options.get("output_times", []))
    if max(output_times, default=0) > t_end and "restart" not in options:
        late = max(output_times)
        warnings.warn(f"the output time {late:g} lies beyond -t_end {t_end:g}.", stacklevel=2)
    landings = {*output_times}
    for series in forcing:
        series._require_cover(t_end)
        landings.update(series._changes if options.get("dt_adapt") else ())
    times = [*sorted(t for t in landings if 0 < t < t_end * (1 - 1e-13)), t_end]
    if not options.get("dt_adapt"):
        if t_end / dt > 1e12:
            raise InputError(f"-dt {dt:g} would take over 10^12 steps to reach {t_end:g}.")
        return Clock(dt, times)
    tol, dt_max = options.get("dt_tol", DEFAULT_TOL), options.get("dt_max", math.inf)
    return AdaptiveClock(dt, times, tol, dt_max)
