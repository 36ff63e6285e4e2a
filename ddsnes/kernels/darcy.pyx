"""Darcy's flux between two points of a soil, and across the face between two soils.

w(h) is the integral of K. With the upper point a height d above the lower, the flux down is the
conductance times

    G = d K(h_up) + v(h_up) - v(h_low)                                   if h_low <= h_up,
    G = d K(h_up) [w(h_up + d) - w(h_low)] / [w(h_up + d) - w(h_up)]     up to h_low = h_up + d,
    G = w(h_up + d/2) - w(h_low - d/2)                                   beyond, where it flows up.

v(h) is w(h - d/2) up to saturation, and continues with slope Ks. Each branch is monotone and of
second order. G is exact under a uniform head, in hydrostatic equilibrium and in saturated soil.

With d = 0 it is the flux of any potential h that is continuous between materials, such as a
temperature.
"""

from libc.math cimport asinh, fabs, sinh

from .box cimport Box, Run
from .cells cimport Arrays, Cells
from .flux cimport Face, FaceFlux, Inflow, Point, diffuse
from .raw cimport doubles, indices
from .table cimport Curves, Value, look_up


cdef struct Flux:
    double value
    double by_head_up, by_k_up  # derivatives
    double by_head_low  # minus the derivative


cdef inline Point point(const Curves* soil, double h) noexcept:
    cdef Value found = look_up(soil, 0, h)
    return Point(h, found.value, found.slope)


cdef inline Point cell(const Arrays* a, Py_ssize_t c) noexcept:
    return Point(a.h[c], a.w[c], a.k[c])


cdef inline const Curves* soil_of(const Arrays* a, Py_ssize_t c) noexcept:
    return a.laws[a.material[c]].by_potential


cdef inline Flux centred(const Curves* soil, double h_up, double h_low, double d) noexcept:
    cdef Point up = point(soil, h_up + d / 2), low = point(soil, h_low - d / 2)
    return Flux(up.w - low.w, up.k, 0, low.k)


cdef inline Point lagged(const Curves* soil, double h, double d) noexcept:
    """v(h) and its slope."""
    cdef const double* saturated = soil.pieces + soil.width * (soil.count - 1)
    cdef double entry = saturated[0], ks = saturated[3]
    cdef Point p = point(soil, min(h, entry) - d / 2)
    return Point(h, p.w + ks * (h - entry), ks) if h >= entry else p


cdef inline Flux darcy(const Curves* soil, Point up, Point low, double d) noexcept:
    if d == 0:
        return Flux(up.w - low.w, up.k, 0, low.k)
    if up.h + d < low.h:
        return centred(soil, up.h, low.h, d)
    cdef double k_up = up.k
    if low.h <= up.h:
        up, low = lagged(soil, up.h, d), lagged(soil, low.h, d)
        return Flux(d * k_up + (up.w - low.w), up.k, d, low.k)
    cdef Point rest = point(soil, up.h + d)
    cdef double gap = rest.w - up.w, drive = rest.w - low.w
    if gap <= 1e-5 * fabs(rest.w):  # the fitting factor is 1 to five digits, then round-off
        return Flux(drive, rest.k, 0, low.k)
    cdef double factor = d * up.k / gap, ratio = drive / gap
    return Flux(factor * drive, factor * (rest.k - ratio * (rest.k - up.k)), d * ratio,
                factor * low.k)


cdef Flux interface(const Curves* soil_up, const Curves* soil_low, Point up, double h_low,
                    double t_up, double t_low, double d_up, double d_low) noexcept:
    """The flux, conductances included, at the head on the face that makes it continuous."""
    # The flux through one half cell vanishes at each end of the bracket.
    cdef double left = min(up.h + d_up, h_low - d_low), right = max(up.h + d_up, h_low - d_low)
    cdef double h = right, miss, a, b, step, last = 2 * (right - left), unit = 1e-6 * last
    cdef Flux above, below
    cdef int attempt
    for attempt in range(100):
        above = darcy(soil_up, up, point(soil_up, h), d_up)
        below = centred(soil_low, h, h_low, d_low)
        miss = t_up * above.value - t_low * below.value
        a, b = t_up * above.by_head_low, t_low * below.by_head_up
        if fabs(miss) <= 1e-9 * fabs(t_up * above.value) or right - left <= 1e-14 * fabs(h):
            break
        left, right = (h, right) if miss > 0 else (left, h)
        step = miss / (a + b)
        if fabs(step) <= 1e-15 * (fabs(h) + d_up):
            break
        if not (left <= h + step <= right and fabs(step) <= 0.7 * last):
            step = unit * sinh(0.5 * (asinh(left / unit) + asinh(right / unit))) - h
        h, last = h + step, fabs(step)
    if not a + b > 0:
        return Flux(0, 0, 0, 0)
    t_up, t_low = t_up * (b / (a + b)), t_low * (a / (a + b))
    return Flux(t_up * above.value + t_low * below.value, t_up * above.by_head_up,
                t_up * above.by_k_up, t_low * below.by_head_low)


