from .box cimport Box


cdef class Stencil:
    cdef readonly Box box
    cdef readonly object x, b, joined
    cdef double[::1] xs, bs, joins, excess, diagonal, inverse, work
    cdef double[:, ::1] lower, upper
    cdef bint is_factored

    cdef void leave(self) noexcept


cdef inline double inflow(const double* x, const double* lower, const double* upper, Py_ssize_t c,
                          int dim, Py_ssize_t size, Py_ssize_t sy, Py_ssize_t sz) noexcept:
    cdef double total = lower[c] * x[c - 1] + upper[c + 1] * x[c + 1]
    if dim > 1:
        total += lower[size + c] * x[c - sy] + upper[size + c + sy] * x[c + sy]
    if dim > 2:
        total += lower[2 * size + c] * x[c - sz] + upper[2 * size + c + sz] * x[c + sz]
    return total
