from .cells cimport Cells
from .flux cimport Face, FaceFlux, Inflow


cdef class Faces:
    cdef Cells cells
    cdef FaceFlux flux
    cdef Py_ssize_t count
    cdef int axis, end, column
    cdef const Py_ssize_t* behind
    cdef const double* area
    cdef const double* geometry
    cdef double* inflow
    cdef object kept
    cdef readonly object rows
    cdef public object extra

    cdef Face face(self, Py_ssize_t m) noexcept
    cdef Inflow at(self, Py_ssize_t m) noexcept
    cdef void clear(self) noexcept
    cdef double impose(self) except? -1
    cdef void report(self, double* flows) noexcept
    cdef void accept(self) noexcept


cdef int assign(double* target, Py_ssize_t count, object value) except -1
