"""Splits the run into panels, on each of which a forcing is close to a polynomial."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .lattice import HAIR, STRIKING
from .samples import Pieces, Samples, size

TOLERANCE = 3e-6  # of the excursion; a quadrature's error is at most about twice the misfit
# Chebyshev's extrema, for a quintic: three Gauss points integrate it exactly.
NODES = (1 - np.cos(np.linspace(0, np.pi, 6))) / 2
WIDEST_GAP = 1 / 7  # of a panel, which leaves samples between the nodes to test the fit
SHORT = 16  # gaps of the lattice; in a panel this short, a jump stands out from the slope
HALVINGS = 45  # about as many lead from a gap to adjacent floats


@dataclass(frozen=True)
class Panels:
    starts: Array
    jumps: Array  # two rows: the last float before each jump, and the first after it
    resolved: bool  # false if the samples ran out while the forcing was still far from the fits


def fit(samples: Samples, low: Array, high: Array, large: float, most: float) -> Panels:
    """Split the intervals from `low` to `high`, until the sampler has been called `most` times.

    Jumps are listed if they exceed the share `large` of the excursion. Others only end a panel.
    """
    starts, jumps, resolved = [low], [np.zeros((2, 0))], True
    while (wide := high - low > HAIR * samples.times[-1]).any():
        low, high = low[wide], high[wide]
        pieces = _filled(samples, low, high)
        misfit = pieces.largest(_misfit(samples, pieces, low, high))
        # Around a kink the integral's error is small long before the misfit is.
        allowed = pieces.largest(samples.tolerance(TOLERANCE, pieces.values))
        bad = misfit > np.maximum(allowed, TOLERANCE * samples.spread * samples.gap / (high - low))
        short = bad & (high - low < SHORT * samples.gap)
        if sampler_is_spent := samples.sampler.count + HALVINGS * short.sum() > most:
            striking = misfit > pieces.largest(samples.tolerance(STRIKING, pieces.values))
            resolved &= not (striking & short).any()
        cuts = np.tile(samples.times[pieces.best(-np.abs(pieces.place - 0.5))], (2, 1))
        if sampler_is_spent:
            bad &= ~short
        elif short.any():
            found, sides = _chase(samples, low[short], high[short], large)
            cuts[:, np.flatnonzero(short)[found]] = sides
            samples.add(sides)
            jumps.append(sides[:, np.nextafter(sides[0], np.inf) == sides[1]])
        starts.append(cuts[1, bad])
        low, high = np.r_[low[bad], cuts[1, bad]], np.r_[cuts[0, bad], high[bad]]
    return Panels(np.sort(np.concatenate(starts)), np.sort(np.hstack(jumps)), resolved)


def _filled(samples: Samples, low: Array, high: Array) -> Pieces:
    while True:
        pieces = Pieces(samples, low, high)
        if not (wide := np.diff(pieces.place) > WIDEST_GAP).any():
            return pieces
        samples.add((pieces.times[:-1][wide] + pieces.times[1:][wide]) / 2)


def _misfit(samples: Samples, pieces: Pieces, low: Array, high: Array) -> Array:
    """How far each sample lies from the polynomial through those nearest to the NODES."""
    times, wanted = samples.times, low + NODES[:, None] * (high - low)
    index = np.clip(np.searchsorted(times, wanted), pieces.first + 1, pieces.last)
    index -= wanted - times[index - 1] < times[index] - wanted
    nodes, newton = (times[index] - low) / (high - low), samples.values[:, index]
    for k in range(1, len(NODES)):
        newton[:, k:] = (newton[:, k:] - newton[:, k - 1 : -1]) / (nodes[k:] - nodes[:-k])
    fitted = np.zeros(pieces.values.shape)
    for k in reversed(range(len(NODES))):
        fitted *= pieces.place - nodes[k][pieces.owner]
        fitted += newton[:, k].take(pieces.owner, axis=1)
    return size(fitted - pieces.values)


def _chase(samples: Samples, low: Array, high: Array, large: float) -> tuple[Array, Array]:
    """Bisect the gap of each interval that changes most. At a jump the change does not fade.

    Returns which intervals have a jump, and two times around each: adjacent floats if it is large.
    """
    pieces = Pieces(samples, low, high)
    change = np.r_[size(np.diff(pieces.off_chord())), 0]
    index = pieces.best(np.where(pieces.place < 1, change, -1))
    sides = samples.times[[index, index + 1]]
    values = np.array([samples.values[:, index], samples.values[:, index + 1]])
    slope = (samples.values[:, pieces.last] - samples.values[:, pieces.first]) / (high - low)
    least = pieces.largest(change) / 4
    found, pursued = np.ones((2, low.size), bool)
    while True:
        middle = (sides[0] + sides[1]) / 2
        (live,) = np.nonzero(found & pursued & (sides[0] < middle) & (middle < sides[1]))
        if not live.size:
            return found, sides[:, found]
        t, value = middle[live], samples.sampler(middle[live])
        halves = [
            size(value - values[end][:, live] - slope[:, live] * (t - sides[end, live]))
            for end in (0, 1)
        ]
        moved = (halves[0] > halves[1]).astype(int)
        sides[moved, live], values[moved, :, live] = t, value.T
        found[live] = np.maximum(*halves) > least[live]
        rise = size(values[1] - values[0])
        pursued = rise * (sides[1] - sides[0]) > TOLERANCE * samples.spread * samples.gap
        pursued |= rise > np.maximum(*(samples.tolerance(large, end) for end in values))
