"""A summary of a result."""

import numpy as np

from ..arrays import Array
from ..io import calendar, runs
from ..io.result import Result, attribute, is_being_written, read
from .shape import describe_shape

FIELDS = ("u", "w", "s", "theta", "head", "temperature", "liquid_fraction")
OF_PLANTS = ("transpiration", "potential_transpiration")
FLOWS = ("inflow_", "source", "rain", "evaporation", "runoff", "ponding", *OF_PLANTS)


def axes_of(result: Result) -> list[str]:
    return [name for name in "xyz" if name in result]


def fields_of(result: Result) -> list[str]:
    fluxes = (f"flux_{axis}{face}" for face in ("", "_lower", "_upper") for axis in "xyz")
    return [name for name in (*FIELDS, *fluxes) if name in result]


def dates_of(result: Result, times: Array) -> Array | None:
    """The dates at those times, if the result has a start date."""
    return read(result, lambda file: calendar.dates(file, times))


def flows_of(result: Result) -> list[str]:
    """The ledger's columns that are not all zero. A source that is only roots is left out."""
    names = (key.removeprefix("steps/") for key in result.keys() if key.startswith("steps/"))  # noqa: SIM118
    used = [name for name in names if name.startswith(FLOWS) and _is_used(result, name)]
    if {"source", "transpiration"} <= {*used} and np.allclose(
        result["steps/source"], -result["steps/transpiration"], rtol=1e-9, atol=0
    ):
        used.remove("source")
    return used


def _is_used(result: Result, name: str) -> bool:
    return bool(np.nan_to_num(result[f"steps/{name}"]).any())  # NaN is what was not recorded


def _quantity(result: Result, name: str, text: str) -> str:
    units = result.units(name)
    return text if units == "1" else f"{text} {units}"


def describe(result: Result) -> str:
    status, t = result.status, result.t
    if status == "running" and is_being_written(result) is False:
        status = "running when last written, but no job holds it now; -restart continues it"
    axes = axes_of(result)
    lines = {
        "status": status,
        "options": result.options,
        "grid": " x ".join(str(len(result[axis])) for axis in axes) + f" cells ({', '.join(axes)})",
        **describe_shape(result, axes, result[fields_of(result)[0], 0]),
        "states": _quantity(result, "t", f"{len(t)}, from t = {t[0]:g} to {t[-1]:g}"),
    }
    if (moments := dates_of(result, t[[0, -1]])) is not None:
        lines["dates"] = " to ".join(calendar.as_text(moments))
    for name in fields_of(result):
        last = result[name, len(t) - 1]
        extremes = f"{np.fmin.reduce(last, None):.6g} to {np.fmax.reduce(last, None):.6g}"
        lines[name] = _quantity(result, name, extremes) + " at the end"
    times = result["steps/t"]
    lines["steps"] = str(len(times))
    if len(times):
        dt, iterations = result["steps/dt"], result["steps/iterations"]
        lines["steps"] += f", up to t = {times[-1]:g}, of length {dt.min():.3g} to {dt.max():.3g}"
        lines["iterations"] = f"{iterations.mean():.1f} a step, {iterations.max()} at most"
        for name in ("mass", *flows_of(result)):
            lines[name] = _quantity(result, "steps/mass", f"{result[f'steps/{name}', -1]:.8g}")
        error = np.nanmax(np.abs(result["steps/mass_error"]))
        lines["mass error"] = _quantity(result, "steps/mass", f"{error:.2e}") + " at most"
    if len(starts := read(result, runs.listed)) > 1:
        for first_step, ranks, options in starts:
            place = f"on {ranks} rank{'s' * (ranks > 1)}: " if ranks else ""
            lines[f"from step {first_step}"] = place + options
    lines["format"] = f"{attribute(result, 'format_version')}; {attribute(result, 'versions')}"
    width = max(15, *map(len, lines))
    return "\n".join(f"{name:{width}} {text}" for name, text in lines.items())
