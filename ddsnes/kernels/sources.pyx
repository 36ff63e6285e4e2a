"""Terms of the source f."""

from .cells cimport Arrays
from .raw cimport doubles, indices


cdef class Source:
    """`add` adds f and df/du to the cells' arrays; one that `overwrites` sets them in all cells."""

    def __init__(self, Cells cells):
        cells.need_source()
        self.cells = cells

    cpdef int add(self) except -1:
        return 0

    cdef void report(self, double* flows) noexcept:
        """Add to columns of the ledger that are this term's own."""


cdef class Fixed(Source):
    """f is given in each cell."""

    cdef const double* rate
    cdef object kept

    def __init__(self, Cells cells, rate):
        super().__init__(cells)
        self.kept, self.rate = rate, doubles(rate, cells.box.size)

    cpdef int add(self) except -1:
        cdef double* source = self.cells.raw.source
        cdef Py_ssize_t c
        for c in range(self.cells.box.size):
            source[c] += self.rate[c]
        return 0


cdef class Fading(Source):
    """f = -rate (u - dry) / span in some cells, with the last factor kept within [0, 1]."""

    cdef Py_ssize_t count
    cdef const Py_ssize_t* chosen
    cdef const double* rate
    cdef const double* dry
    cdef const double* span
    cdef object kept

    def __init__(self, Cells cells, chosen, rate, dry, span):
        super().__init__(cells)
        self.count, self.kept = len(chosen), (chosen, rate, dry, span)
        self.chosen, self.rate = indices(chosen, 0), doubles(rate, self.count)
        self.dry, self.span = doubles(dry, self.count), doubles(span, self.count)

    cpdef int add(self) except -1:
        cdef Arrays a = self.cells.raw
        cdef Py_ssize_t m, c
        cdef double full, left
        for m in range(self.count):
            c, full = self.chosen[m], self.rate[m]
            left = a.u[c] - self.dry[m]
            if left >= self.span[m]:
                a.source[c] -= full
            elif left > 0:
                a.source[c] -= full * left / self.span[m]
                a.source_slope[c] -= full / self.span[m]
        return 0
