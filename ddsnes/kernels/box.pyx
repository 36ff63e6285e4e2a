"""The cells of one rank, and those among them that are in play.

Arrays are flat, with one layer of ghost cells. Each grid line along x has one run
[start, stop) of flat indices, and kernels visit only the runs. A face has the index of the cell
above it.
"""

import numpy as np

from .raw cimport doubles, indices


cdef class Box:
    def __init__(self, counts):
        self.dim = len(counts)
        nx, ny, nz = (*counts, 1, 1)[:3]
        self.n = [nx, ny, nz]
        self.stride = [1, (nx + 2) * (self.dim > 1), (nx + 2) * (ny + 2) * (self.dim > 2)]
        self.lines = ny * nz
        k, j = np.divmod(np.arange(self.lines, dtype=np.intp), ny)
        self.size = np.prod(np.add(counts, 2))
        first = 1 + (j + 1) * self.stride[1] + (k + 1) * self.stride[2]
        self.runs, spare = np.zeros((2, self.lines, 2), np.intp)
        self.kept, self.first = (first, spare), indices(first, self.lines)
        self.run, self.spare = <Run*>indices(self.runs, 0), <Run*>indices(spare, 0)
        self.fill()

    cdef void cover(self, Py_ssize_t line, Py_ssize_t start, Py_ssize_t stop) noexcept:
        """Extend a line's run over its cells start <= i < stop."""
        start = self.first[line] + max(start, 0)
        stop = self.first[line] + min(stop, self.n[0])
        if self.run[line].start < self.run[line].stop:
            start, stop = min(start, self.run[line].start), max(stop, self.run[line].stop)
        self.run[line].start, self.run[line].stop = start, stop

    cdef Run faces(self, Py_ssize_t line, int axis, int upper) noexcept:
        """The faces below a run along an axis or, if `upper`, those that close the box above."""
        cdef Py_ssize_t start = self.run[line].start, stop = self.run[line].stop
        if not upper or start == stop:
            return Run(start, stop)
        if axis == 0:
            return Run(stop, stop + (stop == self.first[line] + self.n[0]))
        if (line % self.n[1] if axis == 1 else line // self.n[1]) == self.n[axis] - 1:
            return Run(start + self.stride[axis], stop + self.stride[axis])
        return Run(start, start)

    cpdef void fill(self) noexcept:
        """Put every cell in play."""
        cdef Py_ssize_t line
        for line in range(self.lines):
            self.run[line].start = self.first[line]
            self.run[line].stop = self.first[line] + self.n[0]

    cpdef void grow(self) noexcept:
        """Add the neighbours of the cells in play."""
        cdef Py_ssize_t line, start, stop, j, ny = self.n[1]
        for line in range(self.lines):
            self.spare[line].start = self.run[line].start - self.first[line]
            self.spare[line].stop = self.run[line].stop - self.first[line]
        for line in range(self.lines):
            start, stop, j = self.spare[line].start, self.spare[line].stop, line % ny
            if start == stop:
                continue
            self.cover(line, start - 1, stop + 1)
            if j > 0:
                self.cover(line - 1, start, stop)
            if j < ny - 1:
                self.cover(line + 1, start, stop)
            if line >= ny:
                self.cover(line - ny, start, stop)
            if line + ny < self.lines:
                self.cover(line + ny, start, stop)

    def enlist(self, places):
        """Add cells by their place among the rank's own, x running fastest."""
        cdef Py_ssize_t m, i
        cdef const Py_ssize_t* cells = indices(places, 0)
        for m in range(len(places)):
            i = cells[m] % self.n[0]
            self.cover(cells[m] // self.n[0], i, i + 1)

    def count(self):
        cdef Py_ssize_t line, total = 0
        for line in range(self.lines):
            total += self.run[line].stop - self.run[line].start
        return total

    cdef void clear(self, double* array) noexcept:
        cdef Py_ssize_t line, c
        for line in range(self.lines):
            for c in range(self.run[line].start, self.run[line].stop):
                array[c] = 0

    def pack(self, ghosted, packed, double factor=1):
        """Copy the runs end to end, and pad with zeros."""
        cdef Py_ssize_t line, c, m = 0
        cdef const double* source = doubles(ghosted, self.size)
        cdef double* target = doubles(packed, self.count())
        for line in range(self.lines):
            for c in range(self.run[line].start, self.run[line].stop):
                target[m] = factor * source[c]
                m += 1
        for c in range(m, len(packed)):
            target[c] = 0

    def unpack(self, packed, ghosted):
        cdef Py_ssize_t line, c, m = 0
        cdef const double* source = doubles(packed, self.count())
        cdef double* target = doubles(ghosted, self.size)
        for line in range(self.lines):
            for c in range(self.run[line].start, self.run[line].stop):
                target[c] = source[m]
                m += 1
