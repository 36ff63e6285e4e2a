"""The first look at a forcing: samples all through the run, as close as it seems to need."""

import math

import numpy as np

from ..arrays import Array
from .sampler import Sampler
from .samples import Samples, size

HAIR = 1e-12  # of a time: how far samples keep from the ends of the run and from breakpoints
# Of a gap. Without it a cycle whose period is the gap would look constant. It is irrational, and
# so is the gap, so that the samples meet a cycle of any round period in all its phases.
JITTER = math.sqrt(5) - 2
FINER = 4
STRIKING = 0.1  # of the mean excursion; a source that moves over cells flickers by less


def lattice(sampler: Sampler, t_end: float, shortest: float) -> Samples:
    """Samples that are less than `shortest` apart."""
    gap = min(shortest, t_end / 8) / (1 + JITTER)
    times = np.arange(1, t_end / gap + 1)
    times = (times + _shifts(times.shape)) * gap
    times = np.r_[HAIR * t_end, times[times < (1 - 2 * HAIR) * t_end], (1 - HAIR) * t_end]
    return Samples(sampler, times, sampler(times))


def _shifts(shape: tuple[int, ...]) -> Array:
    return JITTER * (np.random.default_rng(0).random(shape) - 0.5)


def survey(samples: Samples, named: Array, most: float) -> tuple[Samples, bool]:
    """A finer lattice if one is needed, and whether pulses may still lie between its samples.

    A sample that stands out alone has hit a pulse that others like it could slip past. The
    lattice is then made finer, up to `most` samples, unless the pulse is at a `named` time.
    """
    while True:
        lonely = _has_spike(samples, named)
        if not (lonely or _starts_with_spike(samples, named)) or FINER * samples.times.size > most:
            return samples, lonely
        times = samples.times
        shifts = _shifts((FINER - 1, times.size - 1))
        samples.add(times[:-1] + np.diff(times) * (np.arange(1, FINER)[:, None] + shifts) / FINER)
        samples = Samples(samples.sampler, samples.times, samples.values)


def _has_spike(samples: Samples, named: Array) -> bool:
    """At a spike, but at no jump or kink, the curvature changes its sign twice in a row."""
    times, values = samples.times, samples.values
    bend = np.diff(np.diff(values) / np.diff(times)) * samples.gap / 2
    before, here, after = bend[:, :-2], bend[:, 1:-1], bend[:, 2:]
    turns = np.maximum(before * here, after * here) < -0.2 * here**2
    spikes = size(turns * here) > samples.tolerance(STRIKING, values[:, 2:-2])
    unnamed = np.searchsorted(named, times[1:-3]) == np.searchsorted(named, times[3:-1])
    return bool((spikes & unnamed).any())


def _starts_with_spike(samples: Samples, named: Array) -> bool:
    """A train of pulses often has its first at t = 0, and that may be the only one in sight."""
    first, second = size(np.diff(samples.values[:, :3]))
    start = samples.values[:, :1]
    least = samples.tolerance(STRIKING, start)[0]
    singular = size(samples.sampler(2 * samples.times[:1]) - start)[0] > least  # as 1 / sqrt(t) is
    return first > 10 * second + least and not singular and not (named < samples.times[1]).any()
