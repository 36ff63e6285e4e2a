"""How long a step may be, if a forcing is to be close to a straight line within it."""

from bisect import bisect_right

import numpy as np

from ..arrays import Array
from .samples import Pieces, Samples, size

SHORTEST_STEP = 1e-9  # of the run; bends within less are left to the error control
# Steps lengthen by this share of their distance from a bend. A second-order step draws on the one
# before it, so a long one that followed a kink would carry the old slope far.
GROWTH = 0.5
NEARLY_STRAIGHT = 0.05  # of the excursion: a piece that bends this little shows its own curvature


class Pace:
    def __init__(self, samples: Samples, low: Array, high: Array, bend: float) -> None:
        """Within the intervals from `low` to `high`, between which the time method starts afresh.

        `bend` is the share of its excursion by which the forcing may leave the line.
        """
        low, high = _straight_pieces(samples, low, high)
        pieces, lengths = Pieces(samples, low, high), high - low
        allowed = pieces.largest(samples.tolerance(bend, pieces.values))
        slopes = (samples.values[:, pieces.last] - samples.values[:, pieces.first]) / lengths
        joined = low == np.roll(high, 1)
        turns = size(slopes - np.roll(slopes, 1, axis=1) * joined)
        # The step after a fresh start is of first order, and so must be shorter.
        beside = np.where(joined, 2 / (1 / lengths + 1 / np.roll(lengths, 1)), lengths / 4)
        # A parabola leaves its chord by an eighth of its curvature times the step's square.
        with np.errstate(divide="ignore", invalid="ignore"):
            within = lengths * np.sqrt(allowed / pieces.largest(size(pieces.off_chord())))
            steps = np.fmin(np.sqrt(8 * allowed * beside / turns), within)
        within, steps = (
            np.maximum(np.fmin(a, np.inf), SHORTEST_STEP * samples.times[-1])
            for a in (within, steps)
        )
        ramp = GROWTH * low
        steps = np.minimum.accumulate(steps - ramp) + ramp
        steps = np.minimum.accumulate((steps + ramp)[::-1])[::-1] - ramp
        self._knots, self._steps, self._within = low.tolist(), steps.tolist(), within.tolist()

    def step(self, t: float) -> float:
        """The longest from t."""
        knots, steps, longest = self._knots, self._steps, np.inf
        if i := bisect_right(knots, t):
            longest = min(self._within[i - 1], steps[i - 1] + GROWTH * (t - knots[i - 1]))
        if i < len(knots):
            longest = min(longest, steps[i] + GROWTH / (1 + GROWTH) * (knots[i] - t))
        return longest


def _straight_pieces(samples: Samples, low: Array, high: Array) -> Array:
    """Their starts and their ends, ascending."""
    done = [np.zeros((2, 0))]
    while (wide := high > low).any():
        low, high = low[wide], high[wide]
        pieces = Pieces(samples, low, high)
        off = size(pieces.off_chord())
        bent = pieces.largest(off) > pieces.largest(
            samples.tolerance(NEARLY_STRAIGHT, pieces.values)
        )
        bent &= high - low > SHORTEST_STEP * samples.times[-1]
        done.append(np.array([low[~bent], high[~bent]]))
        # The farthest sample finds a kink. Favouring the middle keeps the halves alike.
        cuts = samples.times[pieces.best(off * pieces.place * (1 - pieces.place))][bent]
        low, high = np.r_[low[bent], cuts], np.r_[cuts, high[bent]]
    return np.sort(np.hstack(done))
