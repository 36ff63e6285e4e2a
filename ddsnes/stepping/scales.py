"""Takes the scales of a run from its problem's own data. All is collective."""

import warnings
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ..arrays import Array
from ..forcing.outlook import SHORTEST_PULSE
from ..fv.cell_data import Loader, OwnCells
from ..fv.drives import SIGNS, Drives, drives_of, fastest_gain
from ..fv.medium import Medium
from ..fv.residual import Residual
from ..laws.law import Scales, U, W
from ..laws.material import law_of
from ..laws.sketch import OWN_U, SPAN, Setting, Sketch
from ..model import Model
from ..options.given import Options
from ..parallel import together
from ..problem import InitialU, materials_of
from ..scaling import PAPER_WIDTH, Scaling, recorded_scaling
from .stepper import Stepper

SAMPLES, MOST_SAMPLES = 512, 1e5  # of a function of t
ORDER_ONE = 1e5  # the factor by which an area or a time may differ from the paper's
MOST_GROWTH = 12  # decades of u by which a scale may lie above a seed


def scaled_residual(model: Model, load: Loader, options: Options, changes: Array) -> Residual:
    """The residual at the scales of the run to restart, or else at those that the initial state
    and the forcing imply. `changes` are the times at which that is known to change."""
    with together(load.grid.comm):
        if any(law.graph and law.graph.has_changed() for law in model.laws):
            warnings.warn(
                "a Phi's function gives other values now than when it was handed in, and its first "
                "table is kept. Make a new Problem for the new values, or bind the old ones, as in "
                "lambda u, m=m: u**m.",
                stacklevel=2,
            )
    if name := options.get("restart"):
        with together(load.grid.comm):
            model.rescale(_stored_scaling(name))
    residual = Residual(Medium.of(model, load))
    if name or not any(law.graph for law in model.laws):
        return residual
    data = model.problem.initial
    with together(load.grid.comm):
        u = load(data.data if isinstance(data, InitialU) else data, "the initial u", "u")
    # So that a random start is drawn once, and a file is read once.
    vars(model.problem).update(initial=OwnCells(u))
    _rescale(residual, options, 0.0, changes, u)
    return residual if model.laws == residual.medium.laws else Residual(Medium.of(model, load))


def reconsider_scales(stepper: Stepper, options: Options, coming: Mapping[int, Array]) -> None:
    """A program has changed the problem, or is about to set the `coming` rows of the state.

    Once a step has had any u to move, the scales stay, and with them the meaning of s.
    """
    residual, clock, old = stepper.residual, stepper.clock, stepper.residual.medium
    is_settled = clock.steps and stepper.ledger.largest or clock.t >= clock.t_end
    if is_settled or not any(law.graph for law in old.laws):
        return
    residual.refresh()
    inner = residual.grid.inner
    u, w = (np.array(inner(residual.cells.state[row])) for row in (U, W))
    held = [-coming[W].min(), coming[W].max()] if W in coming else [-np.inf] * 2
    held = np.max(residual.grid.comm.allgather(held), axis=0)
    _rescale(residual, options, clock.t, np.array(stepper.method.jumps), coming.get(U, u), held)
    if old.model.laws != old.laws:
        new = Medium(old.model, old.grid, inner(old.material), old.coefficients, old.supply)
        residual.adopt(new)
        stepper.replace_state(new.invert(U, u, new.invert(W, w)))


def _rescale(
    residual: Residual, options: Options, start: float, changes: Array, u: Array, w: Any = -np.inf
) -> None:
    """Give the model the scales for the state u at `start`. `w` is a range that counts as held."""
    end = options.get("t_end")
    times = np.r_[start + options.get("dt"), changes, options.get("breakpoints", [])]
    times = np.union1d([start, end], times[(times > start) & (times < end)])
    shortest = options.get("shortest_pulse") or SHORTEST_PULSE * end
    scaling = _implied_scaling(residual, u, w, times, int(min(2 * end / shortest, MOST_SAMPLES)))
    with together(residual.grid.comm):
        residual.medium.model.rescale(scaling)


