"""How drought and a lack of air cut the uptake by roots. The two factors multiply."""

from libc.math cimport pow

from .raw cimport doubles


cdef class Stress:
    """The share a of the demand that is met, and its slope by the head. This one is always 1."""

    cdef Value dry(self, double h, double demand) noexcept:
        return Value(1, 0)

    cdef Value wet(self, double h, int material) noexcept:
        return Value(1, 0)


cdef class Feddes(Stress):
    """0 above `airless`, 1 from each material's `optimum` down to an onset, and 0 from `wilting`.

    The onset goes from `low_onset` at the `low` demand to `high_onset` at the `high` one.
    """

    cdef double airless, high_onset, low_onset, wilting, high, low
    cdef const double* optimum
    cdef object kept

    def __init__(self, airless, optimum, high_onset, low_onset, wilting, high, low):
        self.kept, self.optimum = optimum, doubles(optimum, 0)
        self.airless, self.high_onset, self.low_onset = airless, high_onset, low_onset
        self.wilting, self.high, self.low = wilting, high, low

    cdef Value dry(self, double h, double demand) noexcept:
        cdef double onset = self.high_onset, slope
        if demand <= self.low:
            onset = self.low_onset
        elif demand < self.high:
            onset += (self.low_onset - onset) * (self.high - demand) / (self.high - self.low)
        if h >= onset or h <= self.wilting:
            return Value(h >= onset, 0)
        slope = 1 / (onset - self.wilting)
        return Value(slope * (h - self.wilting), slope)

    cdef Value wet(self, double h, int material) noexcept:
        cdef double optimum = self.optimum[material], slope
        if h <= optimum or optimum == self.airless == 0:
            return Value(1, 0)
        if h >= self.airless:
            return Value(0, 0)
        slope = 1 / (optimum - self.airless)
        return Value(slope * (h - self.airless), slope)


cdef class SShaped(Stress):
    """a = 1 / (1 + (h / h50)^exponent)."""

    cdef double h50, exponent

    def __init__(self, h50, exponent):
        self.h50, self.exponent = h50, exponent

    cdef Value dry(self, double h, double demand) noexcept:
        if h >= 0:
            return Value(1, 0)
        cdef double share = 1 / (1 + pow(h / self.h50, self.exponent))
        return Value(share, -self.exponent * share * (1 - share) / h)
