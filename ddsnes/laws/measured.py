"""A soil from a table of measurements."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..errors import InputError, require
from .parameters import column, number, positive
from .soil import Soil
from .suction import Retention

Column = Sequence[float] | Array


class MeasuredSoil(Soil):
    """The water content `theta` at each `head`. The wettest row counts as saturation.

    Give either the `conductivity` at each head, or `ks`, from which Mualem's integral over the
    table gives K. Between rows, and beyond the driest, theta - theta_r and a given K are powers
    of the suction. From a head of 0 to the next row, theta is a parabola and log K a line.
    """

    def __init__(
        self,
        *,
        head: Column,
        theta: Column,
        conductivity: Column | None = None,
        ks: float | None = None,
        theta_r: float = 0.0,
        l: float | None = None,  # noqa: E741 - Mualem's name
        specific_storage: float = 0.0,
    ) -> None:
        if (conductivity is None) == (ks is None):
            raise InputError("ks or the conductivity at each head must be given, and not both.")
        if conductivity is not None and l is not None:
            raise InputError("l has no meaning where the conductivity at each head is given.")
        suction, water, k = _rows(head, theta, conductivity)
        theta_r = number("theta_r", theta_r)
        require("theta_r", theta_r, theta_r < water[-1], f"below the driest theta, {water[-1]:g}")
        ks = k[0] if ks is None else positive("ks", ks)
        length = suction[1 + np.abs(water[1:] - (water[0] + water[-1]) / 2).argmin()]
        x, se = tuple(suction / length), tuple((water - theta_r) / (water[0] - theta_r))
        kinks = tuple(np.subtract(x[1:], x[0]))
        if conductivity is None:
            retention = Retention(_predicted, (x, se, number("l", 0.5 if l is None else l)), kinks)
        else:
            retention = Retention(_interpolated, (x, se, tuple(k / ks)), kinks)
        entry = -suction[0]
        super().__init__(retention, theta_r, water[0], 1 / length, ks, entry, specific_storage)


def _rows(head: Column, theta: Column, conductivity: Column | None) -> tuple[Array, Array, Array]:
    """The suction, theta and K, from the air-entry head to the driest."""
    heads, water = column("head", head), column("theta", theta)
    k = np.ones(heads.size) if conductivity is None else column("conductivity", conductivity)
    if not heads.size == water.size == k.size:
        raise InputError("head, theta and conductivity must have one entry for each row.")
    require("head", heads.max(), heads.max() <= 0, "0 or less (a suction with a minus sign)")
    require("theta", water.max(), water.max() <= 1, "a fraction of the volume, at most 1")
    require("conductivity", k.min(), k.min() > 0, "positive")
    order = np.argsort(-heads, kind="stable")
    heads, water, k = heads[order], water[order], k[order]
    for rule, broken in (
        ("head must differ from row to row", np.diff(heads) == 0),
        ("theta must fall as the soil dries", (np.diff(water) >= 0) & (water[1:] != water[0])),
        ("theta must not rise as the soil dries", np.diff(water) > 0),
        ("conductivity must not rise as the soil dries", np.diff(k) > 0),
    ):
        if broken.any():
            wetter, drier = heads[broken.argmax() :][:2]
            raise InputError(f"{rule}: see the heads {wetter:g} and {drier:g}.")
    first = np.flatnonzero((water == water[0]) & (k == k[0]))[-1]
    if np.count_nonzero(heads[first:]) < 2 or water[-1] == water[0]:
        raise InputError("head needs two or more rows below 0, over which theta falls.")
    if conductivity is not None and k[-1] == k[-2]:
        raise InputError("conductivity must fall between the two driest rows, to go on falling.")
    return -heads[first:], water[first:], k[first:]


def _powers(x: Array, rows: Array, values: Array) -> tuple[Array, Array, Array]:
    """The power law at each suction, the interval that it lies in, and each interval's exponent."""
    i = np.clip(np.searchsorted(rows, x, side="right") - 1, 0, rows.size - 2)
    exponents = -np.diff(np.log(values)) / np.diff(np.log(rows))
    return values[i] * (x / rows[i]) ** -exponents[i], i, exponents


def _saturation(x: Array, rows: Array, se: Array) -> Array:
    # A straight line from a head of 0 would make Mualem's integral infinite.
    parabola = 1 - (1 - se[1]) * (x / rows[1]) ** 2
    return np.where((rows[0] == 0) & (x < rows[1]), parabola, _powers(x, rows, se)[0])


def _interpolated(x: Array, *table: tuple[float, ...]) -> tuple[Array, Array]:
    rows, se, k = np.array(table)
    x = x + rows[0]
    wet = (rows[0] == 0) & (x < rows[1])
    return _saturation(x, rows, se), np.where(wet, k[1] ** (x / rows[1]), _powers(x, rows, k)[0])


def _predicted(
    x: Array, suctions: tuple[float, ...], saturations: tuple[float, ...], connectivity: float
) -> tuple[Array, Array]:
    """Se, and Se^l times the square of the integral of dSe / x from the dry end."""
    rows, se = np.array([suctions, saturations])
    x = x + rows[0]
    here, (_, i, exponents) = _saturation(x, rows, se), _powers(x, rows, se)
    # Where Se is a power of x, the integral is the change of share * Se / x.
    share, ends = exponents / (exponents + 1), np.append(se[1:-1] / rows[1:-1], 0)
    whole, part = share * (se[:-1] / rows[:-1] - ends), share[i] * (here / x - ends[i])
    if rows[0] == 0:
        whole[0] = 2 * (1 - se[1]) / rows[1]
        part = np.where(i == 0, whole[0] * (1 - x / rows[1]), part)
    drier = np.append(np.cumsum(whole[::-1])[::-1], 0)
    return here, (here ** (connectivity / 2) * (drier[i + 1] + part) / drier[0]) ** 2
