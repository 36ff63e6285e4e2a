"""The linear system of one iteration, S y = R / tau, in the form of kernels/stencil.pyx."""

import numpy as np

from ..arrays import Array
from ..fv.residual import Residual
from ..kernels import iterate
from ..laws.law import DU, DW
from ..petsc import event

BUILD = event("Linearise")


class System:
    """Every scheme solves J delta_s = -R with J = tau S diag(C), so delta_s = -y / C."""

    def __init__(self, residual: Residual) -> None:
        self.residual, self.grid = residual, residual.grid
        self.scale, self.excess = np.zeros((2, self.grid.size))
        self._slopes = residual.state[DU : DW + 1 : DW - DU]
        self._raised = np.zeros((2, self.grid.size))
        self._links = np.zeros((2, self.grid.dim, self.grid.size))
        self.weights = self._slopes  # L_b and L_B
        self.symmetric = True
        self.lower: Array = residual.medium.conductance
        self.upper = self.lower

    def build(self, shift: float | None, with_flux: bool, least: float = 0.1) -> None:
        """Newton's weights if `shift` is None, and else the M-scheme's with M tau = shift.

        `with_flux` linearises F too. Growth may take the storage term down to the share `least`
        of itself, but no further, which keeps S an M-matrix.
        """
        BUILD.begin()
        residual = self.residual
        box, state, medium = residual.box, residual.state, residual.medium
        in_head = residual.problem._is_soil
        dq = residual.fluxes.dq if with_flux or in_head else None
        self.weights = self._slopes if shift is None else self._raised
        if shift is not None:
            iterate.weigh(box, state, medium.material, medium.scales, shift, self.weights)
        iterate.scale_columns(
            box,
            state,
            self.weights,
            medium.material,
            medium.scales,
            medium.conductance,
            dq,
            in_head,
            self.scale,
        )
        iterate.store(
            box,
            self.weights,
            self.scale,
            medium.volume,
            residual.source_slope,
            residual.tau,
            least,
            self.excess,
        )
        self.symmetric = dq is None
        if dq is None:
            self.lower = self.upper = medium.conductance
        else:
            self._couple(dq, in_head)
        BUILD.end()

    def _couple(self, dq: Array, in_head: bool) -> None:
        residual, grid = self.residual, self.grid
        iterate.couple(
            residual.box,
            residual.state,
            self.weights,
            self.scale,
            residual.medium.material,
            residual.medium.conductance,
            dq,
            in_head,
            self._links,
        )
        self.lower, self.upper = self._links[0], self._links[1]
        for axis in grid.joined_axes:
            # A link is known to the rank that owns the cell whose y it multiplies.
            lower, upper = grid.layers(self.lower[axis], axis), grid.layers(self.upper[axis], axis)
            grid.swap(axis, (upper[:, 1], lower[:, -1]), (lower[:, 1], upper[:, -1]))
