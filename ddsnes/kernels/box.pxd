cdef struct Run:
    Py_ssize_t start, stop


cdef class Box:
    cdef readonly int dim
    cdef readonly Py_ssize_t lines, size
    cdef readonly object runs
    cdef object kept
    cdef Py_ssize_t n[3]
    cdef Py_ssize_t stride[3]
    cdef Py_ssize_t* first
    cdef Run* run
    cdef Run* spare

    cdef void cover(self, Py_ssize_t line, Py_ssize_t start, Py_ssize_t stop) noexcept
    cdef Run faces(self, Py_ssize_t line, int axis, int upper) noexcept
    cdef void clear(self, double* array) noexcept
    cpdef void fill(self) noexcept
    cpdef void grow(self) noexcept
