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


cdef inline void product(Stencil stencil, Py_ssize_t start, Py_ssize_t stop, double* out) noexcept:
    """S x along a run, in loops that are plain enough for the compiler to vectorise."""
    cdef const double* x = &stencil.xs[start]
    cdef const double* diagonal = &stencil.diagonal[start]
    cdef const double* lower = &stencil.lower[0, start]
    cdef const double* upper = &stencil.upper[0, start]
    cdef Py_ssize_t c, stride
    cdef int axis
    for c in range(stop - start):
        out[c] = diagonal[c] * x[c] - (lower[c] * x[c - 1] + upper[c + 1] * x[c + 1])
    for axis in range(1, stencil.box.dim):
        stride = stencil.box.stride[axis]
        lower, upper = &stencil.lower[axis, start], &stencil.upper[axis, start]
        for c in range(stop - start):
            out[c] -= lower[c] * x[c - stride] + upper[c + stride] * x[c + stride]
