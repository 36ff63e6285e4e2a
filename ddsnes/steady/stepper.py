"""Steps towards a steady state."""

import math
from collections.abc import Callable
from dataclasses import asdict, fields

import numpy as np

from ..arrays import Array
from ..boundary.flux import Flux
from ..errors import SolverError
from ..fv import shortfall
from ..fv.residual import Residual
from ..geometry.parts import BALANCED, unbalanced_parts
from ..petsc import Reason
from ..schemes.solver import StepSolver
from ..span import Span
from ..stepping.checks import u_out_of_range
from ..stepping.ledger import Ledger
from ..stepping.method import Account, TimeMethod
from ..stepping.stepper import Step, Stepper
from .clock import PseudoClock
from .imbalance import (
    Imbalance,
    diffusion_time,
    growth_rate,
    has_reaction,
    imbalance,
    require_constant,
)
from .verdict import Verdict

FIRST_CHANGE = 1.0  # of u: what the first step would change at the initial rate
# Of the time of diffusion. A stall is judged by the first step, and a nearly empty body sets none.
LEAST_FIRST = 1e-6
# A step of more than 1 / (df/du) can leap to an unstable state, such as 0 in logistic growth.
# So steps stay below this share of that, until u changes by less than NEARLY_THERE of itself.
GROWTH_SHARE, NEARLY_THERE = 0.5, 1e-3
# Of u: the residual that a step may leave, though far more than u flows through in that time.
MASS_KEPT = 1e-6
HARD = 20  # iterations: a step that takes more, with next to nothing left to move, is the last
LEAPS = (1e3, 1e6, 1e9)  # times the pseudo-time so far


class _Method(TimeMethod):
    """Backward Euler, which tells when a program has changed the state or the equation."""

    def __init__(self, residual: Residual, on_change: Callable[[], None]) -> None:
        super().__init__(residual, 1, True, np.zeros(0), None)
        self._on_change = on_change

    def forget(self) -> None:
        super().forget()
        self._on_change()


