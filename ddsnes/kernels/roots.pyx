"""Uptake by roots: f = -demand a(h) weight / (thickness max(sum of a weight, least sum of weight)).

The sums run over a column of cells. With `least` = 1 there is no compensation.
"""

import numpy as np

from libc.math cimport pow

from .cells cimport Arrays, Cells, Law
from .raw cimport doubles, indices
from .sides cimport assign
from .sources cimport Source
from .table cimport Value

# The last share of a soil's water, over which uptake fades whatever the head. A coarse soil may be
# empty long before the wilting head, and no step could then be solved.
cdef double LAST_WATER = 1e-7


cdef class Stress:
    """The share a of the demand that is met, and its slope by the head. This one is always 1."""

    cdef Value dry(self, double h, double demand) noexcept:
        return Value(1, 0)

    cdef Value wet(self, double h, int material) noexcept:
        return Value(1, 0)


cdef class Feddes(Stress):
    """0 above `airless`, 1 from each material's `optimum` down to an onset, and 0 from `wilting`.

    The onset goes from `low_onset` at the `low` demand to `high_onset` at the `high` one.
    """

    cdef double airless, high_onset, low_onset, wilting, high, low
    cdef const double* optimum
    cdef object kept

    def __init__(self, airless, optimum, high_onset, low_onset, wilting, high, low):
        self.kept, self.optimum = optimum, doubles(optimum, 0)
        self.airless, self.high_onset, self.low_onset = airless, high_onset, low_onset
        self.wilting, self.high, self.low = wilting, high, low

    cdef Value dry(self, double h, double demand) noexcept:
        cdef double onset = self.high_onset, slope
        if demand <= self.low:
            onset = self.low_onset
        elif demand < self.high:
            onset += (self.low_onset - onset) * (self.high - demand) / (self.high - self.low)
        if h >= onset or h <= self.wilting:
            return Value(h >= onset, 0)
        slope = 1 / (onset - self.wilting)
        return Value(slope * (h - self.wilting), slope)

    cdef Value wet(self, double h, int material) noexcept:
        cdef double optimum = self.optimum[material], slope
        if h <= optimum or optimum == self.airless == 0:
            return Value(1, 0)
        if h >= self.airless:
            return Value(0, 0)
        slope = 1 / (optimum - self.airless)
        return Value(slope * (h - self.airless), slope)


cdef class SShaped(Stress):
    """a = 1 / (1 + (h / h50)^exponent)."""

    cdef double h50, exponent

    def __init__(self, h50, exponent):
        self.h50, self.exponent = h50, exponent

    cdef Value dry(self, double h, double demand) noexcept:
        if h >= 0:
            return Value(1, 0)
        cdef double share = 1 / (1 + pow(h / self.h50, self.exponent))
        return Value(share, -self.exponent * share * (1 - share) / h)


cdef struct Root:
    Py_ssize_t cell, column
    double weight, thickness
    Value stress  # and its slope by u


