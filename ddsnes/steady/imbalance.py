"""How far a state is from steady, and whether the equation can have one. All is collective."""

from typing import NamedTuple

import numpy as np

from ..arguments import reads
from ..errors import InputError
from ..fv.residual import Residual
from ..fv.terms import Reaction
from ..model import Model
from ..parallel import total
from ..series import Series
from ..span import Span

# With a step this many times longer, the rounding of the stored mass is nothing beside the flows.
STRETCH = 1e20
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
    size = residual.evaluate()
    residual.cells.tau = length
    if (failure := residual.failure) is not None:
        residual.failure = None
        raise failure
    unit = residual.grid.unit_volume / (STRETCH * length)
    gain = -np.sign(size.net) * size.mass_error
    return Imbalance(unit * size.defect, unit * gain, unit * size.turnover)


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


def has_reaction(residual: Residual) -> bool:
    return any(isinstance(term, Reaction) for term in residual.terms)


def growth_rate(residual: Residual) -> float:
    """The largest df/du at the last evaluation, or 0."""
    if not has_reaction(residual):
        return 0.0
    own = residual.cells.source_slope[residual.medium.material >= 0].max(initial=0)
    return max(residual.grid.comm.allgather(float(own)))
