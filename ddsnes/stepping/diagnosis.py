"""Tells the user why a step failed, or why an accepted one is in doubt."""

import warnings
from typing import Any

from ..arrays import Array
from ..errors import SolverError
from ..fv.residual import Residual
from ..fv.terms import Reaction
from ..parallel import together
from ..petsc import NOT_FINITE, Reason, reason_name

LOST = 1e-3  # a relative mass error that no sound run has


def is_far_from_solved(size: Any, mass: float) -> bool:
    """Whether R is a fair share of what the step moves, and not negligible beside the mass."""
    return size.defect > 0.1 * size.turnover and size.defect > 1e-4 * mass


class Diagnosis:
    """Each kind of warning is given once."""

    def __init__(self, residual: Residual, steps_adapt: bool, solver_is_default: bool) -> None:
        self._residual, self._adapts, self._is_default = residual, steps_adapt, solver_is_default
        self._warned: set[str] = set()
        self._cut: set[str] = set()

    def _warn_once(self, topic: str, text: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            warnings.warn(text, stacklevel=2)

    def check_growth(self) -> None:
        residual, span = self._residual, self._residual.span
        for term in residual.terms:
            if isinstance(term, Reaction):
                own = max(residual.cells.source_slope.max(), term.growth or 0)
                if (largest := span.tau * max(residual.grid.comm.allgather(own))) >= 1:
                    self._warn_once(
                        "growth",
                        f"dt times df/du is {largest:.3g} at t = {span.start:g}. From 1 on, a step "
                        "may have no solution or a false one: use a smaller -dt.",
                    )

    def check_accepted(self) -> None:
        """A test on E_lin or on the 2-norm is absolute, and may pass far from the solution."""
        if is_far_from_solved(self._residual.size, self._residual.mass_scale):
            self._warn_once(
                "balance",
                f"the step from t = {self._residual.span.start:g} met its tolerance, but is far "
                "from solved. Use -snes_balance_tol, which does not depend on the size of u.",
            )

    def check_mass(self, relative_error: float) -> None:
        if relative_error > LOST:
            cause = (
                "Check the sizes of the parameters: rounding may swamp the flows."
                if self._is_default
                else "A smaller -snes_balance_tol holds it."
            )
            self._warn_once(
                "mass", f"mass is not conserved: its error is {relative_error:.2g} of it. {cause}"
            )

    def note_cut_outflow(self, sides: list[str]) -> None:
        """Not collective."""
        self._cut.update(sides)

    def tell_of_cut_outflow(self) -> None:
        for side in sorted(set().union(*self._residual.grid.comm.allgather(self._cut))):
            self._warn_once(
                side,
                f"the {side} side has dried out, and gave less than its flux. "
                f"/steps/inflow_{side} holds what it gave.",
            )

    def failure(self, reason: int, iterations: int, start: Array) -> SolverError:
        """For a step from the state `start`."""
        span = self._residual.span
        message = (
            f"the step from t = {span.start:g} to {span.stop:g} did not converge: "
            f"{reason_name(reason)} after {iterations} iterations."
        )
        if complaint := self._complaint(start):
            advice = complaint
        elif reason == NOT_FINITE:
            advice = "The residual is not finite: check the source, flux and boundaries."
        elif self._adapts:
            advice = (
                f"Shorter steps, down to {span.length:.1e}, did no better, so there may be no "
                "solution."
            )
        else:
            more = ", a larger -snes_max_it" if reason == Reason.DIVERGED_MAX_IT else ""
            other = "" if self._is_default else ", or the default -snes_type nested"
            advice = f"Try a smaller -dt, or -dt_adapt{more}{other}."
        return SolverError(f"{message} {advice}")

    def _complaint(self, start: Array) -> str | None:
        """What the sides have to say, at the last state or else at the last iterate."""
        residual, comm = self._residual, self._residual.grid.comm
        for s in (start, residual.cells.s.copy()):
            residual.cells.s[:] = s
            residual.refresh()
            with together(comm):
                found = [
                    f"On the {patch.place.side} side, {text}"
                    for patch in residual.patches
                    if (text := patch.complaint(residual.span))
                ]
            if found := [text for texts in comm.allgather(found) for text in texts]:
                return found[0]
        return None
