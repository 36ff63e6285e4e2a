from .table cimport Value


cdef class Stress:
    cdef Value dry(self, double h, double demand) noexcept
    cdef Value wet(self, double h, int material) noexcept