class SteadyStepper(Stepper):
    """Each step conserves mass, so a closed body keeps that of its initial state. The forcing is
    that of t = 0, and the clock's time only counts the steps' lengths."""

    clock: PseudoClock

    def __init__(self, residual: Residual, solver: StepSolver, first_step: float) -> None:
        method = _Method(residual, self._reopen)
        super().__init__(residual, solver, PseudoClock(first_step), method, Ledger(residual), None)
        solver.request.steps_adapt = False  # these steps have no guess, and are as long as can be
        self._verdict, self._tol = Verdict(), solver.request.stopping.balance

    def _reopen(self) -> None:
        self.clock.reopen()
        self._verdict = Verdict()

    def _advance(self) -> Step:
        residual, clock, request = self.residual, self.clock, self.solver.request
        request.iterations, request.records, linear = 0, [], self.solver.linear_iterations
        if not self._verdict.steps:
            self._set_out()
        residual.mass_scale = max(self.ledger.size, clock.moved) / residual.grid.unit_volume
        retries = self.counts["retries"]
        length = self._take_a_step()
        self.ledger.collect()
        account = self.method.account(length)
        entry = self.ledger.enter(residual.span, account.mass, account.size)
        self.method.accept(residual.span, account.change)
        clock.passed(length, request.iterations)
        clock.moved += account.change
        self._judge(length, account, was_cut=self.counts["retries"] > retries)
        linear = self.solver.linear_iterations - linear
        self.counts["iterations"] += request.iterations
        self.counts["linear_iterations"] += linear
        return [clock.t, length, request.iterations, linear, *entry], request.records

    def _set_out(self) -> None:
        """Refuse what is plain from the start, and choose the first step."""
        residual, clock = self.residual, self.clock
        require_constant(residual, 1.0)
        left = imbalance(residual, 1.0)
        model = residual.medium.model
        sides = (each for side in model.conditions.values() for each in side)
        if model.masked or all(isinstance(each, Flux) for each in sides):
            gaining = [part for part in unbalanced_parts(residual) if part.gain > 0]
            relieved = shortfall.has_stopping_sink(residual)
            for part in gaining or unbalanced_parts(residual, relieved):
                raise SolverError(
                    f"there is no steady state: all that enters or leaves "
                    f"{part if model.masked else 'the body'} is given, and adds up to "
                    f"{part.gain:.3g} per time instead of 0."
                )
        self._verdict.flows = left.flows
        if not clock.proposal:
            length = FIRST_CHANGE * self.ledger.size / left.defect if left.defect else 0.0
            least = max(LEAST_FIRST * diffusion_time(residual), 1e-9 * clock.t)
            clock.dt = clock.proposal = max(length if 0 < length < math.inf else 1, least)
        self._heed_growth()

    def _heed_growth(self) -> None:
        if rate := growth_rate(self.residual):
            self.clock.proposal = min(self.clock.proposal, GROWTH_SHARE / rate)

    def _take_a_step(self) -> float:
        """Solve the longest step that converges, and return its length."""
        clock, request, failures = self.clock, self.solver.request, 0
        is_spent = self._verdict.is_spent
        while True:
            length, before = clock.proposal, request.iterations
            # A shorter step is the cheaper cure, but the third attempt gets every safeguard.
            if (reason := self._attempt(length, persist=failures == 2 and not is_spent)) > 0:
                return length
            iterations, goes_on = request.iterations - before, clock.retries(length)
            is_first = self.counts["retries"] == 1 and not is_spent
            if (is_first or not goes_on) and (leap := self._leap(persist=not goes_on)):
                return leap
            if not goes_on:
                raise self._stuck(length, reason, iterations)
            failures += 1

    def _attempt(self, length: float, persist: bool) -> int:
        """The SNES's reason."""
        self.method.pose(0.0, 0.0, length, with_guess=False)
        request = self.solver.request
        request.may_give_up = not persist
        if (turnover := length * self._verdict.flows) and self.ledger.size:
            request.stopping.balance = min(self._tol, MASS_KEPT * self.ledger.size / turnover)
        if (reason := self.solver.solve()) > 0:
            if self.method.history.falls_short():
                self.diagnosis.note_cut_outflow(shortfall.give_back(self.residual))
            if u_out_of_range(self.residual):  # a law's table goes on beyond its ends
                reason = Reason.DIVERGED_FUNCTION_DOMAIN
        self.counts["retries"] += reason <= 0
        return reason

    def _leap(self, persist: bool) -> float:
        """The length of a far longer step that converges, or 0.

        The way may be barred though its end is not: a dry guess cannot supply an outflow that a
        distant water table will.
        """
        if not has_reaction(self.residual):
            for factor in LEAPS:
                length = factor * max(self.clock.t - self.clock.origin, self.clock.dt)
                if self._attempt(length, persist) > 0:
                    return length
        return 0.0

    def _stuck(self, length: float, reason: int, iterations: int) -> SolverError:
        self.residual.span = Span(self.clock.t, self.clock.t + length, length)
        failure = self.diagnosis.failure(reason, iterations, self.method.history.s)
        self.method.pose(0.0, 0.0, length, with_guess=False)
        advice = "" if self.solver.is_default else ". The default -snes_type nested may find one"
        cause = str(failure).removesuffix(".") + advice
        return _no_steady_state(cause, imbalance(self.residual, length))

    def _judge(self, length: float, account: Account, was_cut: bool) -> None:
        at_its_limit = self._verdict.is_spent and (was_cut or self.solver.request.iterations > HARD)
        size, change = account.size, account.change
        clock, left = self.clock, imbalance(self.residual, length)
        t = clock.t - clock.origin
        if self._verdict.settled(left, t, size, change, clock.moved) or at_its_limit:
            require_constant(self.residual, length)
            clock.settle()
        elif cause := self._verdict.hopeless(t, size, was_cut):
            raise _no_steady_state(cause, left)
        elif change > NEARLY_THERE * size:
            self._heed_growth()

    def checkpoint(self) -> tuple[dict[str, float], dict[str, Array]]:
        numbers, arrays = super().checkpoint()
        return numbers | {f"steady_{k}": v for k, v in asdict(self._verdict).items()}, arrays

    def restore(self, numbers: dict[str, float], arrays: dict[str, Array]) -> None:
        super().restore(numbers, arrays)
        self._verdict = Verdict(*(numbers[f"steady_{item.name}"] for item in fields(Verdict)))


def _no_steady_state(cause: str, left: Imbalance) -> SolverError:
    text = f"found no steady state: {cause}."
    if abs(left.gain) > BALANCED * left.flows:
        text += f" The body {'gains' if left.gain > 0 else 'loses'} {abs(left.gain):.3g} per time."
    return SolverError(text)