def _implied_scaling(residual: Residual, u: Array, w: Any, times: Array, finest: int) -> Scaling:
    """Functions of t get the `finest` number of samples if fewer show nothing."""
    medium, grid = residual.medium, residual.grid
    laws = [law_of(material) for material in materials_of(medium.model.problem)]
    scales = {index: law.scales for index, law in enumerate(laws)}
    sketches = {index: Sketch(law, law.graph) for index, law in enumerate(laws) if law.graph}
    coefficient = max(grid.comm.allgather(max(np.max(c) for c in medium.coefficients)))
    extents, duration = np.diff(grid.ends).ravel(), times[-1] - times[0]
    area = (extents.max() / PAPER_WIDTH) ** 2
    time = area * laws[0].u_scale / laws[0].w_scale / (coefficient or 1)
    paper_time, paper_size = np.abs(np.log([time, area])) <= np.log(ORDER_ONE)
    setting = Setting(extents.max(), coefficient * duration, paper_time and paper_size)
    gain = partial(fastest_gain, medium, float(times[1]))
    # Data of order 1 settle it at once, and spare the user's functions a look ahead.
    for samples in (1, SAMPLES, finest):
        drives = drives_of(residual, u, times, samples)
        drives.w[...] = np.maximum(drives.w, w)
        implied = _implied(sketches, drives, setting, (extents / grid.cells).min(), duration, gain)
        if implied and (samples > 1 or implied.items() <= scales.items()):
            break
    for index in dict(implied.items() - scales.items()):
        if (graph := laws[index].graph) and not graph.has_changed():
            scales[index] = implied[index]
    is_paper = setting.is_paper and scales[0] == laws[0].scales
    return Scaling(tuple(scales.values()), 1.0 if is_paper else duration, not paper_size)


def _stored_scaling(name: str) -> Scaling:
    """That of a result's checkpoint. Without a record, each law had its own scales."""
    from ..io.result import Result, read

    def numbers(file: Any) -> dict[str, float]:
        values = file["checkpoint/values"]
        return dict(zip(values.attrs["names"].split(), values[:].tolist(), strict=True))

    return recorded_scaling(read(Result(name), numbers)) or Scaling()


def _implied(
    sketches: dict[int, Sketch],
    drives: Drives,
    setting: Setting,
    cell: float,
    duration: float,
    gain: Callable[[int, float], float],
) -> dict[int, Scales]:
    """The scales of each Phi that the data say anything about.

    Too small a scale costs nothing, since a table reaches far above it. Too large a one does no
    harm while w stays below what would carry the inflow and the source across the body.
    """
    ranges = {}
    for index, sketch in sketches.items():
        if drives.u[index, 0] > -np.inf:
            ranges[index] = [
                _pushed(
                    sketch, Drives(*np.array(drives)[:, index, way]), sign, setting, cell, duration
                )
                for way, sign in enumerate(SIGNS.tolist())
            ]
    # w is continuous, so what one material or side has, any other may get.
    w = [sketches[index].w_at(u) for index, ends in ranges.items() for u in ends]
    lowest, highest = min([-drives.w[:, 0].max(), *w]), max([drives.w[:, 1].max(), *w])
    implied = {}
    for index, (low, high) in ranges.items():
        sketch = sketches[index]
        low, high = min(low, sketch.u_at(lowest, low)), max(high, sketch.u_at(highest, high))
        if not (setting.is_paper and 1 / OWN_U <= high <= OWN_U):
            loss = setting.spread / duration / setting.length**2
            high = _grown(sketch, high, partial(gain, index), loss)
        if scales := sketch.scales(low, high, setting):
            implied[index] = scales
    return implied


def _pushed(
    sketch: Sketch, drives: Any, sign: int, setting: Setting, cell: float, duration: float
) -> float:
    """How far the inflow or the source takes u in one direction."""
    start = reached = sign * drives.u
    for amount, peak, depth, per_area in (
        (drives.inflow, drives.peak_inflow, cell, 1.0),
        (drives.source, drives.peak_source, setting.length, setting.length),
    ):
        if amount > 0:
            brief = setting._replace(spread=setting.spread * amount / peak / duration)
            u = sketch.u_after(sign * amount * per_area, start, brief, depth)
            reached = sign * max(sign * reached, sign * u)
    return reached


def _grown(sketch: Sketch, seed: float, gain: Callable[[float], float], loss: float) -> float:
    """Where a source that grows with u takes a seed, if w is then too large for the seed's table.

    The growth ends where the source no longer rises, or diffusion takes it away at `loss` times w.
    """
    reached, rate = seed, gain(seed) if seed > 0 else 0
    if not rate > 0:
        return seed
    origin = sketch.w_at(0)
    for u in seed * np.logspace(1, MOST_GROWTH, MOST_GROWTH):
        before, rate = rate, gain(u)
        if not (rate > 2 * before and rate > loss * (sketch.w_at(u) - origin)):
            break
        reached = float(u)
    rise, first = sketch.w_at(reached) - origin, sketch.w_at(seed) - origin
    return reached if rise > SPAN * first > 0 else seed
