"""The graph of a Phi that is the integral of a diffusivity."""

from functools import cached_property

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .formula import Formula
from .law import Scales
from .nodes import HINT, Bounds, Values, require_finite
from .quadrature import primitive

FLICKERS = 8  # changes of sign that no law has on its way to an end, but round-off does
SLIGHT = 1e-3  # the share of Phi that such round-off may amount to


class Diffusivity(Formula):
    what = "the diffusivity"

    def sketch(self, u: Array) -> Array:
        with np.errstate(all="ignore"):
            areas = np.diff(u) * np.maximum(self._values((u[:-1] + u[1:]) / 2), 0)
            areas[np.isnan(areas)] = 0
            zero = np.searchsorted(u, self.zero)
            return np.r_[-np.cumsum(areas[:zero][::-1])[::-1], 0, np.cumsum(areas[zero:])]

    def _size(self, scales: Scales) -> float:
        return scales[1] / scales[0]

    def _phi(self, nodes: Array) -> tuple[Values, Array]:
        if (negative := np.flatnonzero(self._values(nodes) < 0)).size:
            self._checked(np.linspace(nodes[max(negative[0] - 1, 0)], nodes[negative[0]], 4097))
        if self.bounds[0] == 0:  # D may be infinite there, as in fast diffusion
            nodes = np.union1d(0, nodes)
        return primitive(self._checked, nodes, nodes[np.abs(nodes).argmin()]), nodes

    def _require_increasing(self, u: Array, w: Array, scale: float) -> None:
        """D is never negative, so any fall of its integral is an error of the quadrature."""

    def _checked(self, u: Array) -> Array:
        d = self._values(u)
        require_finite(u, d, self.what)
        if not (negative := u[d < 0]).size:
            return d
        for low, high in self._noisy:
            negative = negative[(negative < low) | (negative > high)]
        if negative.size:
            raise InputError(
                f"the diffusivity is negative at u = {negative.min():.6g}, "
                f"so Phi decreases there.{HINT}"
            )
        return np.maximum(d, 0)

    @cached_property
    def _noisy(self) -> list[Bounds]:
        """The stretches next to a bound in which round-off flips the sign of a vanishing D."""
        low, high = self.bounds
        offsets = (high - low if high - low < np.inf else 1) * np.geomspace(1e-30, 0.5, 20_000)
        stretches = []
        for end, inward in ((low, 1), (high, -1)):
            if np.isfinite(end):
                d = np.nan_to_num(self._values(end + inward * offsets), posinf=0, neginf=0)
                areas = d * np.gradient(offsets)
                slight = -areas[d < 0].sum() <= SLIGHT * areas.sum()
                if slight and np.count_nonzero(np.diff(d < 0)) >= FLICKERS:
                    inner = end + 2 * inward * offsets[d < 0][-1]
                    stretches.append((min(end, inner), max(end, inner)))
        return stretches
