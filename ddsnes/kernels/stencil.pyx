"""A conservative linear system on a box, and its smoothers.

The linearised flux through the face below cell c is lower[a, c] x_below - upper[a, c] x_c. A
row is excess x_c plus the net outflow. In a symmetric system `lower` and `upper` are one array.
"""

import numpy as np

from .box cimport Box

# A cell whose own term outweighs its couplings by this much is left to the smoother.
cdef double DOMINANT = 3


cdef class Stencil:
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

    def smooth(self, int colour):
        """A red-black Gauss-Seidel sweep that starts with `colour`, in one pass through memory."""
        cdef Py_ssize_t line, lag = self.box.n[1] if self.box.dim == 3 else 1
        for line in range(self.box.lines + lag):
            if line < self.box.lines:
                relax(self, line, colour)
            if line >= lag:
                relax(self, line - lag, 1 - colour)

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
        cdef Py_ssize_t line, c, m = 0
        for line in range(box.lines):
            product(self, box.run[line].start, box.run[line].stop, &packed[0] + m)
            m += box.run[line].stop - box.run[line].start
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


cdef inline void relax(Stencil stencil, Py_ssize_t line, int colour) noexcept:
    cdef Py_ssize_t c, sy = stencil.box.stride[1], sz = stencil.box.stride[2], ny = stencil.box.n[1]
    cdef Py_ssize_t start = stencil.box.run[line].start, stop = stencil.box.run[line].stop
    cdef double* x = &stencil.xs[0]
    cdef const double* b = &stencil.bs[0]
    cdef const double* inverse = &stencil.inverse[0]
    cdef const double* lower = &stencil.lower[0, 0]
    cdef const double* upper = &stencil.upper[0, 0]
    cdef Py_ssize_t size = stencil.xs.shape[0]
    cdef int dim = stencil.box.dim
    if start == stop:
        return
    start += (start - stencil.box.first[line] + line % ny + line // ny + colour) & 1
    for c in range(start, stop, 2):
        x[c] = inverse[c] * (b[c] + inflow(x, lower, upper, c, dim, size, sy, sz))
