"""The one residual: R(s) = V (b(s) - u_old - tau f) + tau (net outflow)."""

import copy
import math
import warnings
from typing import Any

import numpy as np

from ..arrays import Array
from ..kernels import balance, flows
from ..kernels.cells import Cells
from ..laws.law import U, W
from ..model import Model
from ..parallel import agree, together, total
from ..petsc import event
from ..span import Span
from .advection import Advection
from .medium import Medium
from .sides import patches, under_the_sky
from .terms import Reaction, Supply, Term

LEAST_SHARE = 1e-7
EVALUATE = event("Residual")


def ledger_columns(model: Model) -> dict[str, int]:
    """What sides and sources report, and in which way; see kernels/flows.pyx."""
    inflows = [f"inflow_{side}" for side in model.sides]
    return dict.fromkeys([*inflows, "source"], flows.AT_END) | dict(model.physics.flows)


class Residual:
    """The iterate `cells.s` on one grid, with its state, its fluxes and its residual `cells.r`.

    Only the cells in play are evaluated again. The others are dry and in balance, and stay so
    until a neighbour changes.
    """

    def __init__(self, medium: Medium) -> None:
        self.grid = grid = medium.grid
        self.cells: Any = Cells(grid.counts, medium.laws, medium.material, medium.volume)
        self.span = Span(0.0, 0.0, 0.0)
        self.size: Any = balance.Size((0,) * 5, 0)
        self.failure: Exception | None = None  # raised by the caller, on all ranks
        # The turnover counts as at least this share of this mass, or else a solution that dies
        # out would be chased to underflow.
        self.least_share, self.mass_scale = LEAST_SHARE, 0.0
        self.is_stale = False  # whether s has moved since the state was filled
        self._alone, self._has_warned = grid.comm.size == 1, False
        self.adopt(medium)

    def adopt(self, medium: Medium) -> None:
        """Take the tables, coefficients, sides and sources of a medium with the same materials."""
        grid, cells, model = self.grid, self.cells, medium.model
        cells.take(medium.laws)
        for axis in range(grid.dim):
            cells.conductance[axis] = medium.conductance(axis)
        cells.q[...] = 0
        if cells.dq is not None:
            cells.dq[...] = 0
        flux, columns = model.physics.face_flux(cells, medium), list(ledger_columns(model))
        sky = under_the_sky(medium)
        with together(grid.comm):
            advection = Advection(cells, medium) if model.problem.flux else None
            found = patches(medium, flux, advection, columns, sky)
            stated = self._stated_terms(medium)
        terms = [*stated, *model.physics.terms(cells, medium, columns)]
        self.medium, self.flux, self.patches, self.terms = medium, flux, found, terms
        cells.hard_floors = not stated
        self.convex = flux.convex and advection is None
        self.skips_cells = advection is None  # a user's F can carry u where w does not
        self.balance = balance.Balance(
            flux,
            advection,
            [patch.faces for patch in found],
            [term.kernel for term in terms],
            np.c_[grid.halo[0], grid.halo[0] + 1],
        )
        self._all_parts: list[Any] = [*found, *terms, *([advection] if advection else [])]
        self._varying = [part for part in self._all_parts if part.varies]
        self.remembering: list[Any] = [term for term in terms if hasattr(term, "remembers")]
        self._gathers = [gather for term in terms if (gather := getattr(term, "gather", None))]
        self._waiting = self._all_parts  # for the step's values

    def revalue(self, model: Model) -> None:
        """Take a model that differs only in the values on its sides."""
        self.medium = copy.copy(self.medium)
        self.medium.model = model
        for patch in self.patches:
            patch.condition = model.conditions[patch.place.side][patch.place.index]
            patch.varies = False
            patch.prepare()
        self._varying = [part for part in self._all_parts if part.varies]
        self._waiting = self._all_parts

    def _stated_terms(self, medium: Medium) -> list[Term]:
        source, derivative = medium.model.problem.source, medium.model.problem.source_derivative
        if callable(source):
            return [Reaction(self.cells, medium, source, derivative)]
        values = source if medium.supply is None else medium.supply
        return [] if values is None else [Supply(self.cells, medium, values)]

    def begin(self, span: Span) -> None:
        """Turn to a time step. `u_old` and `s` are the caller's to set."""
        self.span, self.cells.tau, self.least_share = span, span.tau, LEAST_SHARE
        if self._waiting is not self._all_parts:
            self._waiting = self._varying

    def refresh(self) -> None:
        """Bring the state in line with `s`, in every cell."""
        self.grid.exchange(self.cells.s)
        self.balance.fill(True)
        self.is_stale = False

    def evaluate(self, everywhere: bool = True) -> Any:
        """R at `s`, and its Size. Unless `everywhere`, s has changed only in the cells in play."""
        EVALUATE.begin()
        if self.grid.joined_axes:
            self._fill_with_ghosts(everywhere or not self.skips_cells)
        else:
            self.balance.fill(everywhere or not self.skips_cells)
        error = None
        try:
            try:
                for part in self._waiting:
                    part.begin(self.span)
                self._waiting = []
            finally:  # the other ranks wait there
                for gather in self._gathers:
                    gather()
            sums = self.balance.sums()
        except Exception as raised:  # it must not unwind past the sum, or through PETSc
            error, sums = raised, (math.nan,) * 5
        if error is not None or not self._alone:
            *sums, errors = total(self.grid.comm, (*sums, error is not None))
            if errors and self.failure is None:
                self._fail(agree(self.grid.comm, error))
        self.size = size = balance.Size(sums, self.least_share * self.mass_scale)
        EVALUATE.end()
        return size

    def _fail(self, error: Exception | None) -> None:
        """A coarser grid gives only a first guess. Its R is now NaN, and the step does without."""
        if self.medium.is_finest:
            self.failure = error
        elif not self._has_warned:
            self._has_warned = True
            warnings.warn(
                f"a function of the problem fails on a coarser grid ({error!r}), which may slow "
                "long steps. It must take any x; Simulation.function_of does so for an array.",
                stacklevel=2,
            )

    def _fill_with_ghosts(self, everywhere: bool) -> None:
        s, (ghosts, beside) = self.cells.s, self.grid.halo
        before = s[ghosts]
        self.grid.exchange(s)
        self.balance.fill(everywhere)
        if not everywhere:
            self.cells.box.enlist(beside[s[ghosts] != before])

    def fields(self, chosen: Array | slice = slice(None)) -> dict[str, Array]:
        """What a result holds, in some cells of the ghosted arrays; NaN in inactive ones."""
        if self.is_stale:
            self.balance.fill(True)
            self.is_stale = False
        state, material = self.cells.state[:, chosen], self.medium.material[chosen]
        fields = {"u": state[U], "w": state[W], "s": self.cells.s[chosen]}
        for index, law in enumerate(self.medium.laws):
            for name, values in law.fields(state).items():
                fields[name] = np.where(material == index, values, fields.get(name, values))
        if self.medium.model.masked:
            return {name: np.where(material < 0, np.nan, v) for name, v in fields.items()}
        return fields
