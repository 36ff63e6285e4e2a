from .box cimport Run
from .cells cimport Arrays, Cells


cdef struct Point:
    double h, w, k  # the potential, w, and the mobility


cdef struct Inflow:
    double value  # per unit area
    double slope  # minus its derivative by the cell's s
    double conductance  # of its diffusive part


cdef struct Face:
    Py_ssize_t cell
    double conductance  # the diffusion coefficient over the distance from the cell's centre
    double climb  # the face's height above that centre, or the speed inward at which k is carried


cdef class FaceFlux:
    cdef Cells cells
    cdef readonly bint by_potential, convex

    cdef void compute(self) noexcept
    cdef Point locate(self, Py_ssize_t cell, double potential) noexcept
    cdef Inflow hold(self, Face face, Point point) noexcept
    cdef Inflow drain(self, Face face) noexcept


cdef inline void diffuse(const Arrays* a, int axis, Run run) noexcept:
    """q = T (w_below - w_above) on a run of faces."""
    cdef Py_ssize_t c, stride = a.stride[axis]
    cdef const double* t = a.conductance[axis]
    cdef const double* w = a.w
    cdef const double* dw = a.dw
    cdef double* q = a.q[axis]
    cdef double* by_below = a.by_below[axis]
    cdef double* by_above = a.by_above[axis]
    for c in range(run.start, run.stop):
        q[c] = t[c] * (w[c - stride] - w[c])
    if by_below != NULL:
        for c in range(run.start, run.stop):
            by_below[c], by_above[c] = t[c] * dw[c - stride], t[c] * dw[c]
