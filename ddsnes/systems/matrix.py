"""A step's equations on a user's mesh: mass b(s) + dt stiffness B(s) = rhs."""

import math
from typing import Any

import numpy as np

from ..errors import InputError
from ..kernels import balance, update
from ..kernels.cells import Cells
from ..laws.law import DU, DW, Law, U, W
from ..linear.tolerance import Tolerance
from ..parallel import together, total
from ..petsc import PETSc
from .system import StepSystem

ROUNDING = 8 * np.finfo(float).eps
LEAST_SHARE = 1e-7  # of the mass: the least that the turnover counts as
PAPER_STEPS = (1e-4, 1.0)  # any other dt is in the user's units, and counts as 0.1 in M tau
OUR_CHOICE = "ddsnes_cg"  # marks a KSP that the user left to us
SAME = PETSc.Mat.Structure.SUBSET_NONZERO_PATTERN


class Nodes:
    """The iterate and R. To the kernels, the rank's nodes are a row of cells that do not touch."""

    def __init__(self, law: Law, mass: Any, stiffness: Any, dt: float) -> None:
        if stiffness.getType() not in ("seqaij", "mpiaij"):
            stiffness = stiffness.convert("aij", PETSc.Mat())
        self.law, self.mass, self.stiffness = law, mass, stiffness
        self.held = 0.0  # the 1-norm of the right-hand side
        self.comm = mass.getComm().tompi4py()
        count = mass.getLocalSize()
        material = np.pad(np.zeros(count, np.short), 1, constant_values=-1)
        self.cells: Any = Cells([count], [law], material, np.zeros(count + 2))
        self.cells.tau = dt
        self.rhs = np.zeros(count)
        self.size: Any = balance.Size((0,) * 5, 0)
        self._given, self._product = mass.duplicate(), mass.duplicate()

    def times_stiffness(self, values: Any) -> Any:
        self._given.array_w[:] = values
        self.stiffness.mult(self._given, self._product)
        return self._product.array_r

    def require_fitting(self, vector: Any, what: str) -> None:
        with together(self.comm):
            if vector.getSizes() != self.mass.getSizes():
                raise InputError(
                    f"{what} has (local, global) sizes {vector.getSizes()}, but the mass has "
                    f"{self.mass.getSizes()}."
                )

    def move_to(self, x: Any, rhs: Any = None) -> Any:
        self.require_fitting(x, "the solution vector")
        if rhs:
            self.require_fitting(rhs, "the right-hand side")
        self.cells.s[1:-1], self.rhs[:] = x.array_r, rhs.array_r if rhs else 0
        return self.evaluate()

    def evaluate(self) -> Any:
        cells = self.cells
        mass = cells.volume[1:-1] = self.mass.array_r
        cells.fill()
        s, (u, du, w, dw) = cells.s[1:-1], cells.state[[U, DU, W, DW], 1:-1]
        change = mass * u - self.rhs
        r = cells.r[1:-1] = change + cells.tau * self.times_stiffness(w)
        # One unit in the last place of s, u and w moves R by this much.
        self.stiffness.getDiagonal(self._product)
        noise = 2 * cells.tau * self._product.array_r * (np.abs(w) + dw * np.abs(s))
        noise = ROUNDING * (noise + mass * (np.abs(u) + du * np.abs(s)) + np.abs(self.rhs))
        beyond = np.maximum(np.abs(r) - noise, 0)
        parts = (r * r, beyond, r, noise, np.abs(change), np.abs(self.rhs))
        *sums, self.held = total(self.comm, [part.sum() for part in parts])
        self.size = balance.Size(sums, LEAST_SHARE * self.held)
        return self.size


