cdef class Table:
    cdef const double[::1] knots
    cdef const double[:, ::1] pieces
    cdef int columns
    cdef Py_ssize_t last

    cdef Py_ssize_t find(self, double key) noexcept
    cdef (double, double) at(self, double key, int column) noexcept
    cdef double root(self, double value, int column, bint largest) noexcept
    cdef bint flat(self, double key, int column) noexcept
