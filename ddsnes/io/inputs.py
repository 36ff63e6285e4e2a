"""The group /inputs, by which a restart knows that its inputs are those of the run so far."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..options.catalogue import ADJUSTABLE
from ..series import Stairs

if TYPE_CHECKING:
    import h5py

# A table that is saved again, or a function on another processor, may differ in its last digits.
SAME_VALUE = 1e-9
SAME_TIME = 1e-12
SAME_DIGEST = 1e-11
SAME_LAW = 1e-5  # well above the error of its table, which a later release may build otherwise
# Release 0.1 stored no inputs, but it booked these series in these columns of /steps.
BOOKED = {"rain": "rain", "evaporation": "potential_evaporation"}
ADVICE = "Restore it, or start a new run."
Defaults = Mapping[str, tuple[str, str]]


@dataclass
class Inputs:
    """`values` has what drives the run, by a name such as "top 1 rain": None if it is no series.

    `digests` has, for each kind of cell data, its largest size, a checksum and that sum's scale.
    `laws` has samples of each material's curves, and `defaults` the problem's word for an option
    beside the run's.
    """

    values: Mapping[str, Stairs | None]
    digests: Mapping[str, Array]
    laws: Sequence[Array]
    defaults: Defaults


def record(file: "h5py.File", inputs: Inputs) -> None:
    """A series is two rows, its edges and its values. Only what has changed is written."""
    group = file.require_group("inputs")
    tables = {
        key: np.array([stairs.edges, np.append(stairs.values, stairs.values[-1])])
        for key, stairs in inputs.values.items()
        if stairs is not None
    }
    for key in list(group):
        if key not in tables or not np.array_equal(group[key], tables[key]):
            del group[key]
    for key in [key for key in tables if key not in group]:
        group[key] = tables[key]
    latest: dict[str, Any] = {f"law {n}": samples for n, samples in enumerate(inputs.laws)}
    latest |= {f"default {name}": list(words) for name, words in inputs.defaults.items()}
    for key in list(group.attrs):
        if key not in inputs.digests and not np.array_equal(group.attrs[key], latest.get(key, ())):
            del group.attrs[key]
    group.attrs.update(
        {k: v for k, v in {**inputs.digests, **latest}.items() if k not in group.attrs}
    )


def require_same(file: "h5py.File", inputs: Inputs, t: float, name: str) -> None:
    """Refuse inputs that differ from those of the result `name`, up to the time t."""
    if "inputs" not in file:
        _require_as_booked(file, inputs, name)
        return
    group = file["inputs"]
    for key, stairs in inputs.values.items():
        if stairs is not None and key in group:
            edges, values = group[key][:]
            _require_same_until(t, Stairs(edges, values[:-1], key), stairs, name)
    for key, (size, checksum, scale) in inputs.digests.items():
        had_size, had_checksum, _ = group.attrs.get(key, (size, checksum, scale))
        if (
            abs(size - had_size) > SAME_VALUE * size
            or abs(checksum - had_checksum) > SAME_DIGEST * scale
        ):
            raise InputError(f"the cells' {key} has changed since {name} was written. {ADVICE}")
    _warn_of_changes(group.attrs, inputs, name)


def _warn_of_changes(had: Mapping[str, Any], inputs: Inputs, name: str) -> None:
    """These may be meant, as in a run in stages."""
    for number, now in enumerate(inputs.laws):
        typical = np.median(np.abs(now), axis=1, keepdims=True)
        if not np.allclose(had.get(f"law {number}", now), now, SAME_LAW, 1e-3 * SAME_LAW * typical):
            warnings.warn(
                f"the law{f' of region {number}' if number else ''} has changed since {name} was "
                "written. A run that goes on with it may jump in w, head or temperature.",
                stacklevel=2,
            )
    for option, (proposed, used) in inputs.defaults.items():
        had_proposed, had_used = had.get(f"default {option}", (proposed, used))
        if proposed != had_proposed and used == had_used:
            advice = (
                f"Pass {option}= beside restart=" if option in ADJUSTABLE else "Start a new run"
            )
            warnings.warn(
                f"the problem's {option} has changed, but a restart keeps that of {name}. {advice} "
                "to change it.",
                stacklevel=2,
            )


def _at(stairs: Stairs, times: Array) -> Array:
    return stairs.values[np.searchsorted(stairs.edges[1:-1], times, "right")]


def _require_same_until(t: float, had: Stairs, given: Stairs, name: str) -> None:
    edges = np.unique(np.r_[0, had.edges, given.edges, t].clip(0, t))
    middles = (edges[:-1] + edges[1:]) / 2
    old, new = _at(had, middles), _at(given, middles)
    differs = ~np.isclose(old, new, rtol=SAME_VALUE, atol=0) & (np.diff(edges) > SAME_TIME * t)
    if differs.any():
        first = differs.argmax()
        raise InputError(
            f"{given.name} has changed in the part that {name} has run, which ends at t = {t:g}: "
            f"from t = {edges[first]:g} its {had.name.split()[-1]} was {old[first]:.10g}, and is "
            f"now {new[first]:.10g}. {ADVICE}"
        )


def _require_as_booked(file: "h5py.File", inputs: Inputs, name: str) -> None:
    """With one surface, what was booked is the series' integral times the surface's area."""
    times = file["steps/t"][:]
    for field, column in BOOKED.items():
        found = [s for key, s in inputs.values.items() if key.split()[-1] == field]
        if len(found) != 1 or found[0] is None or column not in file["steps"] or not len(times):
            continue
        edges = found[0].edges.clip(0, times[-1])
        sums = np.r_[0, np.cumsum(np.diff(edges) * found[0].values)]
        amounts, booked = np.interp(times, edges, sums), file["steps"][column][:]
        area = booked[-1] / amounts[-1] if "x" in file and amounts[-1] else 1
        differs = np.abs(area * amounts - booked) > SAME_VALUE * np.abs(booked).max()
        if differs.any():
            raise InputError(
                f"{found[0].name} has changed in the part that {name} has run: its {field} is not "
                f"what was booked. {ADVICE}"
            )