class MatrixSystem(StepSystem):
    """S = diag(mass L_b / (dt L_B)) + stiffness, which is symmetric and positive definite."""

    def __init__(self, nodes: Nodes) -> None:
        super().__init__(nodes.comm, nodes.cells, nodes.law)
        self._nodes, self.y = nodes, np.zeros(nodes.cells.s.size)
        self._s = self.cells.s[1:-1]
        self._weight /= min(nodes.mass.sum(), 1)  # or any E_lin would do on a small body
        if not PAPER_STEPS[0] <= self.cells.tau <= PAPER_STEPS[1]:
            self.time_scale = 10 * self.cells.tau
        self._matrix = nodes.stiffness.duplicate(copy=True)
        self._matrix.setOption(PETSc.Mat.Option.NEW_NONZERO_ALLOCATION_ERR, False)
        self._solution, self._work = self._matrix.createVecs()
        # PETSc's factorisations take any small pivot for zero, as on a fine mesh in SI units.
        self._matrix.getDiagonal(self._work)
        self._unit = min(self._work.max()[1] or 1, 1)

    @property
    def size(self) -> Any:
        return self._nodes.size

    def move_to(self, x: Any, rhs: Any = None) -> Any:
        return self._nodes.move_to(x, rhs)

    def write_iterate(self, x: Any) -> None:
        x.array_w[:] = self._s

    def write_residual(self, f: Any) -> None:
        f.array_w[:] = self.cells.r[1:-1]

    def use(self, ksp: Any, with_flux: bool) -> None:
        self._ksp = ksp
        self._tolerance = Tolerance(ksp)
        if not ksp.getType():
            ksp.setType("cg")
            ksp.setAttr(OUR_CHOICE, True)
            if not PETSc.Options(ksp.getOptionsPrefix()).hasName("ksp_type"):
                # Only the true residual weighs wet and dry nodes alike.
                ksp.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED)

    def attend(self) -> None:
        self._tolerance.attend()

    def _fill(self, shift: float) -> None:
        self.linearisation.build(shift, False)
        self._matrix.zeroEntries()
        self._matrix.axpy(1, self._nodes.stiffness, SAME)
        self._work.array_w[:] = self.linearisation.excess[1:-1]
        self._matrix.setDiagonal(self._work, PETSc.InsertMode.ADD_VALUES)

    def linearise(self, m: float | None) -> None:
        self._fill(math.nan if m is None else self.shift(m))
        self._matrix.scale(1 / self._unit)
        self._ksp.setOperators(self._matrix)

    def solve(self, rtol: float, lenient: bool = False) -> bool:
        self._tolerance.propose(rtol)
        self._work.array_w[:] = self.cells.r[1:-1] / (self.cells.tau * self._unit)
        self._ksp.solve(self._work, self._solution)
        self.linear_iterations += self._ksp.getIterationNumber()
        self.y[1:-1] = self._solution.array_r
        return self._ksp.getConvergedReason() > 0

    def update(self, guarded: bool = False) -> Any:
        update.step(self.cells, self.y, self.linearisation.scale)
        return self._nodes.evaluate()

    def use_newton(self, snes: Any) -> Any:
        if (ksp := snes.getKSP()).getAttr(OUR_CHOICE) and ksp.getType() == "cg":
            ksp.setType("gmres")  # the Jacobian is not symmetric
        # The copy has the stiffness's flags, for which PETSc would pick ICC, which may never end.
        for flag in ("SPD", "HERMITIAN", "SYMMETRIC"):
            self._matrix.setOption(getattr(PETSc.Mat.Option, flag), False)
        return self._matrix

    def fill_jacobian(self, x: Any) -> None:
        self._s[:] = x.array_r
        self.cells.fill()
        self._fill(math.nan)
        self._work.array_w[:] = self.cells.tau * self.linearisation.scale[1:-1]
        self._matrix.diagonalScale(None, self._work)

    def measure_step(self, start: Any, stop: Any) -> tuple[float, float]:
        self._s[:] = start.array_r
        self.cells.fill()
        self.linearisation.build(math.nan, False)
        self.y[1:-1] = (start.array_r - stop.array_r) * self.linearisation.scale[1:-1]
        errors = self.measure()
        self._s[:] = stop.array_r
        self.cells.fill()
        return errors

    def release(self) -> None:
        for each in (self._matrix, self._solution, self._work):
            each.destroy()

    def _energy(self) -> float:
        change = self._iterates.change[1:-1]
        return float(change @ self._nodes.times_stiffness(change))
