"""The columns of the ledger: their rates during a step, their errors, and their sums."""

import numpy as np

from libc.math cimport fabs

from .balance cimport Balance
from .box cimport Box
from .cells cimport Arrays
from .raw cimport doubles, indices
from .sides cimport Faces
from .sources cimport Source

# A flow's error is relative to what has flowed in the last ten steps or so. All that has ever
# flowed would let the errors of a long run add up.
cdef double MEMORY = 0.9

# What is reported to a column: its rate at the step's end, which the time method blends with the
# last step's; its mean rate; or a present amount.
cpdef enum:
    AT_END, MEAN, LEVEL


cdef class Flows:
    """The first `sides` columns are inflows, and the next is the source.

    The rows of `table` are the sums, what has flowed lately, the last step's mean rates, and
    their divided differences. `reported` is in the grid's unit of volume, and the table is not.
    """

    cdef readonly object table, reported
    cdef object kept
    cdef int count, sides
    cdef double unit
    cdef const Py_ssize_t* kinds
    cdef double* now
    cdef double* sums
    cdef double* gross
    cdef double* rates
    cdef double* bends

    def __init__(self, kinds, int sides, double unit):
        self.kept, self.count, self.sides, self.unit = kinds, len(kinds), sides, unit
        self.table, self.reported = np.zeros((4, self.count)), np.zeros(self.count)
        self.kinds, self.now = indices(kinds, 0), doubles(self.reported, 0)
        self.sums = doubles(self.table, 0)
        self.gross, self.rates = self.sums + self.count, self.sums + 2 * self.count
        self.bends = self.sums + 3 * self.count

    def collect(self, Balance balance):
        """Let the rank's sides and sources report at the present iterate."""
        cdef Box box = balance.cells.box
        cdef Arrays a = balance.cells.raw
        cdef Py_ssize_t line, c
        cdef Faces faces
        cdef Source source
        cdef double made = 0
        for c in range(self.count):
            self.now[c] = 0
        for faces in balance.sides:
            faces.report(self.now)
        for source in balance.sources:
            source.report(self.now)
        for line in range(box.lines if balance.sources else 0):
            for c in range(box.first[line], box.first[line] + box.n[0]):
                if a.material[c] >= 0:
                    made += a.volume[c] * a.source[c]
        self.now[self.sides] = made

    cdef inline double mean(self, int j, double blend) noexcept:
        if self.kinds[j] == AT_END:
            return (1 - blend) * self.unit * self.now[j] + blend * self.rates[j]
        return self.unit * self.now[j]

    def misses(self, double length, double before, double blend, double least):
        """The largest distance of a sum from the line and from the parabola in time, relative to
        what has flowed there lately, or to `least`."""
        cdef double rate, miss, scale, off_line = 0, off_parabola = 0
        cdef int j
        for j in range(self.count):
            if self.kinds[j] != LEVEL:
                rate = self.mean(j, blend)
                miss = length * (rate - self.rates[j])
                scale = max(self.gross[j] + length * fabs(rate), least)
                off_line = max(off_line, fabs(miss) / scale)
                miss -= length * (length + before) * self.bends[j]
                off_parabola = max(off_parabola, fabs(miss) / scale)
        return off_line, off_parabola

    def accept(self, Balance balance, double length, double before, double blend):
        """Book the step. Returns all that has been gained, the largest inflow through a side, and
        a list of the sums and then the sides' rates."""
        cdef Faces faces
        cdef double rate, gained = 0, largest = 0
        cdef int j
        for faces in balance.sides:
            faces.accept()
        for j in range(self.count):
            rate = self.mean(j, blend)
            if self.kinds[j] == LEVEL:
                self.sums[j] = rate
                continue
            self.sums[j] += length * rate
            self.gross[j] = MEMORY * self.gross[j] + length * fabs(rate)
            self.bends[j] = (rate - self.rates[j]) / (length + before) if before else 0
            self.rates[j] = rate
            if j <= self.sides:
                gained += self.sums[j]
            if j < self.sides:
                largest = max(largest, fabs(self.sums[j]))
        row = [self.sums[j] for j in range(self.count)]
        for j in range(self.sides):
            row.append(self.rates[j])
        return gained, largest, row
