"""How far a state is from steady, and whether the equation can have one. All is collective."""

from typing import Any, NamedTuple

import numpy as np

from ..arguments import reads
from ..errors import InputError
from ..fv import shortfall
from ..fv.residual import Residual
from ..fv.terms import Reaction
from ..kernels import balance
from ..model import Model
from ..parallel import total
from ..series import Series
from ..span import Span

# With a step this many times longer, the rounding of the stored mass is nothing beside the flows.
STRETCH = 1e20
SUM_ROUNDING = 1e-12  # by which two sums of the same cells, in another order, may differ
# Times of every magnitude, which are no multiples of a common period.
SAMPLED_TIMES = np.pi * np.logspace(-4, 10, 15) * 1.07 ** np.arange(15)
ADVICE = "-steady needs forcing that is constant in time."


class Imbalance(NamedTuple):
    """Amounts per time. `defect` is the 1-norm of the steady residual beyond round-off, `gain` its
    sum beyond round-off, and `flows` is what passes the sides and the sources."""

    defect: float
    gain: float
    flows: float


def imbalance(residual: Residual, length: float, t: float = 0.0) -> Imbalance:
    """Of a state that is its own u_old. A pond drains over the `length` of a step."""
    residual.begin(Span(t, t, length))
    residual.cells.tau, residual.least_share = STRETCH * length, 0.0
    size = _less_unmet(residual, residual.evaluate())
    residual.cells.tau = length
    if (failure := residual.failure) is not None:
        residual.failure = None
        raise failure
    unit = residual.grid.unit_volume / (STRETCH * length)
    gain = -np.sign(size.net) * size.mass_error
    return Imbalance(unit * size.defect, unit * gain, unit * size.turnover)


def _less_unmet(residual: Residual, size: Any) -> Any:
    """A sink that an empty cell cannot feed has stopped, and is no imbalance."""
    if not (unmet := total(residual.grid.comm, [shortfall.unmet(residual)])[0]) > 0:
        return size
    noise = abs(size.net) - size.mass_error + SUM_ROUNDING * unmet
    beyond = max(size.beyond_noise - (1 + SUM_ROUNDING) * unmet, 0)
    return balance.Size((0, beyond, size.net - unmet, noise, size.turnover - unmet), 0)


def require_no_series(model: Model) -> None:
    if any(isinstance(value, Series) for value in model.values()):
        raise InputError(f"{ADVICE} Give a number, such as the mean, in place of each series.")


def require_constant(residual: Residual, length: float) -> None:
    """Functions are taken at t = 0. One that gives this state other flows later is refused."""
    model = residual.medium.model
    if not any(callable(f) and reads(f, 1) for f in (model.problem.source, *model.values())):
        return
    flows = imbalance(residual, length).flows
    first = residual.cells.r.copy()
    for t in SAMPLED_TIMES:
        with np.errstate(all="ignore"):
            imbalance(residual, length, t)
            miss = total(residual.grid.comm, [np.abs(residual.cells.r - first).sum()])[0]
        if not miss * residual.grid.unit_volume <= 1e-12 * flows * STRETCH * length:
            raise InputError(f"{ADVICE} A side or a source at t = {t:.3g} is not as at t = 0.")
    imbalance(residual, length)


def diffusion_time(residual: Residual) -> float:
    """L^2 u / (D w) in the laws' scales, where it is shortest; 0 without diffusion."""
    medium, grid = residual.medium, residual.grid
    coefficient = max(grid.comm.allgather(max(np.max(c) for c in medium.coefficients)))
    slope = max(law.w_scale / law.u_scale for law in medium.laws)
    return float(np.diff(grid.ends).max() ** 2 / (coefficient * slope)) if coefficient else 0.0


def has_reaction(residual: Residual) -> bool:
    return any(isinstance(term, Reaction) for term in residual.terms)


def growth_rate(residual: Residual) -> float:
    """The largest df/du at the last evaluation, or 0."""
    if not has_reaction(residual):
        return 0.0
    own = residual.cells.source_slope[residual.medium.material >= 0].max(initial=0)
    return max(residual.grid.comm.allgather(float(own)))
