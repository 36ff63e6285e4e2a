"""A step's equations on one of our grids."""

import math
from typing import Any

import numpy as np

from ..arrays import Array
from ..fv.residual import Residual
from ..kernels import update
from ..laws.law import W
from ..linear.assembled import Assembled
from ..linear.solver import LinearSolver, set_defaults
from ..parallel import total
from ..petsc import event
from ..scaling import PAPER_WIDTH
from .system import StepSystem

AT_REST = 1e-10  # of the turnover: all cells that are set aside may be this far from balance
BUILD = event("Linearise")


class GridSystem(StepSystem):
    """Several may share a residual, as a scheme and its nonlinear preconditioner do.

    Problems in physical units are measured on a domain of volume 1.
    """

    def __init__(self, residual: Residual) -> None:
        grid, law = residual.grid, residual.medium.laws[0]
        super().__init__(grid.comm, residual.cells, law, residual.flux.by_potential)
        self.residual, self.grid = residual, grid
        self.linear: LinearSolver | None = None
        self._take_scales()
        self._at_rest = AT_REST / math.prod(grid.cells)
        self._gravity = any(residual.medium.model.gravity)
        self._s, self._r = grid.inner(self.cells.s), grid.inner(self.cells.r)
        self._advected: Array | None = None
        self._assembled: Assembled | None = None
        self._preconditioners: list[Any] = []

    def _take_scales(self) -> None:
        grid, medium = self.grid, self.residual.medium
        law, model = medium.laws[0], medium.model
        self._area, self.time_scale = law.u_scale * law.w_scale, model.scaling.time
        self._weight = grid.unit_volume / self._area
        if model.physics.units or model.scaling.unit_volume:
            self._weight /= grid.unit_volume * math.prod(marks[-1] for marks in grid.marks)
        if model.physics.units:
            extent = np.diff(grid.ends).max()
            self.time_scale = (extent / PAPER_WIDTH) ** 2 * law.u_scale / law.w_scale

    @property
    def size(self) -> Any:
        return self.residual.size

    def move_to(self, x: Any, rhs: Any = None) -> Any:
        self._s[...] = x.array_r.reshape(self._s.shape)
        return self.residual.evaluate()

    def write_iterate(self, x: Any) -> None:
        x.array_w.reshape(self._s.shape)[...] = self._s

    def write_residual(self, f: Any) -> None:
        values = self._r
        if self.residual.medium.model.masked:  # an inactive cell's equation is s = 0
            values = np.where(self.grid.inner(self.cells.material) < 0, self._s, values)
        f.array_w.reshape(self._s.shape)[...] = values

    def use(self, ksp: Any, with_flux: bool) -> None:
        self._with_flux = with_flux
        lagged = not (with_flux or self.residual.flux.by_potential)
        self.linear = LinearSolver(ksp, self.grid, self.cells, self.cells.dq is None or lagged)

    def attend(self) -> None:
        self._take_scales()
        if self.linear is not None:
            self.linear.attend()

    def linearise(self, m: float | None) -> None:
        assert self.linear is not None
        BUILD.begin()
        if m is None and self.residual.skips_cells and not self.linear.needs_all_cells:
            self.cells.set_aside(self._at_rest * self.residual.size.turnover)
        else:
            self.cells.box.fill()
        self._build(math.nan if m is None else self.shift(m), self._with_flux)
        BUILD.end()

    def _build(self, shift: float, with_flux: bool, least: float = 0.1) -> None:
        grid, linearisation = self.grid, self.linearisation
        linearisation.build(shift, with_flux, least)
        for axis in grid.joined_axes if linearisation.lower is not linearisation.upper else ():
            # A link is known to the rank that owns the cell whose y it multiplies.
            lower = grid.layers(linearisation.lower[axis], axis)
            upper = grid.layers(linearisation.upper[axis], axis)
            grid.swap(axis, (upper[:, 1], lower[:, -1]), (lower[:, 1], upper[:, -1]))

    def solve(self, rtol: float, lenient: bool = False) -> bool:
        assert self.linear is not None
        self.y, count = self.linear.solve(self.linearisation, rtol, lenient)
        self.linear_iterations += count
        return not self.linear.failed

    def update(self, guarded: bool = False) -> Any:
        if guarded or self.residual.flux.by_potential:
            update.guarded_step(self.cells, self.y, self.linearisation.scale, self._gravity)
        else:
            update.step(self.cells, self.y, self.linearisation.scale)
        return self.residual.evaluate(False)

    def use_newton(self, snes: Any) -> Any:
        self._assembled = self._assembled or Assembled(self.grid, self.cells)
        if ours := set_defaults(snes.getKSP(), self.grid, symmetric=False, native=True):
            self._preconditioners.append(ours)
        return self._assembled.matrix

    def reach(self, x: Any, rhs: Any = None) -> Any:
        moved = not np.array_equal(self._s, x.array_r.reshape(self._s.shape))
        return self.move_to(x) if total(self.comm, [moved])[0] else self.size

    def fill_jacobian(self, x: Any) -> None:
        assert self._assembled is not None
        self.reach(x)
        self.cells.box.fill()
        BUILD.begin()
        self._build(math.nan, with_flux=True, least=-math.inf)
        BUILD.end()
        scale = self.linearisation.scale
        column_scale = self.cells.tau * scale + (scale == 0)
        self._assembled.fill(self.linearisation, column_scale)
        for preconditioner in self._preconditioners:
            preconditioner.follow(self.cells.box, self.linearisation)
            preconditioner.column_scale = column_scale

    def measure_step(self, start: Any, stop: Any) -> tuple[float, float]:
        current = self._s.copy()
        self._s[...] = start.array_r.reshape(self._s.shape)
        self.residual.refresh()
        self._build(math.nan, with_flux=False)
        self.y = np.zeros(self.grid.size)
        self.grid.inner(self.y)[...] = self._s - stop.array_r.reshape(self._s.shape)
        self.y *= self.linearisation.scale
        errors = self.measure()
        self._s[...] = current
        self.residual.refresh()
        return errors

    def release(self) -> None:
        if self.linear is not None:
            self.linear.destroy()
        if self._assembled is not None:
            self._assembled.matrix.destroy()

    def restart_measures(self) -> None:
        self._iterates.restart()
        self._advected = None

    def _energy(self) -> float:
        self.grid.exchange(self._iterates.change)
        return self._iterates.energy()

    def flux_change(self) -> float:
        cells, grid = self.cells, self.grid
        if cells.dq is None or self.residual.flux.by_potential:  # nothing is lagged
            return 0.0
        w, conductance, advected = cells.state[W], cells.conductance, cells.q.copy()
        for a, stride in enumerate(grid.strides):
            advected[a, stride:] -= conductance[a, stride:] * (w[:-stride] - w[stride:])
        before, self._advected = self._advected, advected
        if before is None:
            return 0.0
        square = 0.0
        for a in range(grid.dim):
            terms = np.zeros(grid.size)
            np.divide(
                (advected[a] - before[a]) ** 2, conductance[a], terms, where=conductance[a] > 0
            )
            square += grid.inner(terms).sum()
            if grid.neighbours[a, 1] is None:
                square += terms[grid.layer(a, grid.counts[a] + 1)].sum()
        return cells.tau * square
