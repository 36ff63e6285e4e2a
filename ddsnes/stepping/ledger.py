"""Accounts for the mass: what is there, what came in through each side, and what was made."""

from typing import Any

import numpy as np

from ..fv.residual import Residual, ledger_columns
from ..kernels import flows
from ..parallel import total
from ..span import Span

ROWS = ("", "gross_", "rate_", "bend_")  # of the kernel's table, as a checkpoint names them


class Ledger:
    """Flows are cumulative. `size` is the 1-norm of u, and `largest` the most that it, or the
    inflow through a side, has been."""

    def __init__(self, residual: Residual) -> None:
        self._residual, self._comm = residual, residual.grid.comm
        kinds, sides = ledger_columns(residual.medium.model), residual.medium.model.sides
        self._names = list(kinds)
        self.columns = ["mass", "mass_error", *kinds, *(f"flux_{side}" for side in sides)]
        self._flows: Any = flows.Flows(
            np.array([*kinds.values()], np.intp), len(sides), residual.grid.unit_volume
        )
        self.initial_mass = self.mass = self.size = self.largest = self.error = 0.0

    def open(self, mass: float, size: float) -> None:
        self.initial_mass, self.mass, self.size, self.largest = mass, mass, size, size

    def collect(self) -> None:
        """Take the flows at the residual's iterate."""
        self._flows.collect(self._residual.balance)
        if self._comm.size > 1:
            self._flows.reported[:] = total(self._comm, self._flows.reported)

    def misses(self, span: Span, least: float) -> tuple[float, float]:
        """How far the collected flows leave their sums from the line and the parabola in time."""
        return self._flows.misses(span.length, span.before, span.blend, least)

    def enter(self, span: Span, mass: float, size: float) -> list[float]:
        """Book the collected flows for an accepted step, and return its row of `columns`."""
        gained, inflow, row = self._flows.accept(
            self._residual.balance, span.length, span.before, span.blend
        )
        for term in self._residual.remembering:
            term.kernel.accept()
        self.mass, self.size, self.largest = mass, size, max(self.largest, size, inflow)
        self.error = mass - self.initial_mass - gained
        return [mass, self.error, *row]

    def __getitem__(self, name: str) -> float:
        return self._flows.table[0, self._names.index(name)]

    def add(self, name: str, amount: float) -> None:
        """Book an amount that no step has moved."""
        self._flows.table[0, self._names.index(name)] += amount

    def replace_state(self, mass: float, size: float) -> None:
        """What a program adds by setting the state counts as made by the source."""
        self.add("source", mass - self.mass)
        self.mass, self.size, self.largest = mass, size, max(self.largest, size)

    @property
    def relative_error(self) -> float:
        return abs(self.error) / (self.largest or 1)

    def numbers(self) -> dict[str, float]:
        own = {"initial_mass": self.initial_mass, "largest": self.largest, "mass": self.mass}
        names = (row + name for row in ROWS for name in self._names)
        return own | dict(zip(names, self._flows.table.flat, strict=True))

    def restore(self, numbers: dict[str, float]) -> None:
        """After `open` with the checkpoint's state."""
        self.initial_mass, self.largest = numbers["initial_mass"], numbers["largest"]
        table = self._flows.table
        table[...] = [[numbers.get(row + name, 0) for name in self._names] for row in ROWS]
        self.error = (
            self.mass - self.initial_mass - table[0, : self._names.index("source") + 1].sum()
        )
