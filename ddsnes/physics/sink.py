"""A sink of soil water that fades as the soil dries."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arguments import as_float, require_form
from ..arrays import Function
from ..errors import InputError
from ..kernels import sources
from ..laws.law import H, U
from ..series import Value
from ..signals import Signal, checked
from ..span import Span

if TYPE_CHECKING:
    from ..fv.medium import Medium

SINK_HEADS = (-15000.0, -400.0)  # cm


@dataclass(frozen=True)
class Sink:
    """Takes water at `rate` per volume and time, where `where(x)` is true.

    Between the two `heads` (by default -15,000 and -400 cm) it falls to 0, linearly in theta.
    """

    rate: Value
    where: Function | None = None
    heads: Sequence[float] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "rate", checked(self.rate, "Sink's rate"))
        if self.where is not None:
            require_form(self.where, "Sink's where", "x")
        if self.heads is not None:
            if np.shape(self.heads) != (2,):
                raise InputError("Sink's heads must be two numbers, as in (-15000, -400).")
            object.__setattr__(self, "heads", tuple(as_float(h, "Sink's head") for h in self.heads))


class Uptake:
    """A Sink at work on one grid."""

    def __init__(self, sink: Sink, cells: Any, medium: "Medium", centimetre: float) -> None:
        grid, share = medium.grid, medium.covered(sink.where, "the sink's `where`")
        chosen, self._share = grid.indices()[share > 0], share[share > 0]
        given = np.multiply(SINK_HEADS, centimetre) if sink.heads is None else sink.heads
        heads = np.sort(np.array(given, dtype=float))
        limits = np.array([law.state(law.invert(H, heads))[U] for law in medium.laws])
        dry, wet = limits[medium.material[chosen]].T.copy()
        self._full = np.zeros(chosen.size)
        self._rate = Signal(sink.rate, grid.points()[:, share > 0], "the sink's rate")
        self.kernel = sources.Fading(cells, chosen, self._full, dry, np.maximum(wet - dry, 1e-4))
        self.varies, self.is_empty = self._rate.varies, not chosen.size

    def begin(self, span: Span) -> None:
        np.multiply(self._share, self._rate.flowing(span), out=self._full)
