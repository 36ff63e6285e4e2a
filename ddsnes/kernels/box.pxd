cdef class Box:
    cdef readonly int dim
    cdef readonly Py_ssize_t lines
    cdef readonly object runs
    cdef Py_ssize_t n[3]
    cdef Py_ssize_t stride[3]
    cdef Py_ssize_t[::1] first
    cdef Py_ssize_t[:, ::1] run
    cdef Py_ssize_t[:, ::1] spare

    cdef void cover(self, Py_ssize_t line, Py_ssize_t start, Py_ssize_t stop) noexcept
    cdef (Py_ssize_t, Py_ssize_t) faces(self, Py_ssize_t line, int axis, int upper) noexcept
    cpdef void clear(self, double[::1] array)
