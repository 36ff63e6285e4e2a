"""Takes time steps, and keeps the state that a checkpoint needs."""

import warnings
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import SolverError
from ..fv.residual import Residual
from ..kernels import balance
from ..laws.law import U
from ..parallel import together, total
from ..petsc import NOT_FINITE, Reason, reason_name
from ..schemes.scheme import Record
from ..schemes.solver import StepSolver
from .clock import Clock
from .ledger import Ledger


@dataclass
class Step:
    tau: float
    row: list[float]  # of /steps
    records: list[Record]


class Stepper:
    def __init__(self, residual: Residual, solver: StepSolver, clock: Clock) -> None:
        self.residual, self.clock, self._solver = residual, clock, solver
        solver.job.steps_adapt = clock.adapts
        self.ledger = Ledger(residual)
        self.counts = {"iterations": 0.0, "linear_iterations": 0.0, "retries": 0.0}
        self._rate = np.zeros(residual.grid.size) if clock.adapts else None
        self._s_old = np.zeros(residual.grid.size)
        self._warned: set[str] = set()

    def start(self, s: Array) -> float:
        """Take `s` as the state at the clock's time, and return its mass."""
        residual = self.residual
        residual.grid.inner(residual.s)[...] = s
        residual.refresh()
        self._keep()
        mass, size, _, _ = self._account(0.0)
        self.ledger.open(mass, size)
        return mass

    def _keep(self) -> None:
        self._s_old[:], self.residual.u_old[:] = self.residual.s, self.residual.state[U]

    def _account(self, tau: float) -> list[float]:
        residual = self.residual
        sums = balance.account(residual.box, residual.state[U], residual.u_old, self._rate, tau)
        return [residual.grid.unit_volume * x for x in total(residual.grid.comm, sums)]

    def advance(self) -> Step:
        """Take one step, in as many attempts as it needs. If it fails, the state is unchanged."""
        try:
            return self._advance()
        except Exception:
            self.residual.s[:] = self._s_old
            raise

    def _advance(self) -> Step:
        residual, clock = self.residual, self.clock
        iterations = linear_iterations = failures = 0
        records: list[Record] = []
        residual.mass_scale = self.ledger.sums["largest"] / residual.grid.unit_volume
        while True:
            stop, tau = clock.next_step()
            if stop == clock.t:
                raise SolverError(
                    f"the steps have shrunk to nothing at t = {stop:g}. The solution may blow up."
                )
            residual.begin(clock.t, stop, tau)
            # A shorter step is the cheaper cure, but the third attempt gets every safeguard.
            outcome = self._solver.solve(may_give_up=clock.adapts and failures != 2)
            failures += outcome.reason < 0
            iterations += outcome.iterations
            linear_iterations += outcome.linear_iterations
            records += outcome.records
            self._check_growth(tau)
            if outcome.reason > 0:
                mass, size, change, miss = self._account(tau)
                if clock.accepts(tau, size, change, miss):
                    break
            elif not clock.retries(tau):
                raise SolverError(self._explain(outcome.reason, outcome.iterations))
            self.counts["retries"] += 1
            residual.s[:] = self._s_old
        self._check_balance()
        entry = self.ledger.enter(mass, size)
        if self._rate is not None:
            self._rate[:] = (residual.state[U] - residual.u_old) / tau
        self._keep()
        clock.t, clock.steps = stop, clock.steps + 1
        self.counts["iterations"] += iterations
        self.counts["linear_iterations"] += linear_iterations
        return Step(tau, [stop, tau, iterations, linear_iterations, *entry], records)

    def _warn_once(self, topic: str, text: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            warnings.warn(text, stacklevel=2)

    def _check_growth(self, tau: float) -> None:
        slope = self.residual.source_slope
        if slope is None or self.clock.adapts:
            return
        comm = self.residual.grid.comm
        if (largest := tau * max(comm.allgather(max(slope.max(), self.residual.growth or 0)))) >= 1:
            self._warn_once(
                "growth",
                f"dt times df/du is {largest:.3g} at t = {self.clock.t:g}. From 1 on, a step may "
                "have no solution or a false one: use a smaller -dt.",
            )

    def _check_balance(self) -> None:
        """A test on E_lin or on the 2-norm is absolute, and may pass far from the solution."""
        residual, size = self.residual, self.residual.size
        if size.defect > 0.1 * size.turnover and size.defect > 1e-4 * residual.mass_scale:
            self._warn_once(
                "balance",
                f"the step from t = {self.clock.t:g} met its tolerance, but is far from solved. "
                "Use -snes_balance_tol, which does not depend on the size of u.",
            )

    def _explain(self, reason: int, iterations: int) -> str:
        residual, clock = self.residual, self.clock
        message = (
            f"the step from t = {clock.t:g} to {residual.stop:g} did not converge: "
            f"{reason_name(reason)} after {iterations} iterations."
        )
        if complaint := self._complaint():
            return f"{message} {complaint}"
        if reason == NOT_FINITE:
            return f"{message} The residual is not finite: check the source, flux and boundaries."
        if clock.adapts:
            return (
                f"{message} Shorter steps, down to {residual.tau:.1e}, did no better, so there may "
                "be no solution."
            )
        more = ", a larger -snes_max_it" if reason == Reason.DIVERGED_MAX_IT else ""
        other = "" if self._solver.is_default else ", or the default -snes_type nested"
        return f"{message} Try a smaller -dt, or -dt_adapt{more}{other}."

    def _complaint(self) -> str | None:
        """What a soil's boundaries have to say, at the last iterate or else at the last state."""
        residual, comm = self.residual, self.residual.grid.comm
        if not residual.problem._is_soil:
            return None
        for s in (self._s_old, residual.s.copy()):
            residual.s[:] = s
            residual.refresh()
            with together(comm):
                found = [
                    f"On the {residual.problem._side_names(residual.grid.dim)[p.side]} side, {text}"
                    for p in residual.patches
                    if (text := p.condition._complaint(p, residual.start, residual.stop))
                ]
            if found := [text for texts in comm.allgather(found) for text in texts]:
                return found[0]
        return None

    def checkpoint(self) -> tuple[dict[str, float], dict[str, Array]]:
        residual, inner = self.residual, self.residual.grid.inner
        arrays = {"s": inner(self._s_old)}
        if self._rate is not None:
            arrays["rate"] = inner(self._rate)
        if self.ledger.ponds:
            ponded = np.zeros(residual.grid.size)
            for patch in residual.patches:
                ponded[patch.cells] += patch.ponded
            arrays["ponded"] = inner(ponded)
        numbers = self.clock.numbers() | self.ledger.sums | self.counts
        return numbers | {"adapts": self.clock.adapts}, arrays

    def restore(self, numbers: dict[str, float], arrays: dict[str, Array]) -> float:
        """Go back to a checkpoint. Returns the mass that the present laws give its s."""
        residual, inner = self.residual, self.residual.grid.inner
        self.clock.restore(numbers)
        mass = self.start(arrays["s"])
        for totals in (self.ledger.sums, self.counts):
            totals.update({name: numbers[name] for name in totals})
        if self._rate is not None and numbers["adapts"]:
            inner(self._rate)[...] = arrays["rate"]
        if "ponded" in arrays:
            ponded = np.zeros(residual.grid.size)
            inner(ponded)[...] = arrays["ponded"]
            for patch in residual.patches:
                patch.ponded[:] = ponded[patch.cells] * (patch.side == (residual.grid.dim - 1, 1))
        return mass
