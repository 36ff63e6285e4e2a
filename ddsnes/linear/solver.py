"""Solves a system with a KSP, by default matrix-free on the cells in play."""

import math
import re
from typing import Any

import numpy as np

from ..arrays import Array
from ..fv.grid import Grid
from ..options.database import entries
from ..options.limits import KSP_VIEWER, LOOKS_AT_SYSTEM, asked_for, pc_is_ours
from ..parallel import total
from ..petsc import PETSc, event
from .assembled import Assembled
from .multigrid import Multigrid
from .tolerance import Tolerance
from .tridiagonal import Tridiagonal

KSP_MAX_IT = PETSc.KSP.ConvergedReason.DIVERGED_MAX_IT
BEYOND_BCGS = re.compile(r"ksp_(monitor_solution|\w+_(eigen|singular)_?values?)")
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
    given = asked_for(ksp.getOptionsPrefix())
    ours = pc_is_ours(given, not native)
    krylov = "cg" if symmetric and given.get("ksp_pc_side", "").lower() != "right" else "bcgs"
    if krylov == "bcgs" and any(map(BEYOND_BCGS.fullmatch, given)):
        krylov = "gmres"
    ksp.setType("preonly" if ours and grid.dim == 1 else krylov)
    if given.keys().isdisjoint(("ksp_type", "ksp_pc_side", "ksp_norm_type")):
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
    """A column on one rank is eliminated without the KSP, unless anything is asked of that.

    Vectors for the cells in play have an order of their own, so an option that looks at the
    system gets it assembled, on all cells. A new size needs KSPReset, which destroys viewers.
    """

    def __init__(self, ksp: Any, grid: Grid, cells: Any, symmetric: bool) -> None:
        self.ksp, self._grid, self._cells, self.failed = ksp, grid, cells, False
        self._preconditioner = set_defaults(ksp, grid, symmetric)
        given = entries(ksp.getOptionsPrefix())
        self._may_shrink = not any(map(KSP_VIEWER.fullmatch, given))
        is_looked_at = any(map(LOOKS_AT_SYSTEM.fullmatch, given))
        self.needs_all_cells = self._preconditioner is None or is_looked_at
        self._direct = grid.dim == 1 and self._preconditioner is not None
        self._has_options = "all_ksp_monitor" in entries() or any(
            name.startswith(("ksp_", "pc_")) for name in given
        )
        self._tolerance = Tolerance(ksp)
        self._objects: list[Any] = []  # the matrix, the solution and the right-hand side
        self._capacity = -1
        self._y = np.zeros(grid.size)
        self.attend()

    def attend(self) -> None:
        """The user's program may have changed the KSP or its PC."""
        ksp = self.ksp
        self._tolerance.attend()
        if self._preconditioner is not None and ksp.getPC().getType() != "python":
            self._preconditioner, self._direct, self.needs_all_cells = None, False, True
            if self._capacity >= 0:
                ksp.reset()
                self._drop_objects()
        is_plain = not self._has_options and not ksp.getMonitor() and ksp.getType() == "preonly"
        self._bypasses = self._direct and not self._grid.joined_axes and is_plain

    def _drop_objects(self) -> None:
        while self._objects:
            self._objects.pop().destroy()

    def _use(self, matrix: Any) -> None:
        self._drop_objects()
        self.ksp.setOperators(matrix)
        self._objects = [matrix, *matrix.createVecs()]

    def _assemble(self, system: Any) -> Array:
        if not self._objects:
            self._assembled = Assembled(self._grid, self._cells)
            self._use(self._assembled.matrix)
        self._assembled.fill(system)
        return self._y

    def _matrix_free(self, preconditioner: Any) -> Array:
        if self._direct and self._objects:
            return preconditioner.stencil.x
        capacity = math.prod(self._grid.shape)
        if not self._direct and self._may_shrink:
            # Vectors come in a few sizes, so that they are seldom replaced. The size depends on
            # the count alone, or a restart would add up its products in another order.
            count = self._cells.box.count() + 500
            capacity = min(math.ceil(1.2 ** math.ceil(math.log(count, 1.2))), capacity)
        if total(self._grid.comm, [capacity != self._capacity])[0]:
            self._capacity = capacity
            if self._objects:
                self.ksp.reset()
            sizes = ((capacity, None), (capacity, None))
            matrix = PETSc.Mat().createPython(sizes, Operator(preconditioner), self._grid.comm)
            matrix.setUp()
            self._use(matrix)
        return preconditioner.stencil.x

    def destroy(self) -> None:
        """What is left to the garbage collector, PETSc keeps until it ends."""
        self._drop_objects()
        self.ksp.destroy()

    def solve(self, system: Any, rtol: float, lenient: bool) -> tuple[Array, int]:
        """y in the cells in play, and the count of iterations. See then whether it `failed`.

        If `lenient`, a KSP that runs out of iterations need only have halved the residual.
        """
        if self._bypasses:
            self.failed = not system.eliminate(self._y)
            return self._y, 1
        cells, ours = self._cells, self._preconditioner
        if ours is not None:
            ours.follow(cells.box, system)
        y = self._assemble(system) if self.needs_all_cells else self._matrix_free(ours)
        _, solution, rhs = self._objects
        cells.box.pack(cells.r, rhs.array_w, 1 / cells.tau)
        if not self._direct:
            self._tolerance.propose(rtol)
        self.ksp.solve(rhs, solution)
        reason = self.ksp.getConvergedReason()
        self.failed = reason < 0
        if lenient and reason == KSP_MAX_IT:
            self.failed = not self.ksp.getResidualNorm() < rhs.norm() / 2
        if not self.failed:
            cells.box.unpack(solution.array_r, y)
        return y, self.ksp.getIterationNumber()
