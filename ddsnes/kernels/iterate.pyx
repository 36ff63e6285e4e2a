"""The linear system of one iteration, S y = R / tau, in the form of stencil.pyx.

Every scheme solves J delta_s = -R with J = tau S diag(C), so delta_s = -y / C. With the column
scale C = L_B, S is symmetric.
"""

import numpy as np

from libc.math cimport isnan

from .box cimport Box
from .cells cimport Arrays, Law
from .raw cimport doubles

cdef double TINY = 1e-20  # stands in for b' or B' = 0, so that one can divide by it
cdef double FAR = 1e10  # beyond this s, a true b' can be smaller still, so TINY falls as 1 / s
cdef double HUGE = 1e100  # the diagonal that holds an inactive cell's y at 0


cdef class Linearisation:
    """`scale` is C, `excess` the diagonal's own part, and `lower` and `upper` are the links."""

    def __init__(self, Cells cells, bint by_potential):
        self.cells, self.by_potential = cells, by_potential
        self.scale, self.excess = np.zeros((2, cells.box.size))
        self.raised = np.zeros((3, cells.box.size))  # L_b, L_B, and room for `eliminate`
        self.links = np.zeros((2, cells.box.dim, cells.box.size))
        self.sides = tuple(self.links)
        self.scales, self.own = doubles(self.scale, 0), doubles(self.excess, 0)
        self.weights, self.link = doubles(self.raised, 0), doubles(self.links, 0)
        self.weight_u, self.weight_w = cells.raw.du, cells.raw.dw
        self.lower = self.upper = cells.conductance

    def build(self, double shift, bint with_slopes, double least=0.1):
        """The M-scheme's weights with M tau = shift, or Newton's if that is NaN.

        `with_slopes` linearises the whole flux, and not only its diffusive part. Growth may take
        the storage term down to the share `least` of itself, which keeps S an M-matrix.
        """
        cdef Cells cells = self.cells
        self.weight_u, self.weight_w = cells.raw.du, cells.raw.dw
        if not isnan(shift):
            self.weigh(shift)
        with_slopes = cells.dq is not None and (with_slopes or self.by_potential)
        if with_slopes:
            self.lower, self.upper = self.sides
        else:
            self.lower = self.upper = cells.conductance
        if not with_slopes:
            rows(self, least, 0)
        elif cells.raw.dim == 1:  # a constant number of axes lets the compiler unroll
            rows(self, least, 1)
        elif cells.raw.dim == 2:
            rows(self, least, 2)
        else:
            rows(self, least, 3)

    cdef void weigh(self, double shift) noexcept:
        cdef Box box = self.cells.box
        cdef Arrays a = self.cells.raw
        cdef Py_ssize_t line, c
        self.weight_u, self.weight_w = self.weights, self.weights + box.size
        for line in range(box.lines):
            for c in range(box.run[line].start, box.run[line].stop):
                if a.material[c] >= 0:
                    self.weight_u[c] = weight(a.du[c], shift, a.laws[a.material[c]].u_scale)
                    self.weight_w[c] = weight(a.dw[c], shift, a.laws[a.material[c]].w_scale)

    def eliminate(self, solution):
        """Solve a 1D system whose ends are not joined, and return whether y is finite.

        The pivots are built without subtraction.
        """
        cdef Box box = self.cells.box
        cdef const double* r = self.cells.raw.r
        cdef const double* lower = self.cells.raw.conductance[0]
        cdef const double* upper = lower
        if self.lower is not self.upper:
            lower, upper = self.link, self.link + box.size
        cdef double* y = doubles(solution, box.size)
        cdef double* onward = self.weights + 2 * box.size
        cdef Py_ssize_t c, start = box.run[0].start, stop = box.run[0].stop
        cdef double own, inverse, kept = 1, previous = 0, rate = 1 / self.cells.tau
        for c in range(start, stop):
            own = self.own[c]
            if own >= 0:  # keeps a closed, saturated region regular
                own = max(own, 1e-14 * (upper[c] + lower[c + 1]))
            own += upper[c] * kept
            inverse = 1 / (own + lower[c + 1])
            kept, onward[c] = own * inverse, upper[c + 1] * inverse
            y[c] = previous = (rate * r[c] + lower[c] * previous) * inverse
        for c in range(stop - 2, start - 1, -1):
            y[c] = previous = y[c] + onward[c] * previous
        return previous - previous == 0


cdef inline void rows(Linearisation system, double least, const int axes) noexcept:
    """C, such that y is the change of the potential that is smooth from cell to cell; the
    diagonal's own part, V L_b max(1 - tau f', least) / (tau C); and along so many `axes` the
    derivatives of each face's flux by y, with B' raised to L_B."""
    cdef Box box = system.cells.box
    cdef Arrays a = system.cells.raw
    cdef const double* weight_u = system.weight_u
    cdef const double* weight_w = system.weight_w
    cdef double* lower
    cdef double* upper
    cdef const Law* law
    cdef Py_ssize_t line, c, above, size = box.size
    cdef int axis
    cdef bint by_potential = system.by_potential
    cdef double tau = system.cells.tau, rate = 1 / tau
    cdef double value, outflow, coupling, k, inverse, raised, t
    for line in range(box.lines):
        for c in range(box.run[line].start, box.run[line].stop):
            if a.material[c] < 0:
                system.scales[c], system.own[c] = 1, HUGE
                continue
            law = a.laws + a.material[c]
            value, outflow, coupling = max(weight_w[c], TINY * law.w_scale), 0, 0
            for axis in range(axes):
                above = c + a.stride[axis]
                outflow += a.by_above[axis][c] + a.by_below[axis][above]
                coupling += a.conductance[axis][c] + a.conductance[axis][above]
            if outflow > value * coupling and coupling > 0:
                value = outflow / coupling
            k = max(a.k[c], TINY * law.k_scale) if by_potential else 1
            inverse = k / value
            system.scales[c] = value / k
            value = TINY * law.u_scale
            if weight_u[c] < value and not -FAR < a.s[c] < FAR:
                value *= FAR / abs(a.s[c])
            value = a.volume[c] * max(weight_u[c], value) * rate * inverse
            if a.source_slope != NULL:
                value *= max(1 - tau * a.source_slope[c], least)
            system.own[c] = value
            raised = weight_w[c] - a.dw[c]
            for axis in range(axes):
                lower, upper = system.link + axis * size, system.link + (axes + axis) * size
                above = c + a.stride[axis]
                t = a.conductance[axis][above]
                lower[above] = (a.by_below[axis][above] + t * raised) * inverse
                if a.material[above] < 0:  # multiplies y = 0, but marks the diffusive part
                    upper[above] = min(lower[above], t * k)
                t = a.conductance[axis][c]
                upper[c] = (a.by_above[axis][c] + t * raised) * inverse
                if a.material[c - a.stride[axis]] < 0:
                    lower[c] = min(upper[c], t * k)
