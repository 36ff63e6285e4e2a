"""Uptake by roots. A cell meets the share a w / max(sum of a w, least sum of w) of its column's
demand, with a its stress and w its weight of roots. `least` = 1 means no compensation.

BDF2 blends these shares, and a step takes their blend times its mean demand. So it never takes
more than that demand, however the demand changes.
"""

import numpy as np

from libc.math cimport fabs, sqrt

from .cells cimport Arrays, Cells, Law
from .raw cimport doubles, indices
from .sides cimport assign
from .sources cimport Source
from .stress cimport Stress
from .table cimport Value, cubic, piece_at

# The last share of a soil's water, over which uptake fades whatever the head. A coarse soil may be
# empty long before the wilting head, and no step could then be solved.
cdef double LAST_WATER = 1e-7
cdef double BOUND_WATER = 1e-9  # a share that is never taken, and that keeps u clear of round-off
# A step's mean share is at most this times that at its end, or a wilted cell would go on giving.
cdef double MOST_LAG = 2
# Of a cell's water: over a larger change its head is far from linear, so a chord is the slope.
cdef double FAR = 0.1


cdef struct Root:
    Py_ssize_t cell, column
    double weight, per_length
    double wet  # the factor of the stress that air sets
    Value stress  # and its slope by u
    double share  # its mean over the step


