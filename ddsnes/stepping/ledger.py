"""Accounts for the mass: what is there, what came in through each side, and what was made."""

from ..boundary.atmospheric import Atmospheric
from ..fv.residual import Residual
from ..parallel import together, total

SURFACE = ("rain", "potential_evaporation", "evaporation", "runoff", "ponding")


class Ledger:
    """`sums` are cumulative, except for the mass and the ponding, which are present amounts."""

    def __init__(self, residual: Residual) -> None:
        self._residual, problem, dim = residual, residual.problem, residual.grid.dim
        self._sides = problem._side_names(dim)
        conditions = [each for side in problem._conditions(dim)[0].values() for each in side]
        self.ponds = any(isinstance(c, Atmospheric) and c.max_ponding > 0 for c in conditions)
        self._inflows = [f"inflow_{name}" for name in self._sides.values()]
        self._flows = [*self._inflows, "source", *(SURFACE if problem._is_soil else ())]
        self.sums = dict.fromkeys(["initial_mass", "largest", "mass", *self._flows], 0.0)

    @property
    def columns(self) -> list[str]:
        rates = [f"flux_{name}" for name in self._sides.values()]
        return ["mass", "mass_error", *self._flows, *rates]

    def open(self, mass: float, size: float) -> None:
        self.sums.update(initial_mass=mass, mass=mass, largest=size)

    def enter(self, mass: float, size: float) -> list[float]:
        """Book an accepted step from its face fluxes, and return its row of `columns`."""
        residual, sums = self._residual, self.sums
        grid, tau = residual.grid, residual.tau
        amounts = dict.fromkeys(self._flows, 0.0)
        with together(grid.comm):
            for patch in residual.patches:
                inflow = patch.rows[0]
                amounts[f"inflow_{self._sides[patch.side]}"] += tau * inflow.dot(patch.area)
                noted = patch.condition._settle(patch, inflow, residual.start, residual.stop)
                for name, depths in noted.items():
                    amounts[name] += depths.dot(patch.area)
        if residual.source is not None:
            amounts["source"] = tau * residual.source.sum()
        step = [grid.unit_volume * float(x) for x in total(grid.comm, list(amounts.values()))]
        for name, amount in zip(self._flows, step, strict=True):
            sums[name] = amount if name == "ponding" else sums[name] + amount
        sums["mass"] = mass
        sums["largest"] = max(sums["largest"], size, *(abs(sums[name]) for name in self._inflows))
        rates = [amount / tau for amount in step[: len(self._inflows)]]
        return [mass, self.error, *(sums[name] for name in self._flows), *rates]

    @property
    def error(self) -> float:
        sums = self.sums
        gained = sum(sums[name] for name in self._inflows) + sums["source"]
        return sums["mass"] - sums["initial_mass"] - gained

    @property
    def relative_error(self) -> float:
        """Relative to the largest 1-norm of u or inflow through a side so far."""
        return abs(self.error) / (self.sums["largest"] or 1)
