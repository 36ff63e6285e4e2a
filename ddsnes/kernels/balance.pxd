from .box cimport Run
from .cells cimport Cells
from .flux cimport FaceFlux


cdef class Size:
    cdef readonly double norm, beyond_noise, net, mass_error, turnover, defect


cdef class Balance:
    cdef Cells cells
    cdef FaceFlux flux
    cdef list sides, sources
    cdef object advect, kept
    cdef const Run* ghosts
    cdef Py_ssize_t ghost_count

    cpdef fill(self, bint everywhere)
