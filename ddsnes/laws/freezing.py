"""Freezing curves: the share of the water that is liquid, against the temperature."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..arguments import require_form
from ..arrays import Array, Function, spread
from ..errors import InputError, choose
from .parameters import column, positive

THAWED = 0.999  # a share that is 1 but for the tail of a smooth step, which then melts at once
COLDEST = 100  # degrees of frost, beyond which a formula need not make sense
SLACK = 1e-9  # round-off in a share

# By the degrees of frost d, with the names of their parameters.
FORMS: dict[str, tuple[Function, tuple[str, ...]]] = {
    "linear": (lambda d, width: np.maximum(1 - d / width, 0), ("WIDTH",)),
    "gauss": (lambda d, width: np.exp(-((d / width) ** 2)), ("WIDTH",)),
    "power": (lambda d, onset, power: np.maximum(d / onset, 1) ** -power, ("ONSET", "EXPONENT")),
}


class Freezing(NamedTuple):
    """The liquid share at x = T - T_melt <= 0, and the x at which it may have kinks."""

    share: Callable[[Array], Array]
    kinks: Array

    def checked(self, x: Array) -> Array:
        share = self.share(x)
        if (wrong := ~(np.abs(share - 0.5) <= 0.5 + SLACK)).any():
            first = np.where(wrong, x, -np.inf).argmax()
            raise InputError(
                f"freezing_curve must give a share from 0 to 1, but gives {share.flat[first]:g} "
                f"at {abs(x.flat[first]):g} degrees below the melting point."
            )
        if (rises := np.diff(share, axis=0) < -SLACK).any():
            raise InputError(
                "freezing_curve must not rise as the ground cools, but does at "
                f"{abs(x[1:][rises].max()):g} degrees below the melting point."
            )
        return np.clip(share, 0, 1)

    def nodes(self, unit: float) -> Array:
        """Values of x up to 0, from as far down as the curve makes sense."""
        x = np.union1d(-unit * 2.0 ** np.arange(-30, 30), np.append(self.kinks, 0))
        x = x[x <= 0]
        share = self.share(x)
        sound = (share[:-1] >= 0) & (share[:-1] <= share[1:] + SLACK)
        if not sound.all() and x[(start := np.flatnonzero(~sound)[-1] + 1)] <= -COLDEST / 2:
            x = x[start:]
        if (warmest := self.checked(x)[-1]) < THAWED:
            raise InputError(
                f"freezing_curve must be 1 at the melting point, not {warmest:g}: it is the share "
                "of the water that is liquid. Divide it by the water content, or raise the "
                "melting point to where all has thawed."
            )
        return x


def freezing_of(curve: Any, melting_point: float) -> Freezing:
    """From a function of the temperature, a pair of columns, or words such as 'gauss:0.5'."""
    if isinstance(curve, str):
        return _named(curve)
    if not callable(curve):
        return _tabulated(curve, melting_point)
    require_form(curve, "freezing_curve", "temperature")

    def share(x: Array) -> Array:
        with np.errstate(all="ignore"):
            values = curve(melting_point + x.ravel())
        return spread(values, (x.size,), "freezing_curve").reshape(x.shape)

    return Freezing(share, np.empty(0))


def _named(words: str) -> Freezing:
    name, *parts = words.split(":")
    formula, names = FORMS[choose("freezing curve", name, FORMS)]
    try:
        pairs = [(key, float(part)) for key, part in zip(names, parts, strict=True)]
    except ValueError:
        raise InputError(
            f"freezing_curve must be {':'.join([name, *names])}, not {words}."
        ) from None
    numbers = [positive(f"freezing_curve's {key}", value) for key, value in pairs]
    return Freezing(lambda x: formula(-x, *numbers), -np.array(numbers[:1]))


def _tabulated(table: Any, melting_point: float) -> Freezing:
    try:
        temperatures, shares = table
    except (TypeError, ValueError):
        raise InputError(
            "freezing_curve must be a function of the temperature, a pair (temperatures, liquid "
            "shares), or words such as 'gauss:0.5'."
        ) from None
    x = column("freezing_curve's temperatures", temperatures) - melting_point
    share = column("freezing_curve's liquid shares", shares)
    if x.size != share.size:
        raise InputError("freezing_curve needs one liquid share for each temperature.")
    if (share[x > 0] != 1).any():
        raise InputError("freezing_curve must be 1 above the melting point.")
    order = np.lexsort((share, x))
    return Freezing(lambda at: np.interp(at, x[order], share[order]), x)
