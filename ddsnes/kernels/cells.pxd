from .box cimport Box, Run
from .table cimport Curves


cdef struct Law:
    const Curves* by_s
    const Curves* by_potential  # NULL where w itself is the potential
    int columns
    bint w_by_potential, hard_floor
    double u_scale, w_scale, k_scale, s_min, u_min


# A kernel copies this, so that the compiler need not load the addresses again after each store.
cdef struct Arrays:
    double* s
    double* r
    double* u_old
    double* u
    double* du
    double* w
    double* dw
    double* k
    double* dk
    double* h
    double* dh
    double* source
    double* source_slope
    const double* volume
    const short* material
    const Law* laws
    double* conductance[3]
    double* q[3]
    double* by_below[3]
    double* by_above[3]
    Py_ssize_t stride[3]
    int dim


cdef class Cells:
    cdef readonly Box box
    cdef readonly object s, r, u_old, state, material, volume, conductance, q, dq
    cdef readonly object source, source_slope
    cdef public double tau
    cdef public bint hard_floors
    cdef Arrays raw
    cdef Law* laws
    cdef object kept

    cdef void fill_runs(self, const Run* runs, Py_ssize_t count) noexcept
