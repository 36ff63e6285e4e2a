"""The operations that a scheme may ask of a step's equations R(s) = 0."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ..arrays import Array
from ..kernels import iterate, measures
from ..laws.law import Law
from ..parallel import Comm, total


class StepSystem(ABC):
    """An iteration is `linearise`, `solve`, perhaps `measure`, and `update`.

    A size is a kernels.balance.Size. Vectors are PETSc's, and every method is collective.
    """

    def __init__(self, comm: Comm, cells: Any, law: Law, by_potential: bool = False) -> None:
        """Iterations are measured in the scales of that `law`."""
        self.comm, self.cells = comm, cells
        self.linearisation = iterate.Linearisation(cells, by_potential)
        self.linear_iterations = 0
        self.time_scale = 1.0  # the unit of tau in M tau
        self.y: Array  # the last solution of the linear system; see kernels/iterate.pyx
        self._iterates = measures.Iterates(self.linearisation)
        self._area = law.u_scale * law.w_scale
        self._weight = 1 / self._area  # from a sum over cells to the paper's integral

    @property
    @abstractmethod
    def size(self) -> Any:
        """Of R at the iterate."""

    @abstractmethod
    def move_to(self, x: Any, rhs: Any = None) -> Any:
        """Make x the iterate, and return the size of R there. `rhs` is that of SNESSolve."""

    def reach(self, x: Any, rhs: Any = None) -> Any:
        """As `move_to`, for an x that may be the iterate already."""
        return self.move_to(x, rhs)

    @abstractmethod
    def write_iterate(self, x: Any) -> None: ...

    @abstractmethod
    def write_residual(self, f: Any) -> None: ...

    @abstractmethod
    def use(self, ksp: Any, with_flux: bool) -> None:
        """Solve with that KSP. `with_flux` linearises F as well; the paper's schemes lag it."""

    @abstractmethod
    def linearise(self, m: float | None) -> None:
        """With Newton's weights if `m` is None, and the L-scheme's if it is infinite."""

    @abstractmethod
    def solve(self, rtol: float, lenient: bool = False) -> bool:
        """Find y. If `lenient`, running out of iterations is no failure if they helped."""

    @abstractmethod
    def update(self, guarded: bool = False) -> Any:
        """Add the increment to s, and return the new size. A `guarded` update follows the law's
        curve and keeps its bounds."""

    @abstractmethod
    def use_newton(self, snes: Any) -> Any:
        """For PETSc's own SNES types: choose their linear solver, and return a matrix for dR/ds."""

    @abstractmethod
    def fill_jacobian(self, x: Any) -> None:
        """Write dR/ds at x to that matrix."""

    @abstractmethod
    def measure_step(self, start: Any, stop: Any) -> tuple[float, float]:
        """As `measure`, for a step of PETSc's between two iterates."""

    @abstractmethod
    def release(self) -> None:
        """What is left to the garbage collector, PETSc keeps until it ends."""

    def attend(self) -> None:  # noqa: B027 - optional
        """The user's program may have changed the KSP."""

    def shift(self, m: float) -> float:
        """M tau, in scaled units."""
        return m * self.cells.tau / self.time_scale

    def restart_measures(self) -> None:
        """Start the linear iterates u^i and w^i from b(s) and B(s)."""
        self._iterates.restart()

    def measure(self) -> tuple[float, float]:
        """E_lin and E_fix of the increment, before the state moves on:

        E_lin^2 = int L_b L_B delta_s^2 + tau |grad(w^i - w^(i-1))|^2; E_fix has 1 for L_b L_B.
        """
        weighted, plain = self._iterates.follow(self.y)
        gradient = self.cells.tau * self._energy()
        e_lin, e_fix = total(self.comm, (weighted + gradient, plain * self._area + gradient))
        return math.sqrt(abs(e_lin) * self._weight), math.sqrt(abs(e_fix) * self._weight)

    @abstractmethod
    def _energy(self) -> float:
        """The rank's part of |grad(w^i - w^(i-1))|^2."""

    def flux_change(self) -> float:
        """The rank's part of tau |F(b(s^i)) - F(b(s^(i-1)))|^2. Call it once for each iterate."""
        return 0.0

    def estimate(self, choices: Array, flux_change: float) -> tuple[Array, Array]:
        """Bounds on the next E_lin for each M: (eta_+ - eta_-) / 2 and (eta_+ + eta_-) / 2, with

        eta_+-^2 = |sqrt(L_b/L_B) (w - B(s)) +- sqrt(L_B/L_b) (u - b(s))|^2 + tau |change of F|^2.
        """
        sums = self._iterates.gaps(self.shift(1.0) * choices)
        sums[:-1] += flux_change
        *squares, cross = total(self.comm, sums)
        plus, minus = (
            np.sqrt(np.maximum(np.add(squares, sign * cross), 0) * self._weight) for sign in (1, -1)
        )
        return np.maximum(plus - minus, 0) / 2, (plus + minus) / 2
