"""Solves a system with a KSP, by default matrix-free on the cells in play."""

import math
from typing import Any

import numpy as np

from ..arrays import Array
from ..fv.grid import Grid
from ..parallel import total
from ..petsc import PETSc, event
from .assembled import Assembled
from .multigrid import Multigrid
from .tridiagonal import Tridiagonal

KSP_MAX_IT = PETSc.KSP.ConvergedReason.DIVERGED_MAX_IT
WITHOUT_JACOBIAN = ("snes_fd", "snes_fd_color", "snes_mf")
SET_UP = event("LinearSetUp")


class Preconditioner:
    """Our solver as a PETSc PC and S as a PETSc Mat, on vectors that hold only the runs."""

    def __init__(self, grid: Grid) -> None:
        self.method = Tridiagonal(grid) if grid.dim == 1 else Multigrid(grid)
        self.stencil = self.method.stencil
        self.column_scale: Array | None = None  # set when the KSP's matrix is J, and not S

    def follow(self, box: Any, system: Any) -> None:
        SET_UP.begin()
        self.stencil.follow(box)
        self.method.set_up(system.excess, system.lower, system.upper)
        SET_UP.end()

    def apply(self, pc: Any, x: Any, y: Any) -> None:
        stencil = self.stencil
        stencil.box.unpack(x.array_r, stencil.b)
        self.method.apply()
        solution = stencil.x if self.column_scale is None else stencil.x / self.column_scale
        stencil.box.pack(solution, y.array_w)

    def view(self, pc: Any, viewer: Any) -> None:
        viewer.printfASCII(f"  ddsnes: {self.method.name}\n")


class Operator:
    def __init__(self, preconditioner: Preconditioner) -> None:
        self._grid, self._stencil = preconditioner.method.grid, preconditioner.stencil

    def mult(self, matrix: Any, x: Any, y: Any) -> None:
        self._stencil.box.unpack(x.array_r, self._stencil.x)
        self._grid.exchange(self._stencil.x)
        self._stencil.multiply(y.array_w)


def set_defaults(
    ksp: Any, grid: Grid, symmetric: bool, native: bool = False
) -> Preconditioner | None:
    """Choose the KSP's type and PC where the options do not. Returns the PC if it is ours.

    A `native` SNES, one of PETSc's own, may be told to do without our Jacobian.
    """
    options = PETSc.Options(ksp.getOptionsPrefix())
    ours = not any(map(options.hasName, ("pc_type", *(WITHOUT_JACOBIAN if native else ()))))
    ksp.setType("preonly" if ours and grid.dim == 1 else "cg" if symmetric else "bcgs")
    if not options.hasName("ksp_type") and not options.hasName("ksp_pc_side"):
        # Only the true residual weighs wet and dry cells alike.
        if ksp.getType() != "preonly":
            ksp.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED)
        if ksp.getType() == "bcgs":
            ksp.setPCSide(PETSc.PC.Side.RIGHT)
    ksp.setTolerances(max_it=200 if ours else 10000, divtol=1e30)
    if not ours:
        return None
    preconditioner = Preconditioner(grid)
    ksp.getPC().setType("python")
    ksp.getPC().setPythonContext(preconditioner)
    return preconditioner


class LinearSolver:
    """A column on one rank is eliminated without the KSP, unless anything is asked of that."""

    def __init__(self, ksp: Any, grid: Grid, cells: Any, symmetric: bool) -> None:
        self.ksp, self._grid, self._cells, self.failed = ksp, grid, cells, False
        self._preconditioner = set_defaults(ksp, grid, symmetric)
        self.needs_all_cells = self._preconditioner is None
        self._direct = grid.dim == 1 and not self.needs_all_cells
        self._own_rtol = not PETSc.Options(ksp.getOptionsPrefix()).hasName("ksp_rtol")
        self._objects: list[Any] = []  # the matrix, the solution and the right-hand side
        self._capacity = -1
        self._y = np.zeros(grid.size)
        self.attend()

    def attend(self) -> None:
        ksp = self.ksp
        self._bypasses = (
            self._direct
            and not self._grid.joined_axes
            and not any("ksp_" in name or "pc_" in name for name in PETSc.Options().getAll())
            and not ksp.getMonitor()
            and (ksp.getType(), ksp.getPC().getType()) == ("preonly", "python")
        )

    def _use(self, matrix: Any) -> None:
        for each in self._objects:
            each.destroy()
        self.ksp.setOperators(matrix)
        self._objects = [matrix, *matrix.createVecs()]

    def _assemble(self, system: Any) -> Array:
        if not self._objects:
            self._assembled = Assembled(self._grid, self._cells)
            self._use(self._assembled.matrix)
        self._assembled.fill(system)
        return self._y

    def _follow(self, system: Any, preconditioner: Preconditioner) -> Array:
        preconditioner.follow(self._cells.box, system)
        if self._direct and self._objects:
            return preconditioner.stencil.x
        capacity = math.prod(self._grid.shape)
        if not self._direct:
            # Vectors come in a few sizes, so that they are seldom replaced. The size depends on
            # the count alone, or a restart would add up its products in another order.
            count = self._cells.box.count() + 500
            capacity = min(math.ceil(1.2 ** math.ceil(math.log(count, 1.2))), capacity)
        if total(self._grid.comm, [capacity != self._capacity])[0]:
            self._capacity = capacity
            self.ksp.reset()
            sizes = ((capacity, None), (capacity, None))
            matrix = PETSc.Mat().createPython(sizes, Operator(preconditioner), self._grid.comm)
            matrix.setUp()
            self._use(matrix)
        return preconditioner.stencil.x

    def destroy(self) -> None:
        """What is left to the garbage collector, PETSc keeps until it ends."""
        for each in (*self._objects, self.ksp):
            each.destroy()

    def solve(self, system: Any, rtol: float, lenient: bool) -> tuple[Array, int]:
        """y in the cells in play, and the count of iterations. See then whether it `failed`.

        If `lenient`, a KSP that runs out of iterations need only have halved the residual.
        """
        if self._bypasses:
            self.failed = not system.eliminate(self._y)
            return self._y, 1
        cells, ours = self._cells, self._preconditioner
        y = self._assemble(system) if ours is None else self._follow(system, ours)
        _, solution, rhs = self._objects
        cells.box.pack(cells.r, rhs.array_w, 1 / cells.tau)
        if self._own_rtol and not self._direct:
            self.ksp.setTolerances(rtol=rtol)
        self.ksp.solve(rhs, solution)
        reason = self.ksp.getConvergedReason()
        self.failed = reason < 0
        if lenient and reason == KSP_MAX_IT:
            self.failed = not self.ksp.getResidualNorm() < rhs.norm() / 2
        if not self.failed:
            cells.box.unpack(solution.array_r, y)
        return y, self.ksp.getIterationNumber()
