"""A law as the user holds it."""

import numpy as np

from ..arrays import Array
from .law import DU, DW, Law, Scales, U, W


class Material:
    """What Phi and the soils share: the split u = b(s), w = B(s)."""

    def __init__(self, law: Law) -> None:
        self._law = law

    def evaluate(self, s: Array) -> tuple[Array, Array, Array, Array]:
        """b(s), B(s), b'(s) and B'(s)."""
        state = self._law.state(np.ravel(s))
        b, big_b, db, big_db = (state[row].reshape(np.shape(s)) for row in (U, W, DU, DW))
        return b, big_b, db, big_db

    def invert(self, u: Array) -> Array:
        """The smallest s with b(s) = u."""
        values = np.ravel(np.asarray(u, dtype=float))
        self._law.require_in_range(values, "u")
        return self._law.invert(U, values).reshape(np.shape(u))


def law_of(material: Material, scales: Scales | None = None) -> Law:
    """The table behind a material, which is no part of the public interface.

    A Phi can be split at other `scales` than its own. Other materials know their units.
    """
    law = material._law  # noqa: SLF001
    if law.graph is None or scales in (None, law.scales):
        return law
    if law.rescaled is None or law.rescaled.scales != scales:
        law.rescaled = law.graph.law(scales)
    return law.rescaled
