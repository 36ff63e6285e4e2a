"""The one residual: R(s) = V (b(s) - u_old - tau f) + tau (net outflow)."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Array, slope, spread
from ..kernels import balance
from ..kernels.box import Box
from ..laws.law import DW, U
from ..parallel import agree, together, total
from ..petsc import event
from ..problem import Problem
from .fluxes import Darcy, Diffusion
from .medium import Medium
from .patch import patches

LEAST_SHARE = 1e-7
EVALUATE = event("Residual")


class Size(NamedTuple):
    """How large the residual is, over all ranks."""

    norm: float  # its 2-norm
    beyond_noise: float  # its 1-norm, less each cell's round-off
    mass_error: float  # the size of its sum, less the round-off that does not cancel there
    turnover: float  # the mass that the step moves, makes and exchanges

    @property
    def defect(self) -> float:
        """What must fall to a tolerance times the turnover."""
        return max(self.beyond_noise, 10 * self.mass_error)


class Residual:
    """The iterate `s` on one grid, with its state, its fluxes and its residual `r`.

    Only the cells in `box` are evaluated again. The others are dry and in balance, and stay so
    until a neighbour changes.
    """

    def __init__(self, problem: Problem, medium: Medium) -> None:
        grid = medium.grid
        self.problem, self.medium, self.grid = problem, medium, grid
        self.box = Box(grid.counts)
        self.s, self.r, self.u_old = np.zeros((3, grid.size))
        self.state = np.zeros((max(law.rows for law in medium.laws), grid.size))
        self.fluxes = (Darcy if problem._is_soil else Diffusion)(problem, medium, self.state)
        self._ghost_runs = np.c_[grid.halo[0], grid.halo[0] + 1]
        with together(grid.comm):
            self.patches = patches(problem._conditions(grid.dim)[0], self.fluxes)
            self._reaction = problem._reaction(grid.points, grid.inner(medium.material))
        self.source = None if self._reaction is None else np.zeros(grid.size)
        self.source_slope = None if self._reaction is None else np.zeros(grid.size)
        self.start = self.stop = self.tau = 0.0
        self.size = Size(0, 0, 0, 0)
        self.failure: Exception | None = None  # raised by the caller, on all ranks
        self.growth: float | None = None  # the rank's largest df/du at the start of the step
        # The turnover counts as at least this share of this mass, or else a solution that dies
        # out would be chased to underflow.
        self.least_share, self.mass_scale = LEAST_SHARE, 0.0
        self._fresh = False

    def begin(self, start: float, stop: float, tau: float) -> None:
        """Turn to a time step. `u_old` and `s` are the caller's to set."""
        self.start, self.stop, self.tau = start, stop, tau
        self._fresh, self.growth, self.least_share = True, None, LEAST_SHARE

    def refresh(self) -> None:
        """Bring the state in line with `s`, in every cell."""
        self.box.fill()
        self.grid.exchange(self.s)
        self._fill_state()

    def _fill_state(self) -> None:
        for index, law in enumerate(self.medium.laws):
            law.fill(self.box.runs, self.s, self.medium.material, index, self.state)
            if self.grid.joined_axes:
                law.fill(self._ghost_runs, self.s, self.medium.material, index, self.state)

    def evaluate(self, everywhere: bool = True) -> Size:
        """R at `s`. Unless `everywhere`, s has changed only in the cells in play."""
        EVALUATE.begin()
        grid, box = self.grid, self.box
        everywhere = everywhere or grid.dim == 1 and grid.size < 100 or bool(self.problem.flux)
        if everywhere:
            self.refresh()
        else:
            ghosts, beside = grid.halo
            before = self.s[ghosts]
            grid.exchange(self.s)
            self._fill_state()
            box.grow()
            box.enlist(beside[self.s[ghosts] != before])
        error = None
        try:
            sums = (*self._balance(), 0)
        except Exception as raised:  # it must not unwind past the sum, or through PETSc
            error, sums = raised, (math.nan,) * 5 + (1,)
        squares, beyond, net, noise, turnover, errors = total(grid.comm, sums)
        if errors and self.failure is None:
            self.failure = agree(grid.comm, error)
        turnover = max(turnover, self.least_share * self.mass_scale)
        self.size = Size(math.sqrt(squares), beyond, max(abs(net) - noise, 0), turnover)
        EVALUATE.end()
        return self.size

    def _balance(self) -> tuple[float, ...]:
        if self._fresh:
            for patch in self.patches:
                patch.begin(self.start, self.stop)
            self._fresh = False
        self.fluxes.compute(self.box)
        exchanged = 0.0
        for patch in self.patches:
            exchanged += patch.apply()
        if self._reaction is not None:
            self._react()
        *sums, turnover = balance.balance(
            self.box,
            self.s,
            self.state,
            self.u_old,
            self.medium.volume,
            self.medium.material,
            self.medium.conductance,
            self.fluxes.q,
            self.fluxes.dq,
            self.source,
            self.tau,
            self.r,
        )
        return *sums, turnover + self.tau * exchanged

    def _react(self) -> None:
        reaction, inner = self._reaction, self.grid.inner
        assert reaction is not None and self.source is not None and self.source_slope is not None
        u, free = self.medium.in_range(inner(self.state[U]))
        u.flags.writeable = False

        def value(at: Array) -> Array:
            return spread(reaction.value(self.start, self.stop, at), u.shape, "the source")

        f = inner(self.source)[...] = value(u)
        if reaction.derivative is None:
            df = slope(value, u, f, self.medium.scales[0, 0])
        else:
            df = spread(reaction.derivative(self.start, self.stop, u), u.shape, "source_derivative")
        inner(self.source_slope)[...] = df = free * np.nan_to_num(df, posinf=0, neginf=0)
        if self.growth is None:
            self.growth = df.max()

    def set_aside_dry_cells(self) -> None:
        if self.problem.flux is None:  # a user's F can carry u where w does not
            self.box.shrink(self.r, self.state[DW])