cdef inline double by_s_up(Flux flux, const Arrays* a, Py_ssize_t c) noexcept:
    return max(flux.by_head_up * a.dh[c] + flux.by_k_up * a.dk[c], 0.0)


cdef inline void write(const Arrays* a, int axis, Py_ssize_t c, Flux flux, double t,
                       bint rises) noexcept:
    """Enter the flux down through the face below c. If the axis `rises`, c is the upper point."""
    cdef Py_ssize_t b = c - a.stride[axis]
    if rises:
        a.q[axis][c] = -t * flux.value
        a.by_below[axis][c] = t * flux.by_head_low * a.dh[b]
        a.by_above[axis][c] = t * by_s_up(flux, a, c)
    else:
        a.q[axis][c] = t * flux.value
        a.by_below[axis][c] = t * by_s_up(flux, a, b)
        a.by_above[axis][c] = t * flux.by_head_low * a.dh[c]


cdef inline void seep(const Arrays* a, int axis, Run run, const double* rise) noexcept:
    cdef Py_ssize_t c, up, low, stride = a.stride[axis]
    for c in range(run.start, run.stop):
        if a.material[c] == a.material[c - stride] >= 0:
            up, low = (c, c - stride) if rise[c] > 0 else (c - stride, c)
            write(a, axis, c, darcy(soil_of(a, c), cell(a, up), cell(a, low), fabs(rise[c])),
                  a.conductance[axis][c], rise[c] > 0)


cdef class Darcy(FaceFlux):
    """`rises[a]` is each cell's height above the one before it along axis a, or None if level.

    Each face between two materials has a row of `seams`, (axis, the cell after it), and a row of
    `halves`: the conductance from the cell after it to the face and from the cell before it, and
    the two parts of the rise.
    """

    cdef const double* rise[3]
    cdef const Py_ssize_t* seams
    cdef const double* halves
    cdef Py_ssize_t seam_count
    cdef object kept

    def __init__(self, Cells cells, rises, seams, halves):
        cells.need_flux_slopes()
        self.cells, self.kept, self.seam_count = cells, (rises, seams, halves), len(seams)
        self.seams, self.halves = indices(seams, 0), doubles(halves, 4 * len(seams))
        for axis, rise in enumerate(rises):
            self.rise[axis] = doubles(rise, cells.box.size)
        self.by_potential, self.convex = True, all([rise is None for rise in rises])

    cdef void compute(self) noexcept:
        cdef Box box = self.cells.box
        cdef Arrays a = self.cells.raw
        cdef Py_ssize_t line, m, c, b
        cdef int axis, upper
        cdef const double* half
        for line in range(box.lines):
            for axis in range(a.dim):
                for upper in range(2):
                    if self.rise[axis] == NULL:
                        diffuse(&a, axis, box.faces(line, axis, upper))
                    else:
                        seep(&a, axis, box.faces(line, axis, upper), self.rise[axis])
        for m in range(self.seam_count):
            axis, c, half = self.seams[2 * m], self.seams[2 * m + 1], self.halves + 4 * m
            b = c - a.stride[axis]
            if half[2] + half[3] >= 0:
                write(&a, axis, c, interface(soil_of(&a, c), soil_of(&a, b), cell(&a, c), a.h[b],
                                             half[0], half[1], half[2], half[3]), 1, True)
            else:
                write(&a, axis, c, interface(soil_of(&a, b), soil_of(&a, c), cell(&a, b), a.h[c],
                                             half[1], half[0], -half[3], -half[2]), 1, False)

    cdef Inflow hold(self, Face face, Point held) noexcept:
        cdef const Arrays* a = &self.cells.raw
        cdef Py_ssize_t c = face.cell
        cdef double t = face.conductance
        cdef Flux flux
        if face.climb == 0:
            return Inflow(t * (held.w - a.w[c]), t * a.dw[c], t)
        if face.climb > 0:
            flux = darcy(soil_of(a, c), held, cell(a, c), face.climb)
            return Inflow(t * flux.value, t * flux.by_head_low * a.dh[c], t)
        flux = darcy(soil_of(a, c), cell(a, c), held, -face.climb)
        return Inflow(-t * flux.value, t * by_s_up(flux, a, c), t)

    cdef Inflow drain(self, Face face) noexcept:
        cdef double gravity = face.conductance * face.climb
        cdef const Arrays* a = &self.cells.raw
        return Inflow(gravity * a.k[face.cell], -gravity * a.dk[face.cell], 0)
