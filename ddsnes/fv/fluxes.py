"""The flux through every face: diffusion with any advection, or Darcy's law in a soil."""

import numpy as np

from ..arrays import Array
from ..kernels import balance, darcy
from ..kernels.box import Box
from ..laws.law import DK, DU, DW, K, Law, U, W
from ..problem import Problem
from .godunov import Godunov
from .medium import Medium
from .patch import Patch


class Diffusion:
    """q = T (w_below - w_above), plus upwinded speed times k, plus Godunov's flux for F.

    `q` and `dq` are laid out as in kernels/balance.pyx. Pure diffusion needs no `dq`.
    """

    def __init__(self, problem: Problem, medium: Medium, state: Array) -> None:
        grid = medium.grid
        self.medium, self.state, self.grid = medium, state, grid
        self.symmetric = problem.flux is None and not problem._speed and not problem._is_soil
        self.q = np.zeros((grid.dim, grid.size))
        self.dq = None if self.symmetric else np.zeros((2, grid.dim, grid.size))
        self._speeds = [0.0] * (grid.dim - 1) + [problem._speed]
        self._velocity = None
        if problem._speed:
            self._velocity = np.zeros((grid.dim, grid.size))
            self._velocity[-1] = problem._speed * self._open_area(grid.dim - 1)
        self._godunov = []
        for axis in range(grid.dim) if problem.flux else ():
            assert problem.flux is not None
            area = self._open_area(axis)
            faces = np.flatnonzero(area)
            flux = Godunov(problem.flux, problem.flux_derivative, axis, medium.scales[0, 0])
            self._godunov.append((flux, faces, area[faces], self._face_centres(axis, faces)))

    def _open_area(self, axis: int) -> Array:
        """The area of the faces between two cells, of which the rank owns at least one."""
        grid, real = self.grid, self.medium.material >= 0
        own = np.zeros(grid.size, bool)
        grid.inner(own)[...] = True
        stride = grid.strides[axis]
        return grid.area(axis) * (real & np.roll(real, stride) & (own | np.roll(own, stride)))

    def _face_centres(self, axis: int, faces: Array) -> Array:
        grid = self.grid
        x = np.empty((grid.dim, faces.size))
        for a, index in enumerate(np.unravel_index(faces, grid.ghosted)[::-1]):
            place = index - 1 + grid.block[-1 - a].start
            if a == axis:  # both ends of a periodic axis are one face
                x[a] = grid.ends[a, 0] + grid.marks[a][place % grid.cells[a]] * grid.spacing[a]
            else:
                x[a] = grid.centres(a)[place]
        return x

    def compute(self, box: Box) -> None:
        """Fill q and dq on the inner faces of the cells in play."""
        state = self.state
        balance.diffuse(box, state, self.medium.conductance, self.q, self.dq, self._velocity)
        if self._godunov:
            u, free = self.medium.in_range(state[U])
            du = free * state[DU]
        for axis, (flux, above, area, x) in enumerate(self._godunov):
            assert self.dq is not None
            below = above - self.grid.strides[axis]
            value, by_below, by_above = flux(x, u[below], u[above])
            self.q[axis, above] += area * value
            self.dq[0, axis, above] += area * by_below * du[below]
            self.dq[1, axis, above] += area * by_above * du[above]

    def hold(self, patch: Patch, potential: Array, u: Array | None) -> Array:
        w = patch.each_law(Law.w_of_potential, potential)
        rows = patch.conductance * np.array([w - patch.cell(W), patch.cell(DW), np.ones(w.size)])
        if self.symmetric:
            return rows
        row, known = (W, w) if u is None else (U, u)

        def outside(wanted: int) -> Array:
            return patch.each_law(lambda law, v: law.state(law.invert(row, v))[wanted], known)

        if (speed := self._speeds[patch.axis] * patch.inward) > 0:
            rows[0] += speed * outside(K)
        elif speed < 0:
            rows[:2] += speed * np.array([patch.cell(K), -patch.cell(DK)])
        if self._godunov:
            inside, free = self.medium.in_range(patch.cell(U))
            states = (outside(U), inside)[:: patch.inward]
            value, *by = self._godunov[patch.axis][0](patch.x, *states)
            rows[0] += patch.inward * value
            rows[1] += by[patch.inward > 0] * free * patch.cell(DU)
        return rows

    def drain(self, patch: Patch) -> Array:
        rows = np.zeros((3, patch.cells.size))
        if speed := self._speeds[patch.axis] * patch.inward:
            rows[:2] += speed * np.array([patch.cell(K), -patch.cell(DK)])
        if self._godunov:
            u, free = self.medium.in_range(patch.cell(U))
            value, slope = self._godunov[patch.axis][0].at(patch.x, u)
            rows[:2] += patch.inward * np.array([value, -slope * free * patch.cell(DU)])
        return rows


class Darcy(Diffusion):
    """The fluxes of kernels/darcy.pyx."""

    def __init__(self, problem: Problem, medium: Medium, state: Array) -> None:
        super().__init__(problem, medium, state)
        grid = medium.grid
        self._soils = [law.by_potential for law in medium.laws]
        self._resistance = np.array([medium.resistance(a) for a in range(grid.dim)])
        heights = [np.ones(n + 2) for n in grid.counts[:-1]] + [grid.widths(grid.dim - 1)]
        self._half_height = grid.product(heights) * grid.spacing[-1] / 2

    def compute(self, box: Box) -> None:
        darcy.seep(
            box,
            self._soils,
            self.state,
            self.medium.material,
            self._resistance,
            self._half_height,
            self.q,
            self.dq,
        )

    def hold(self, patch: Patch, potential: Array, u: Array | None) -> Array:
        rows = np.empty((3, potential.size))
        height = -patch.inward * patch.distance if patch.axis == self.grid.dim - 1 else 0
        darcy.hold(
            self._soils,
            self.state,
            self.medium.material,
            patch.cells,
            potential,
            patch.conductance,
            height,
            rows,
        )
        return rows

    def drain(self, patch: Patch) -> Array:
        rows = np.empty((3, patch.cells.size))
        darcy.drain(self.state, patch.cells, patch.conductance, patch.distance, rows)
        return rows