cdef class Uptake(Source):
    """Each of the `chosen` cells has a `column`, and a row of `layers`: the depths of its top and
    its bottom, and a factor on its roots.

    `profile` has rows of a depth from 0 to 1, the density there, and its integral so far. `areas`
    are those of the columns whose surface the rank holds. The ledger has the uptake in
    `first_column`, and the demand in the next.

    `sums` has each column's two sums. If `shared`, the caller calls `weigh` and then adds those
    of the other ranks.
    """

    cdef readonly object sums
    cdef public bint shared
    cdef public int first_column
    cdef Stress stress
    cdef Py_ssize_t count, columns, points, rooted
    cdef double least, taken
    cdef const Py_ssize_t* chosen
    cdef const Py_ssize_t* column
    cdef const double* layers
    cdef const double* profile
    cdef const double* areas
    cdef double* demand
    cdef double* depth
    cdef double* whole
    cdef double* met
    cdef Root* roots
    cdef object kept

    def __init__(self, Cells cells, Stress stress, double least, chosen, column, layers, profile,
                 areas):
        super().__init__(cells)
        self.stress, self.least = stress, least
        self.count, self.columns, self.points = len(chosen), len(areas), len(profile)
        values, self.sums = np.zeros((2, 2, self.columns))
        room = np.zeros(1 + self.count * sizeof(Root) // sizeof(double))
        self.kept = chosen, column, layers, profile, areas, values, room
        self.chosen, self.column = indices(chosen, 0), indices(column, self.count)
        self.layers, self.profile = doubles(layers, 3 * self.count), doubles(profile, 6)
        self.areas, self.roots = doubles(areas, 0), <Root*>doubles(room, 0)
        self.demand, self.whole = doubles(values, 0), doubles(self.sums, 0)
        self.depth, self.met = self.demand + self.columns, self.whole + self.columns

    def set_demand(self, demand):
        assign(self.demand, self.columns, demand)

    def set_depth(self, depth):
        """Stretch the profile to that depth in each column, and integrate it over each cell."""
        cdef Py_ssize_t m
        cdef const double* layer
        cdef double reach, weight
        assign(self.depth, self.columns, depth)
        self.rooted = 0
        for m in range(self.count):
            layer, reach = self.layers + 3 * m, self.depth[self.column[m]]
            if layer[0] >= reach:
                continue
            weight = layer[2] * (self.above(layer[1] / reach) - self.above(layer[0] / reach))
            if weight > 0:
                self.roots[self.rooted] = Root(self.chosen[m], self.column[m], weight,
                                               layer[1] - layer[0], Value(0, 0))
                self.rooted += 1

    cdef double above(self, double depth) noexcept:
        """The integral of the profile down to a depth."""
        cdef Py_ssize_t low = 0, high = self.points - 1, middle
        if depth <= self.profile[0] or depth >= 1:
            return self.profile[3 * high + 2] if depth >= 1 else 0
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self.profile[3 * middle] <= depth else (low, middle)
        cdef const double* row = self.profile + 3 * low
        cdef double way = depth - row[0]
        return row[2] + way * (row[1] + 0.5 * (row[4] - row[1]) * way / (row[3] - row[0]))

    cpdef void weigh(self) noexcept:
        """Find each cell's stress, and the rank's part of the sums."""
        cdef Arrays a = self.cells.raw
        cdef Py_ssize_t m, c
        cdef Root* root
        cdef const Law* law
        cdef Value dry, wet
        cdef double share, slope, left, last
        for m in range(self.columns):
            self.whole[m] = self.met[m] = 0
        for m in range(self.rooted):
            root = self.roots + m
            c = root.cell
            law = a.laws + a.material[c]
            dry = self.stress.dry(a.h[c], self.demand[root.column])
            wet = self.stress.wet(a.h[c], a.material[c])
            share, slope = dry.value * wet.value, dry.slope * wet.value + dry.value * wet.slope
            slope = slope * a.dh[c] / a.du[c] if slope and a.du[c] > 0 else 0
            left, last = max(a.u[c] - law.u_min, 0.0), LAST_WATER * law.u_scale
            if left < last:
                share, slope = share * left / last, (share + slope * left) / last
            root.stress = Value(share, slope)
            self.whole[root.column] += root.weight
            self.met[root.column] += root.weight * share

    cpdef int add(self) except -1:
        """Under compensation the slope leaves out what a cell does to the others."""
        cdef Arrays a = self.cells.raw
        cdef Py_ssize_t m
        cdef const Root* root
        cdef double rate, slope, met, least
        if not self.shared:
            self.weigh()
        self.taken = 0
        for m in range(self.rooted):
            root = self.roots + m
            met, least = self.met[root.column], self.least * self.whole[root.column]
            rate = self.demand[root.column] * root.weight / (root.thickness * max(met, least))
            slope = rate * root.stress.slope
            if met > least and self.least < 1:
                slope *= 1 - root.weight * root.stress.value / met
            a.source[root.cell] -= rate * root.stress.value
            a.source_slope[root.cell] -= slope
            self.taken += a.volume[root.cell] * rate * root.stress.value
        return 0

    cdef void report(self, double* flows) noexcept:
        cdef Py_ssize_t m
        flows[self.first_column] += self.taken
        for m in range(self.columns):
            flows[self.first_column + 1] += self.areas[m] * self.demand[m]
