from .cells cimport Cells


cdef class Linearisation:
    cdef Cells cells
    cdef bint by_potential
    cdef readonly object scale, excess, lower, upper
    cdef object raised, links, sides
    cdef double* scales
    cdef double* own
    cdef double* weights
    cdef double* link
    cdef double* weight_u  # L_b
    cdef double* weight_w  # L_B

    cdef void weigh(self, double shift) noexcept


cdef inline double weight(double slope, double shift, double unit) noexcept:
    """L = min(max(slope + M tau, 2 M tau), 1 + epsilon), with the paper's epsilon."""
    return min(max(slope + shift * unit, 2 * shift * unit), (1 + 1e-6) * unit)
