"""A conservative linear system on a box, and the pieces of its multigrid cycle.

The linearised flux through the face below cell c is lower[a, c] x_below - upper[a, c] x_c. A
row is excess x_c plus the net outflow. In a symmetric system `lower` and `upper` are one array.
"""

import numpy as np

from .box cimport Box

# A cell whose own term outweighs its couplings by this much is left to the smoother.
cdef double DOMINANT = 3
# Such a cell holds its neighbour as a boundary does, and is twice as far on the coarse grid.
cdef double LEAK = 0.5


cdef class Stencil:
    cdef readonly Box box
    cdef readonly object x, b, joined
    cdef double[::1] xs, bs, joins, excess, diagonal, inverse, work
    cdef double[:, ::1] lower, upper
    cdef bint is_factored

    def __init__(self, counts, outside):
        self.box = Box(counts)
        self.box.runs[:] = 0
        self.x, self.b, self.diagonal, self.inverse, self.work = np.zeros((5, outside.size))
        self.joined = outside.astype(float)  # 1 where a cell takes part in the coarser level
        self.xs, self.bs, self.joins = self.x, self.b, self.joined

    def set_coefficients(self, excess, lower, upper):
        self.excess, self.lower, self.upper = excess, lower, upper

    def follow(self, Box box):
        """Work on the runs of `box`."""
        self.leave()
        self.box.runs[:] = box.runs

    cdef void leave(self) noexcept:
        """Cells that go out of play must hold zeros."""
        self.box.clear(&self.xs[0])
        self.box.clear(&self.joins[0])
        if self.is_factored:
            self.box.clear(&self.inverse[0])
            self.box.clear(&self.work[0])

    def prepare(self):
        cdef Box box = self.box
        cdef Py_ssize_t line, c
        cdef int a
        cdef double outflow
        for line in range(box.lines):
            for c in range(box.run[line].start, box.run[line].stop):
                outflow = 0
                for a in range(box.dim):
                    outflow += self.upper[a, c] + self.lower[a, c + box.stride[a]]
                if self.excess[c] >= 0:  # keeps a closed, saturated region regular
                    self.excess[c] = max(self.excess[c], 1e-14 * outflow)
                self.diagonal[c] = self.excess[c] + outflow
                self.inverse[c] = 1 / self.diagonal[c] if self.diagonal[c] != 0 else 0
                self.joins[c] = self.excess[c] < DOMINANT * outflow

    cdef inline void relax(self, Py_ssize_t line, int colour) noexcept:
        cdef Py_ssize_t c, sy = self.box.stride[1], sz = self.box.stride[2], ny = self.box.n[1]
        cdef Py_ssize_t start = self.box.run[line].start, stop = self.box.run[line].stop
        cdef double* x = &self.xs[0]
        cdef const double* b = &self.bs[0]
        cdef const double* inverse = &self.inverse[0]
        cdef const double* lower = &self.lower[0, 0]
        cdef const double* upper = &self.upper[0, 0]
        cdef Py_ssize_t size = self.xs.shape[0]
        cdef int dim = self.box.dim
        if start == stop:
            return
        start += (start - self.box.first[line] + line % ny + line // ny + colour) & 1
        for c in range(start, stop, 2):
            x[c] = inverse[c] * (b[c] + inflow(x, lower, upper, c, dim, size, sy, sz))

    def smooth(self, int colour):
        """A red-black Gauss-Seidel sweep that starts with `colour`, in one pass through memory."""
        cdef Py_ssize_t line, lag = self.box.n[1] if self.box.dim == 3 else 1
        for line in range(self.box.lines + lag):
            if line < self.box.lines:
                self.relax(line, colour)
            if line >= lag:
                self.relax(line - lag, 1 - colour)

    def factor(self):
        """After `prepare`: the pivots of the incomplete LU factors with no fill, on this rank."""
        cdef Box box = self.box
        cdef Py_ssize_t line, c
        cdef int a
        cdef double pivot
        self.is_factored = True
        for line in range(box.lines):
            for c in range(box.run[line].start, box.run[line].stop):
                pivot = self.diagonal[c]
                for a in range(box.dim - 1, -1, -1):
                    pivot -= self.lower[a, c] * self.upper[a, c] * self.inverse[c - box.stride[a]]
                pivot = max(pivot, 1e-14 * self.diagonal[c])
                self.inverse[c] = 1 / pivot if pivot > 0 else 0

    def substitute(self, bint from_zero):
        """Add to x the factors' solution for its residual. It smooths along any line of strong
        couplings, which a sweep from cell to cell does not."""
        cdef Box box = self.box
        cdef Py_ssize_t line, c, size = box.size, sy = box.stride[1], sz = box.stride[2]
        cdef double* x = &self.xs[0]
        cdef double* z = &self.work[0]
        cdef const double* inverse = &self.inverse[0]
        cdef const double* lower = &self.lower[0, 0]
        cdef const double* upper = &self.upper[0, 0]
        cdef int dim = box.dim
        cdef double total, last
        for line in range(box.lines):
            last = 0
            for c in range(box.run[line].start, box.run[line].stop):
                total = self.bs[c] + lower[size + c] * z[c - sy]
                if dim > 2:
                    total += lower[2 * size + c] * z[c - sz]
                if not from_zero:
                    total += inflow(x, lower, upper, c, dim, size, sy, sz) - self.diagonal[c] * x[c]
                z[c] = last = inverse[c] * total + (inverse[c] * lower[c]) * last
        for line in range(box.lines - 1, -1, -1):
            last = 0
            for c in range(box.run[line].stop - 1, box.run[line].start - 1, -1):
                total = upper[size + c + sy] * z[c + sy]
                if dim > 2:
                    total += upper[2 * size + c + sz] * z[c + sz]
                z[c] = last = (z[c] + inverse[c] * total) + (inverse[c] * upper[c + 1]) * last
                x[c] += last

    def clear(self):
        self.box.clear(&self.xs[0])

    def multiply(self, double[::1] packed):
        """Write S x in packed form."""
        cdef Box box = self.box
        cdef Py_ssize_t line, c, m = 0, size = self.xs.shape[0]
        cdef Py_ssize_t sy = box.stride[1], sz = box.stride[2]
        cdef int dim = box.dim
        for line in range(box.lines):
            for c in range(box.run[line].start, box.run[line].stop):
                packed[m] = self.diagonal[c] * self.xs[c] - inflow(
                    &self.xs[0], &self.lower[0, 0], &self.upper[0, 0], c, dim, size, sy, sz)
                m += 1
        for c in range(m, packed.shape[0]):
            packed[c] = 0

    def eliminate(self):
        """Solve a 1D system with x = 0 in the ghosts. The pivots are built without subtraction."""
        cdef Py_ssize_t c, start = self.box.run[0].start, stop = self.box.run[0].stop
        cdef double own, kept = 1, previous = 0
        for c in range(start, stop):
            own = self.excess[c] + self.upper[0, c] * kept
            self.inverse[c] = 1 / (own + self.lower[0, c + 1])
            kept = own * self.inverse[c]
            previous = (self.bs[c] + self.lower[0, c] * previous) * self.inverse[c]
            self.xs[c] = previous
        for c in range(stop - 2, start - 1, -1):
            self.xs[c] += self.upper[0, c + 1] * self.inverse[c] * self.xs[c + 1]


cdef inline double inflow(const double* x, const double* lower, const double* upper, Py_ssize_t c,
                          int dim, Py_ssize_t size, Py_ssize_t sy, Py_ssize_t sz) noexcept:
    cdef double total = lower[c] * x[c - 1] + upper[c + 1] * x[c + 1]
    if dim > 1:
        total += lower[size + c] * x[c - sy] + upper[size + c + sy] * x[c + sy]
    if dim > 2:
        total += lower[2 * size + c] * x[c - sz] + upper[2 * size + c + sz] * x[c + sz]
    return total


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

    def __init__(self, Stencil fine, Stencil coarse, parents, ratios):
        self.fine, self.coarse = fine, coarse
        width = max(len(parent) for parent in parents) + 2
        table, scaled = np.zeros((3, width), np.intp), np.ones((3, width))
        for a, (parent, ratio) in enumerate(zip(parents, ratios)):
            table[a, :len(parent) + 2] = np.r_[-1, parent, parent[len(parent) - 1] + 1]
            scaled[a, :len(ratio)] = ratio
        self.parents, self.ratios = table, scaled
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
            start, stop, first = fine.box.run[line].start, fine.box.run[line].stop, fine.box.first[line]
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
        cdef Py_ssize_t line, c, size = fine.xs.shape[0], sy = box.stride[1], sz = box.stride[2]
        cdef const Py_ssize_t* parents
        cdef double* b
        cdef int dim = box.dim
        self.coarse.box.clear(&self.coarse.bs[0])
        for line in range(box.lines):
            b = &self.coarse.bs[self.coarse.box.first[self.parent_line[line]]]
            parents = &self.parents[0, 1]
            for c in range(box.run[line].start, box.run[line].stop):
                if fine.joins[c] != 0:
                    b[parents[c - box.first[line]]] += (
                        fine.bs[c] - fine.diagonal[c] * fine.xs[c]
                        + inflow(&fine.xs[0], &fine.lower[0, 0], &fine.upper[0, 0], c, dim, size,
                                 sy, sz))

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
