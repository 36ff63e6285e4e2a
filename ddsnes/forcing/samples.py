"""What is known of a forcing: its values at ascending times."""

import numpy as np

from ..arrays import Array
from .sampler import Sampler

NOISE = 5e-7  # of a value: the round-off of a function that works in single precision


class Samples:
    """Changes are measured from the forcing's median, so that an offset hides none of them."""

    def __init__(self, sampler: Sampler, times: Array, values: Array) -> None:
        """The `times` are about evenly spaced."""
        self.sampler, self.times, self.values = sampler, times, values
        self.gap = (times[-1] - times[0]) / (times.size - 1)
        inner = values[:, 1:-1]  # a forcing may be singular at t = 0
        self._median = np.median(inner, axis=1, keepdims=True)
        self.spread = float(self.excursion(inner).mean())

    def excursion(self, values: Array) -> Array:
        return size(values - self._median)

    def tolerance(self, share: float, values: Array) -> Array:
        """That share of the values' excursions or of the mean one, but more than round-off."""
        return share * np.maximum(self.excursion(values), self.spread) + NOISE * size(values)

    def add(self, times: Array) -> None:
        times = np.unique(times)
        place = np.searchsorted(self.times, times)
        new = self.times[np.minimum(place, self.times.size - 1)] != times
        self.values = np.insert(self.values, place[new], self.sampler(times[new]), axis=1)
        self.times = np.insert(self.times, place[new], times[new])


class Pieces:
    """Intervals that begin and end at samples, with the samples of all laid end to end."""

    def __init__(self, samples: Samples, low: Array, high: Array) -> None:
        self.first, self.last = np.searchsorted(samples.times, [low, high])
        counts = self.last - self.first + 1
        self._starts = np.cumsum(counts) - counts
        self.owner = np.repeat(np.arange(low.size), counts)
        self.index = np.arange(counts.sum()) + (self.first - self._starts)[self.owner]
        self.times, self.values = samples.times[self.index], samples.values[:, self.index]
        self.place = (self.times - low[self.owner]) / (high - low)[self.owner]  # from 0 to 1

    def largest(self, numbers: Array) -> Array:
        """Of one number for each sample, the largest in each interval."""
        return np.maximum.reduceat(numbers, self._starts)

    def best(self, numbers: Array) -> Array:
        """In each interval, the index among all samples of the one with the largest number."""
        return self.largest(np.where(numbers == self.largest(numbers)[self.owner], self.index, -1))

    def off_chord(self) -> Array:
        """The values less the straight line between their interval's ends."""
        below = self.values[:, self._starts]
        rise = self.values[:, self._starts + self.last - self.first] - below
        return self.values - below[:, self.owner] - self.place * rise[:, self.owner]


def size(values: Array) -> Array:
    """The larger of a forcing's two sums."""
    return np.maximum(np.abs(values[0]), np.abs(values[1]))
