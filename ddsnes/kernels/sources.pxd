from .cells cimport Cells


cdef class Source:
    cdef Cells cells
    cdef public bint overwrites

    cpdef int add(self) except -1
    cdef void report(self, double* flows) noexcept
