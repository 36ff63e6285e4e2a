"""The transfers between two levels of the multigrid, and the coarser level's system."""

import numpy as np

from .box cimport Box
from .stencil cimport Stencil, product

# A cell that is left out holds its neighbour as a side does, twice as far on the coarse grid.
cdef double LEAK = 0.5


cdef class Aggregation:
    """Sums blocks of fine cells into coarse cells.

    `parents[a][i]` is the coarse index of fine index i. `ratios[a][I]` is the distance across
    coarse face I on the fine grid, over that on the coarse grid: it scales the diffusive part
    of the summed couplings, so that they are those of the coarse grid's own discretisation.
    """

    cdef Stencil fine, coarse
    cdef Py_ssize_t[:, ::1] parents
    cdef double[:, ::1] ratios
    cdef Py_ssize_t[::1] parent_line
    cdef double[::1] line  # room for one

    def __init__(self, Stencil fine, Stencil coarse, parents, ratios):
        self.fine, self.coarse = fine, coarse
        width = max(len(parent) for parent in parents) + 2
        table, scaled = np.zeros((3, width), np.intp), np.ones((3, width))
        for a, (parent, ratio) in enumerate(zip(parents, ratios)):
            table[a, :len(parent) + 2] = np.r_[-1, parent, parent[len(parent) - 1] + 1]
            scaled[a, :len(ratio)] = ratio
        self.parents, self.ratios = table, scaled
        self.line = np.zeros(fine.box.n[0])
        k, j = np.divmod(np.arange(fine.box.lines), fine.box.n[1])
        self.parent_line = table[1, j + 1] + coarse.box.n[1] * table[2, k + 1]

    cdef void span(self) noexcept:
        """Put the parents of the joined cells in play, with empty rows."""
        cdef Stencil fine = self.fine, coarse = self.coarse
        cdef Box box = coarse.box
        cdef Py_ssize_t line, c, start, stop, first
        cdef int a
        coarse.leave()
        box.runs[:] = 0
        for line in range(fine.box.lines):
            start, stop = fine.box.run[line].start, fine.box.run[line].stop
            first = fine.box.first[line]
            while start < stop and fine.joins[start] == 0:
                start += 1
            while start < stop and fine.joins[stop - 1] == 0:
                stop -= 1
            if start < stop:
                box.cover(self.parent_line[line], self.parents[0, start - first + 1],
                          self.parents[0, stop - first] + 1)
        box.clear(&coarse.excess[0])
        for line in range(box.lines):
            for a in range(box.dim):
                for c in range(box.run[line].start, box.run[line].stop):
                    coarse.lower[a, c] = coarse.upper[a, c] = 0
                    coarse.lower[a, c + box.stride[a]] = coarse.upper[a, c + box.stride[a]] = 0

    def coarsen(self, bint symmetric):
        """Build the coarse system. What flows to a cell that is left out counts as lost."""
        cdef Stencil fine = self.fine, coarse = self.coarse
        cdef Py_ssize_t line, c, parent, stride, place, first
        cdef Py_ssize_t index[3]
        cdef int a
        cdef double lost
        self.span()
        for line in range(fine.box.lines):
            index[1], index[2] = line % fine.box.n[1], line // fine.box.n[1]
            first = coarse.box.first[self.parent_line[line]]
            for c in range(fine.box.run[line].start, fine.box.run[line].stop):
                if fine.joins[c] == 0:
                    continue
                index[0] = c - fine.box.first[line]
                parent = first + self.parents[0, index[0] + 1]
                lost = 0
                for a in range(fine.box.dim):
                    stride, place = fine.box.stride[a], self.parents[a, index[a] + 1]
                    if fine.joins[c - stride] == 0:
                        lost += fine.upper[a, c]
                    elif self.parents[a, index[a]] != place:
                        self.add(a, c, parent, self.ratios[a, place], symmetric)
                    if fine.joins[c + stride] == 0:
                        lost += fine.lower[a, c + stride]
                    elif index[a] == fine.box.n[a] - 1:
                        self.add(a, c + stride, parent + coarse.box.stride[a],
                                 self.ratios[a, place + 1], symmetric)
                coarse.excess[parent] += fine.excess[c] + LEAK * lost

    cdef inline void add(self, int a, Py_ssize_t face, Py_ssize_t parent, double ratio,
                         bint symmetric) noexcept:
        cdef double lower = self.fine.lower[a, face], upper = self.fine.upper[a, face]
        cdef double cut = (1 - ratio) * min(lower, upper)
        self.coarse.lower[a, parent] += lower - cut
        if not symmetric:
            self.coarse.upper[a, parent] += upper - cut

    def restrict(self):
        """The coarse right-hand side is the sum of the joined cells' residuals."""
        cdef Stencil fine = self.fine
        cdef Box box = fine.box
        cdef Py_ssize_t line, c, first, start, stop
        cdef const Py_ssize_t* parents = &self.parents[0, 1]
        cdef const double* joins = &fine.joins[0]
        cdef double* made = &self.line[0]
        cdef double* b
        self.coarse.box.clear(&self.coarse.bs[0])
        for line in range(box.lines):
            first, start, stop = box.first[line], box.run[line].start, box.run[line].stop
            b = &self.coarse.bs[self.coarse.box.first[self.parent_line[line]]]
            product(fine, start, stop, made)
            for c in range(start, stop):
                if joins[c] != 0:
                    b[parents[c - first]] += fine.bs[c] - made[c - start]

    def correct(self):
        """Add the coarse solution to the joined cells."""
        cdef Stencil fine = self.fine
        cdef Py_ssize_t line, c, first
        cdef const double* x
        for line in range(fine.box.lines):
            x = &self.coarse.xs[self.coarse.box.first[self.parent_line[line]]]
            first = fine.box.first[line]
            for c in range(fine.box.run[line].start, fine.box.run[line].stop):
                if fine.joins[c] != 0:
                    fine.xs[c] += x[self.parents[0, c - first + 1]]
