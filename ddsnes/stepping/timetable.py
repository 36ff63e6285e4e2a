"""The times that steps land on, and those at which the time method starts afresh."""

import warnings

import numpy as np

from ..arrays import Array
from ..forcing.outlook import SHORTEST_PULSE, Outlook
from ..fv.grid import Grid
from ..model import Model
from ..options.given import Options
from ..steady.imbalance import require_no_series
from .control import DEFAULT_TOL
from .forcings import forcings
from .stepper import Stepper

SAME_TIME = 1e-13  # relative
SLIVER = 1e-10  # relative: a jump that follows a landing so closely is taken to be on it
PULSE_IN_STEP = 0.05  # of a fixed step: a shorter pulse is not looked for, unless asked


def timetable(model: Model, options: Options, start: float = 0.0) -> tuple[Array, Array]:
    """The times at which the series jump, and those that steps land on, up to the end."""
    if options.get("steady"):
        require_no_series(model)
        return np.zeros(0), np.array([np.inf])
    t_end, series = options.get("t_end"), model.series()
    for each in series:
        each.require_cover(start, t_end)
    jumps = np.unique(np.concatenate([[], *(each.changes for each in series)]))
    named = np.union1d(options.get("output_times", []), options.get("breakpoints", []))
    jumps = _snapped(jumps, named)
    landings = np.union1d(named, jumps if options.get("dt_adapt") else [])
    landings = landings[(landings > 0) & (landings < t_end * (1 - SAME_TIME))]
    return jumps, np.append(landings, t_end)


def outlook_for(options: Options, order: int, grid: Grid) -> Outlook | None:
    """Fixed steps of first order have none: they take a function at their end."""
    t_end, shortest = options.get("t_end"), options.get("shortest_pulse")
    if not options.get("dt_adapt"):
        if order == 1:
            if shortest:
                text = "-shortest_pulse has no effect without -dt_adapt or -dt_order 2."
                warnings.warn(text, stacklevel=2)
            return None
        shortest = shortest or max(SHORTEST_PULSE * t_end, PULSE_IN_STEP * options.get("dt"))
    tol, breakpoints = options.get("dt_tol", DEFAULT_TOL), options.get("breakpoints", [])
    return Outlook(grid.ends, grid.comm, t_end, tol, shortest, breakpoints)


def schedule(stepper: Stepper, jumps: Array, landings: Array) -> None:
    """Give the stepper a timetable, with what its functions of t add to it. Collective."""
    if isinstance(outlook := stepper.method.rule, Outlook):
        outlook.watch(forcings(stepper.residual))
        own = _snapped(np.array(outlook.jumps), landings)
        jumps = np.union1d(jumps, own)
        if stepper.clock.adapts:
            landings = outlook.with_stops(np.union1d(landings, own))
    stepper.method.jumps, stepper.clock.landings = jumps.data, landings.data


def _snapped(jumps: Array, landings: Array) -> Array:
    """Jumps that only round-off parts from a landing are moved onto it."""
    near = np.append(landings, np.inf)[np.searchsorted(landings, jumps * (1 - SLIVER))]
    return np.where(near <= jumps * (1 + SAME_TIME), near, jumps)
