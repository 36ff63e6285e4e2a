"""A law as the solver sees it: a table in s."""

from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..kernels.table import Table
from .fit import Curve

if TYPE_CHECKING:
    from .graph import Graph

Scales = tuple[float, float]  # of u and of w

# Rows of a state array, as in kernels/cells.pyx: u, w, the mobility k that a velocity carries,
# and a head or a temperature h, each followed by its derivative by s.
U, DU, W, DW, K, DK, H, DH = range(8)


def look_up(table: Table, keys: Array, potential: Table | None = None) -> Array:
    """Each of a table's columns at the keys, followed by its slope."""
    rows = table.at(np.array(keys, dtype=float).ravel(), potential)
    return rows.reshape(len(rows), *np.shape(keys))


class Law:
    """u = b(s) and w = B(s) as monotone piecewise cubics.

    In units of `u_scale` and `w_scale`, 0 <= b', B' <= 1. The potential is the quantity that is
    continuous between materials and that boundaries hold: here w.
    """

    potential = W
    by_potential: Table | None = None
    w_by_potential = False  # whether the state's w comes from `by_potential`, at its h
    graph: "Graph | None" = None  # of a Phi, which can be split again at other scales
    rescaled: "Law | None" = None  # the last such split
    k_scale = 1.0
    length = 1.0  # a soil's capillary length
    s_shift = 0.0  # by which s is larger in a checkpoint that records no scales
    hard_floor = False  # whether no solution has s below `s_min`

    def __init__(self, curve: Curve, s: Array, below: Array, above: Array, scales: Scales) -> None:
        """`s` belongs to the curve's vertices; `below` and `above` are the slopes beyond them."""
        self.table = Table(*curve.tabulate(s, below, above))
        self.rows = 2 * len(below)
        self.u_scale, self.w_scale = self.scales = scales
        u = curve.vertices[0]
        self.u_range = (float(u[0]), float(u[-1]))
        self.s_min = float(s[0]) if below[1] == 0 or below[0] == 0 else -np.inf
        w = curve.vertices[1]
        self.least_w = float(w[0]) if below[1] == 0 else -np.inf
        self.least_u = float(u[0]) if below[1] == 0 else -np.inf  # below it w is constant
        flat = (np.diff(w) == 0) & (np.diff(u) > 1e-3 * scales[0]) & (u[1:] < 1e6 * scales[0])
        self.pauses = bool(flat.any())  # whether w stands still over a range of u
        self.s_corners: list[float] = []  # what a picture of the law should include

    def state(self, s: Array) -> Array:
        return look_up(self.table, np.ravel(s), self.by_potential if self.w_by_potential else None)

    def invert(self, row: int, values: Array, near: Array | None = None) -> Array:
        """The s at which a row takes the values: the smallest, or the closest to `near`."""
        return self.table.invert(np.ascontiguousarray(values, dtype=float), row // 2, near)

    def require_in_range(self, u: Array, what: str, slack: float = 1e-12) -> None:
        low, high = self.u_range
        slack *= self.u_scale
        if (outside := u[(u < low - slack) | (u > high + slack)]).size:
            bound = f"below {low:.6g}" if outside[0] < low else f"above {high:.6g}"
            hint = self.sign_hint() if outside[0] < low else ""
            raise InputError(f"{what} is {outside[0]:.6g}, but the law has no u {bound}.{hint}")

    def sign_hint(self) -> str:
        """For a value that is too low, where the lower bound may be only a Phi's default."""
        if self.graph is None or self.graph.bounds != (0, np.inf):
            return ""
        return " In Python, Phi(function, bounds=(-np.inf, np.inf)) lets u be negative."

    def w_of_potential(self, potential: Array) -> Array:
        return potential if self.by_potential is None else look_up(self.by_potential, potential)[0]

    def potential_of_u(self, u: Array) -> Array:
        """The least potential at which the law holds u."""
        return self.state(self.invert(U, np.ravel(u)))[self.potential].reshape(np.shape(u))

    def fields(self, state: Array) -> dict[str, Array]:
        """What a result holds beside u, w and s."""
        return {}
