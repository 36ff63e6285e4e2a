"""The paper's measures of an iteration: E_lin, E_fix, and the estimator of the next E_lin."""

import math

import numpy as np

from ..arrays import Array
from ..kernels import iterate
from ..laws.law import U, W
from ..linear.system import System
from ..parallel import total


class Increments:
    """Follows the linear iterates u^i and w^i, which differ from b(s^i) and B(s^i).

    Problems in physical units are measured in the scales of their first law, on a domain of
    volume 1.
    """

    def __init__(self, system: System) -> None:
        self._system, self._residual = system, system.residual
        grid, medium = system.grid, system.residual.medium
        self._linear, self._change = np.zeros((2, grid.size)), np.zeros(grid.size)
        self._area = medium.scales[0, 0] * medium.scales[0, 1]
        self._weight = grid.unit_volume / self._area
        self.time_scale = 1.0
        if self._residual.problem._units:
            extent = grid.ends[:, 1] - grid.ends[:, 0]
            self._weight /= extent.prod()
            # The paper's domain is 20 units across.
            self.time_scale = (extent.max() / 20) ** 2 * medium.scales[0, 0] / medium.scales[0, 1]
        self._advected: Array | None = None

    def restart(self) -> None:
        state = self._residual.state
        self._linear[0], self._linear[1] = state[U], state[W]
        self._advected = None

    def measure(self, y: Array) -> tuple[float, float]:
        """E_lin and E_fix of the update -y / C, before the state moves on:

        E_lin^2 = int L_b L_B delta_s^2 + tau |grad(w^i - w^(i-1))|^2; E_fix has 1 for L_b L_B.
        """
        system, residual = self._system, self._residual
        box, medium = residual.box, residual.medium
        weighted, plain = iterate.follow(
            box,
            y,
            system.scale,
            residual.state,
            system.weights,
            medium.volume,
            self._linear,
            self._change,
        )
        residual.grid.exchange(self._change)
        gradient = residual.tau * iterate.energy(box, self._change, medium.conductance)
        box.clear(self._change)
        squares = total(residual.grid.comm, [weighted + gradient, plain * self._area + gradient])
        return self._root(squares[0]), self._root(squares[1])

    def _root(self, square: float) -> float:
        return math.sqrt(abs(square) * self._weight)

    def flux_change(self) -> float:
        """The rank's part of tau |F(b(s^i)) - F(b(s^(i-1)))|^2. Call it once for each iterate."""
        residual = self._residual
        if residual.fluxes.symmetric or residual.problem._is_soil:
            return 0.0
        grid, w, conductance = residual.grid, residual.state[W], residual.medium.conductance
        advected = residual.fluxes.q.copy()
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
        return residual.tau * square

    def estimate(self, shifts: Array, flux_change: float) -> tuple[Array, Array]:
        """Bounds on the next E_lin for each M tau: (eta_+ - eta_-) / 2 and (eta_+ + eta_-) / 2,

        eta_+-^2 = |sqrt(L_b/L_B) (w - B(s)) +- sqrt(L_B/L_b) (u - b(s))|^2 + tau |change of F|^2.
        """
        residual, medium = self._residual, self._residual.medium
        sums = iterate.gaps(
            residual.box,
            residual.state,
            self._linear,
            medium.volume,
            medium.material,
            medium.scales,
            shifts,
        )
        sums[:-1] += flux_change
        *squares, cross = total(residual.grid.comm, sums)
        plus, minus = (
            np.sqrt(np.maximum(np.add(squares, sign * cross), 0) * self._weight) for sign in (1, -1)
        )
        return np.maximum(plus - minus, 0) / 2, (plus + minus) / 2
