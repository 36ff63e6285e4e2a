"""What one forcing does during the run."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from . import panels
from .lattice import HAIR, lattice, survey
from .pace import Pace
from .sampler import Sampler
from .samples import Samples, size

# A look may take this many samples, and values in all, or else ten times its first lattice.
MOST_SAMPLES, MOST_VALUES = 2e6, 1e9
FAINT = 1e-9  # of the mean excursion: a change that makes no difference to the run
STEEP = 1e12  # the growth in a doubling of t that tells a bell's tail from a power of t


@dataclass(frozen=True)
class Course:
    edges: Array  # between them the forcing is close to a quintic
    jumps: Array
    pace: Pace | None
    unseen: float | None  # pulses shorter than this seem to exist, and may have been missed
    onset: float  # until then it changes faintly at most
    has_tail: bool  # whether it does change before then, as the tail of a bell does


def follow(sampler: Sampler, bend: float, t_end: float, shortest: float, named: Array) -> Course:
    """Collective. `named` are ascending times within the run at which the forcing may jump.

    Within a step it may leave a straight line, or jump, by the share `bend` of its excursion.
    """
    samples = lattice(sampler, t_end, shortest)
    most = max(min(MOST_SAMPLES, MOST_VALUES / sampler.cost()), 10 * sampler.count)
    samples, spiky = survey(samples, named, most / 2)
    breaks = np.array([named * (1 - HAIR), named * (1 + HAIR)])
    samples.add(breaks)
    fitted = panels.fit(samples, *_between(samples, breaks), bend, most)
    jumps = fitted.jumps
    pace = None
    if fitted.resolved:  # else the steps would be as many as the samples, and do no good
        pace = Pace(samples, *_between(samples, np.hstack([breaks, jumps])), bend)
    # Of two adjacent floats, the one with fewer digits is the one that the user wrote.
    times = [min(pair, key=lambda t: len(repr(t))) for pair in jumps[::-1].T.tolist()]
    unseen = samples.gap if spiky or not fitted.resolved else None
    return Course(fitted.starts[1:], np.array(times), pace, unseen, *_onset(samples))


def _onset(samples: Samples) -> tuple[float, bool]:
    times, change = samples.times, size(samples.values - samples.values[:, :1])
    # A pulse that the lattice has missed adds nothing to the mean excursion.
    last = max(int(np.argmax(change > FAINT * max(samples.spread, FAINT * change.max()))) - 1, 0)
    halfway = change[np.searchsorted(times, times[last] / 2)]
    return float(times[last]), bool(change[last] > STEEP * halfway)


def _between(samples: Samples, breaks: Array) -> tuple[Array, Array]:
    """The intervals that remain of the run without the `breaks`, which are pairs of times."""
    return np.r_[samples.times[0], np.sort(breaks[1])], np.r_[np.sort(breaks[0]), samples.times[-1]]
