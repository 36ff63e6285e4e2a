"""The outflow to an aquifer, which depends on the water table."""

from libc.math cimport exp, fabs

from .flux cimport Face, Inflow
from .sides cimport Faces

cdef double STEP = 1e-6  # of a head's distance from rest, for the half cell's slope
cdef double CLOSE = 1e-7  # of the outflow: the blend that follows squares this error
cdef double DRIEST = 1e12  # in distances from the cell's centre to its face


cdef class Deep(Faces):
    """outflow = rate exp(exponent |h - level|), at the head h on the face at which half of the
    cell gives just that. A soil that is too dry gives what it can."""

    cdef public double rate, exponent, level

    cdef Inflow held(self, Face face, double h) noexcept:
        return self.flux.hold(face, self.flux.locate(face.cell, h))

    cdef Inflow at(self, Py_ssize_t m) noexcept:
        """Newton's method for the head's fall below that at rest, within its bracket."""
        cdef Face face = self.face(m)
        cdef double rest = self.cells.raw.h[face.cell] - face.climb, unit = fabs(face.climb)
        cdef double low = 0, high = DRIEST * unit, fall = 0, step, wanted, miss, inner, outer
        cdef Inflow found
        if not self.rate:
            return Inflow(0, 0, 0)
        for _ in range(100):
            found, step = self.held(face, rest - fall), STEP * (unit + fall)
            inner = max(found.value - self.held(face, rest - fall - step).value, 0.0) / step
            wanted = self.rate * exp(self.exponent * fabs(rest - fall - self.level))
            outer = -self.exponent * wanted if rest - fall < self.level else 0
            miss = wanted + found.value
            low, high = (fall, high) if miss > 0 else (low, fall)
            if fabs(miss) <= CLOSE * wanted or high - low <= 1e-13 * (fabs(rest) + high):
                break
            fall += miss / (inner + outer)
            if not low < fall < high:
                fall = min((low + high) / 2, 10 * (low + unit))
        # The half cell and the aquifer resist in series. The softer one gives the truer flow.
        cdef double share = outer / (inner + outer) if inner > 0 else 1
        return Inflow(share * found.value - (1 - share) * wanted, share * found.slope,
                      share * found.conductance)