cdef class Uptake(Source):
    """Each of the `chosen` cells has a `column`, and a row of `layers`: the depths of its top and
    its bottom, and a factor on its roots.

    `profile` has rows of a depth from 0 to 1, the density there, and its integral so far. `areas`
    are those of the columns whose surface the rank holds. The ledger has the uptake in
    `first_column`, and the demand in the next.

    `sums` has each column's two sums. If `shared`, the caller calls `weigh` and then adds those
    of the other ranks. `share` and `uptake` are each cell's means over the last step.
    """

    cdef readonly object sums, share, uptake
    cdef public bint shared
    cdef public int first_column
    cdef Stress stress
    cdef Py_ssize_t count, columns, points, rooted
    cdef double least, blend, unblend
    cdef const Py_ssize_t* chosen
    cdef const Py_ssize_t* column
    cdef const double* layers
    cdef const double* profile
    cdef const double* areas
    cdef double* demand
    cdef double* depth
    cdef double* whole
    cdef double* met
    cdef double* shares
    cdef double* uptakes
    cdef Root* roots
    cdef object kept

    def __init__(self, Cells cells, Stress stress, double least, chosen, column, layers, profile,
                 areas):
        super().__init__(cells)
        self.stress, self.least = stress, least
        self.count, self.columns, self.points = len(chosen), len(areas), len(profile)
        values, self.sums = np.zeros((2, 2, self.columns))
        self.share, self.uptake = np.zeros((2, cells.box.size))
        room = np.zeros(1 + self.count * sizeof(Root) // sizeof(double))
        self.kept = chosen, column, layers, profile, areas, values, room
        self.chosen, self.column = indices(chosen, 0), indices(column, self.count)
        self.layers, self.profile = doubles(layers, 3 * self.count), doubles(profile, 6)
        self.areas, self.roots = doubles(areas, 0), <Root*>doubles(room, 0)
        self.demand, self.whole = doubles(values, 0), doubles(self.sums, 0)
        self.depth, self.met = self.demand + self.columns, self.whole + self.columns
        self.shares, self.uptakes = doubles(self.share, 0), doubles(self.uptake, 0)

    def set(self, demand, double blend):
        assign(self.demand, self.columns, demand)
        self.blend, self.unblend = blend, 1 / (1 - blend)

    def set_depth(self, depth):
        """Stretch the profile to that depth in each column, and integrate it over each cell."""
        cdef Py_ssize_t m
        cdef const double* layer
        cdef Root* root
        cdef double reach, weight
        assign(self.depth, self.columns, depth)
        self.rooted = 0
        for m in range(self.count):
            layer, reach = self.layers + 3 * m, self.depth[self.column[m]]
            weight = 0
            if layer[0] < reach:
                weight = layer[2] * (self.above(layer[1] / reach) - self.above(layer[0] / reach))
            if weight > 0 or self.shares[self.chosen[m]]:
                root = self.roots + self.rooted
                root.cell, root.column, root.weight = self.chosen[m], self.column[m], weight
                root.per_length = 1 / (layer[1] - layer[0])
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

    cdef inline Value drought(self, const Root* root, const Law* law, Value u, Value h) noexcept:
        """That factor of the stress and its slope by u, from u and h with their slopes by s."""
        cdef Value dry = self.stress.dry(h.value, self.demand[root.column])
        cdef double left = u.value - law.u_min - BOUND_WATER * law.u_scale
        cdef double last = LAST_WATER * law.u_scale
        if left <= 0:
            return Value(0, 0)
        dry.slope = dry.slope * h.slope / u.slope if dry.slope and u.slope > 0 else 0
        if left < last:
            return Value(dry.value * left / last, (dry.value + dry.slope * left) / last)
        return dry

    cpdef void weigh(self) noexcept:
        """Find each cell's stress, and the rank's part of the sums."""
        cdef Arrays a = self.cells.raw
        cdef Py_ssize_t m, c
        cdef Root* root
        cdef Value dry, wet
        for m in range(self.columns):
            self.whole[m] = self.met[m] = 0
        for m in range(self.rooted):
            root = self.roots + m
            c = root.cell
            dry = self.drought(root, a.laws + a.material[c], Value(a.u[c], a.du[c]),
                               Value(a.h[c], a.dh[c]))
            wet = self.stress.wet(a.h[c], a.material[c])
            root.wet, root.stress = wet.value, Value(dry.value * wet.value, dry.slope * wet.value)
            if wet.slope and a.du[c] > 0:
                root.stress.slope += dry.value * wet.slope * a.dh[c] / a.du[c]
            self.whole[root.column] += root.weight
            self.met[root.column] += root.weight * root.stress.value

    cdef inline Value mean_share(self, const Root* root, double stress) noexcept:
        """And its slope, if the cell had that stress and the others kept theirs."""
        cdef double met = self.met[root.column] + root.weight * (stress - root.stress.value)
        cdef double least = self.least * self.whole[root.column]
        if not root.weight:  # the roots have left it since the last step
            return Value(0, 0)
        cdef double slope = root.weight / max(met, least), share = slope * stress
        if met > least and self.least < 1:
            slope *= 1 - share
        cdef double mean = (1 - self.blend) * share + self.blend * self.shares[root.cell]
        if mean > MOST_LAG * share:
            return Value(MOST_LAG * share, MOST_LAG * slope)
        return Value(mean, (1 - self.blend) * slope)

    cpdef int add(self) except -1:
        """Under compensation the slope leaves out what a cell does to the others."""
        cdef Arrays a = self.cells.raw
        cdef Py_ssize_t m, c
        cdef Root* root
        cdef Value share
        cdef double rate
        if not self.shared:
            self.weigh()
        if self.least < 1:  # the uptake of a cell at rest changes with the others' stress
            self.cells.box.fill()
        for m in range(self.rooted):
            root = self.roots + m
            c, share = root.cell, self.mean_share(root, root.stress.value)
            root.share, rate = share.value, self.unblend * self.demand[root.column] * root.per_length
            a.source[c] -= rate * share.value - self.unblend * self.blend * self.uptakes[c]
            if rate:
                a.source_slope[c] -= rate * self.slope(&a, root, rate, share.slope)
        return 0

    cdef inline double slope(self, const Arrays* a, const Root* root, double rate,
                             double by_stress) noexcept:
        """Of the mean share by u: the tangent, unless the cell's balance is far from met."""
        cdef Py_ssize_t c = root.cell, above
        cdef double tau = self.cells.tau, tangent = by_stress * root.stress.slope
        cdef double net = 0, links = 0, reach = tau / a.volume[c]
        cdef int axis
        for axis in range(a.dim):
            above = c + a.stride[axis]
            net += a.q[axis][above] - a.q[axis][c]
            links += a.by_above[axis][c] + a.by_below[axis][above]
        cdef double excess = a.u[c] - a.u_old[c] - tau * a.source[c] + reach * net
        cdef double left = a.u[c] - a.laws[a.material[c]].u_min
        if fabs(excess) * a.du[c] <= FAR * left * (a.du[c] + reach * links):
            return tangent
        return self.chord(a, root, excess, reach * links, tau * rate, tangent)

    cdef double chord(self, const Arrays* a, const Root* root, double excess, double links,
                      double full, double tangent) noexcept:
        """To the state that would balance the cell. In sand the stress is nearly a step in u, and
        with tangents Newton's method would jump to and fro across it."""
        cdef Py_ssize_t c = root.cell
        cdef const Law* law = a.laws + a.material[c]
        cdef const double* piece
        cdef double low = a.s[c] - law.s_min, high = low, s, change = 0
        cdef Value u = Value(a.u[c], 0)
        if excess > 0:
            low *= 1e-12
        else:
            high = law.by_s.knots[law.by_s.count - 1] - law.s_min
            low = max(low, 1e-15 * high)
        while high > (1 + 1e-6) * low > 0:
            s = law.s_min + sqrt(low) * sqrt(high)
            piece = piece_at(law.by_s, s)
            u = cubic(piece, 0, s)
            change = root.wet * self.drought(root, law, u, cubic(piece, 3, s)).value
            change = self.mean_share(root, change).value - root.share
            if excess + u.value - a.u[c] + links * (s - a.s[c]) + full * change > 0:
                high = sqrt(low) * sqrt(high)
            else:
                low = sqrt(low) * sqrt(high)
        return max(change / (u.value - a.u[c]), 0.0) if u.value != a.u[c] else tangent

    cdef void report(self, double* flows) noexcept:
        cdef const double* volume = self.cells.raw.volume
        cdef const Root* root
        cdef Py_ssize_t m
        for m in range(self.rooted):
            root = self.roots + m
            flows[self.first_column] += volume[root.cell] * self.mean_uptake(root)
        for m in range(self.columns):
            flows[self.first_column + 1] += self.areas[m] * self.demand[m]

    cdef inline double mean_uptake(self, const Root* root) noexcept:
        return self.demand[root.column] * root.share * root.per_length

    def accept(self):
        cdef const Root* root
        cdef Py_ssize_t m
        for m in range(self.rooted):
            root = self.roots + m
            self.shares[root.cell], self.uptakes[root.cell] = root.share, self.mean_uptake(root)
