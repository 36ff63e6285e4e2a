"""What the time method remembers of each cell, and its passes over them.

`rate` is the last step's mean du/dt, `bend` the second divided difference of u, and `drift` the
last step's mean ds/dt. Each is None where the method does without it.
"""

import numpy as np

from libc.math cimport fabs
from libc.string cimport memcpy

from .box cimport Box
from .cells cimport Arrays, Cells, Law
from .raw cimport doubles
from .table cimport Value, look_up


cdef class History:
    cdef Cells cells
    cdef readonly object s, u, rate, bend, drift
    cdef double* s_now
    cdef double* u_now
    cdef double* rates
    cdef double* bends
    cdef double* drifts

    def __init__(self, Cells cells, int order, bint adapts):
        def array(wanted):
            return np.zeros(cells.box.size) if wanted else None

        self.cells, self.s, self.u = cells, array(True), array(True) if order > 1 else cells.u_old
        self.rate, self.drift = array(adapts or order > 1), array(adapts)
        self.bend = array(adapts and order > 1)
        self.s_now, self.u_now = doubles(self.s, 0), doubles(self.u, 0)
        self.rates, self.bends = doubles(self.rate, 0), doubles(self.bend, 0)
        self.drifts = doubles(self.drift, 0)

    def room(self, double lead):
        """If u + lead rate falls below the least u anywhere: by what mass in all, and the largest
        share of the lead with which it does not."""
        cdef Box box = self.cells.box
        cdef Arrays a = self.cells.raw
        cdef Py_ssize_t line, c
        cdef double fall, left, short = 0, share = 1
        for line in range(box.lines):
            for c in range(box.first[line], box.first[line] + box.n[0]):
                if a.material[c] >= 0:
                    fall = -lead * self.rates[c]
                    left = max(self.u_now[c] - a.laws[a.material[c]].u_min, 0.0)
                    if fall > left:
                        short += a.volume[c] * (fall - left)
                        share = min(share, left / fall)
        return short, share

    def pose(self, double lead, double ahead, bint bounded):
        """u_old = u + lead rate, raised to its least value if `bounded`; and the first guess
        s + ahead drift."""
        cdef Box box = self.cells.box
        cdef Arrays a = self.cells.raw
        cdef const Law* law
        cdef Py_ssize_t line, c
        cdef double s, lowest
        memcpy(a.s, self.s_now, box.size * sizeof(double))
        if a.u_old != self.u_now:
            memcpy(a.u_old, self.u_now, box.size * sizeof(double))
        for line in range(box.lines if lead or ahead else 0):
            for c in range(box.first[line], box.first[line] + box.n[0]):
                if a.material[c] < 0:
                    continue
                law = a.laws + a.material[c]
                if lead:
                    a.u_old[c] += lead * self.rates[c]
                    if bounded:
                        a.u_old[c] = max(a.u_old[c], min(law.u_min, self.u_now[c]))
                if ahead:
                    s = a.s[c]
                    lowest = s - 0.5 * (s - law.s_min) if s > law.s_min else s
                    a.s[c] = max(s + ahead * self.drifts[c], lowest)

    def surprise(self):
        """With R evaluated at the step's start: the 1-norm of du/dt less the last step's rate."""
        cdef Box box = self.cells.box
        cdef Arrays a = self.cells.raw
        cdef Py_ssize_t line, c
        cdef double total = 0, tau = self.cells.tau
        for line in range(box.lines):
            for c in range(box.first[line], box.first[line] + box.n[0]):
                total += fabs(a.r[c] + tau * a.volume[c] * self.rates[c])
        return total / tau

    def shift(self, double share):
        """s <- s - share |s - s_now|. Returns the mass that this adds, and its next derivative by
        -share. Of the state, only u and its slope follow."""
        cdef Box box = self.cells.box
        cdef Arrays a = self.cells.raw
        cdef const Law* law
        cdef Py_ssize_t line, c
        cdef double added = 0, slope = 0
        cdef Value found
        for line in range(box.lines):
            for c in range(box.first[line], box.first[line] + box.n[0]):
                if a.du[c] == 0 or a.s[c] == self.s_now[c]:
                    continue
                law = a.laws + a.material[c]
                if a.s[c] <= law.s_min:
                    continue
                if share:
                    a.s[c] = max(a.s[c] - share * fabs(a.s[c] - self.s_now[c]),
                                 0.5 * (a.s[c] + law.s_min))
                    found = look_up(law.by_s, 0, a.s[c])
                    added += a.volume[c] * (found.value - a.u[c])
                    a.u[c], a.du[c] = found.value, found.slope
                slope += a.volume[c] * a.du[c] * fabs(a.s[c] - self.s_now[c])
        return added, slope

    def falls_short(self):
        """Whether u is below its least value in any cell."""
        cdef Box box = self.cells.box
        cdef Arrays a = self.cells.raw
        cdef Py_ssize_t line, c
        for line in range(box.lines):
            for c in range(box.first[line], box.first[line] + box.n[0]):
                if a.material[c] >= 0 and a.u[c] < a.laws[a.material[c]].u_min:
                    return True
        return False

    def account(self, double length, double before):
        """For a step of that length after one of length `before`, the sums of V times: u; |u|;
        and the distance of u from its last value, from the line and from the parabola in time."""
        cdef Box box = self.cells.box
        cdef Arrays a = self.cells.raw
        cdef Py_ssize_t line, c
        cdef double mass = 0, lost = 0, size = 0, change = 0, off_line = 0, off_parabola = 0
        cdef double term, total, miss, curve = length * (length + before)
        for line in range(box.lines):
            for c in range(box.first[line], box.first[line] + box.n[0]):
                if a.u[c] != 0:  # Kahan's sum: the mass error is a small difference of such sums
                    term = a.volume[c] * a.u[c] - lost
                    total = mass + term
                    lost, mass = (total - mass) - term, total
                    size += a.volume[c] * fabs(a.u[c])
                if self.rates != NULL:
                    miss = a.u[c] - self.u_now[c]
                    change += a.volume[c] * fabs(miss)
                    miss -= length * self.rates[c]
                    off_line += a.volume[c] * fabs(miss)
                    if self.bends != NULL:
                        off_parabola += a.volume[c] * fabs(miss - curve * self.bends[c])
        return mass, size, change, off_line, off_parabola

    def accept(self, double length, double before):
        """Make the iterate the present state. With no step `before`, there is no bend."""
        cdef Box box = self.cells.box
        cdef Arrays a = self.cells.raw
        cdef Py_ssize_t line, c
        cdef double rate, pace = 1 / length, turn = 1 / (length + before) if before else 0
        for line in range(box.lines if self.rates != NULL else 0):
            for c in range(box.first[line], box.first[line] + box.n[0]):
                rate = (a.u[c] - self.u_now[c]) * pace
                if self.bends != NULL:
                    self.bends[c] = (rate - self.rates[c]) * turn
                if self.drifts != NULL:
                    self.drifts[c] = (a.s[c] - self.s_now[c]) * pace
                self.rates[c] = rate
        self.keep()

    cpdef keep(self):
        memcpy(self.s_now, self.cells.raw.s, self.cells.box.size * sizeof(double))
        memcpy(self.u_now, self.cells.raw.u, self.cells.box.size * sizeof(double))
