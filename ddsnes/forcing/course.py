"""What one forcing does during the run."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from . import panels
from .lattice import HAIR, lattice, survey
from .sampler import Sampler
from .samples import Pieces, Samples, size

# How far a forcing may bend away from a straight line within a step, as a share of its excursion.
# A mean is exact in any case, and the error control need only notice the forcing: about 8 steps
# to a cycle. A held value is known only at the ends of steps: about 50.
BEND, HELD_BEND = 0.1, 0.003
SHORTEST_STEP = 1e-9  # of the run; bends within less are left to the error control
# A look may take this many samples, and values in all, or else ten times its first lattice.
MOST_SAMPLES, MOST_VALUES = 2e6, 1e9
FAINT = 1e-9  # of the mean excursion: a change that makes no difference to the run
STEEP = 1e12  # the growth in a doubling of t that tells a bell's tail from a power of t


@dataclass(frozen=True)
class Course:
    edges: Array  # between them the forcing is close to a quintic
    jumps: Array
    knots: Array  # between them it is close to a straight line
    unseen: float | None  # pulses shorter than this seem to exist, and may have been missed
    onset: float  # until then it changes faintly at most
    has_tail: bool  # whether it does change before then, as the tail of a bell does


def follow(sampler: Sampler, held: bool, t_end: float, shortest: float, named: Array) -> Course:
    """Collective. `named` are ascending times within the run at which the forcing may jump."""
    samples = lattice(sampler, t_end, shortest)
    most = max(min(MOST_SAMPLES, MOST_VALUES / sampler.cost()), 10 * sampler.count)
    samples, spiky = survey(samples, named, most / 2)
    breaks = np.array([named * (1 - HAIR), named * (1 + HAIR)])
    samples.add(breaks)
    bend = HELD_BEND if held else BEND
    fitted = panels.fit(samples, *_between(samples, breaks), bend, most)
    jumps = fitted.jumps
    knots = np.zeros(0)
    if fitted.resolved:  # else they would be as many as the samples, and do no good
        knots = _knots(samples, *_between(samples, np.hstack([breaks, jumps])), bend)
    # Of two adjacent floats, the one with fewer digits is the one that the user wrote.
    times = [min(pair, key=lambda t: len(repr(t))) for pair in jumps[::-1].T.tolist()]
    unseen = samples.gap if spiky or not fitted.resolved else None
    return Course(fitted.starts[1:], np.array(times), knots, unseen, *_onset(samples))


def _onset(samples: Samples) -> tuple[float, bool]:
    times, change = samples.times, size(samples.values - samples.values[:, :1])
    # A pulse that the lattice has missed adds nothing to the mean excursion.
    last = max(int(np.argmax(change > FAINT * max(samples.spread, FAINT * change.max()))) - 1, 0)
    halfway = change[np.searchsorted(times, times[last] / 2)]
    return float(times[last]), bool(change[last] > STEEP * halfway)


def _between(samples: Samples, breaks: Array) -> tuple[Array, Array]:
    """The intervals that remain of the run without the `breaks`, which are pairs of times."""
    return np.r_[samples.times[0], np.sort(breaks[1])], np.r_[np.sort(breaks[0]), samples.times[-1]]


def _knots(samples: Samples, low: Array, high: Array, bend: float) -> Array:
    knots = [low[1:]]
    while (wide := high - low > SHORTEST_STEP * samples.times[-1]).any():
        low, high = low[wide], high[wide]
        pieces = Pieces(samples, low, high)
        off = size(pieces.off_chord())
        bent = pieces.largest(off) > pieces.largest(samples.tolerance(bend, pieces.values))
        # The farthest sample finds a kink. Favouring the middle keeps the halves alike.
        cuts = samples.times[pieces.best(off * pieces.place * (1 - pieces.place))][bent]
        knots.append(cuts)
        low, high = np.r_[low[bent], cuts], np.r_[cuts, high[bent]]
    return np.sort(np.concatenate(knots))
