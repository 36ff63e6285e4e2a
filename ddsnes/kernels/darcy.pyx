"""Darcy's flux between two points of a soil, and across the face between two soils.

w(h) is the integral of K. With the upper point a height d above the lower, the flux down is the
conductance times

    G = d K(h_up) + v(h_up) - v(h_low)                                   if h_low <= h_up,
    G = d K(h_up) [w(h_up + d) - w(h_low)] / [w(h_up + d) - w(h_up)]     up to h_low = h_up + d,
    G = w(h_up + d/2) - w(h_low - d/2)                                   beyond, where it flows up.

v(h) is w(h - d/2) up to saturation, and continues with slope Ks. Each branch is monotone and of
second order. G is exact under a uniform head, in hydrostatic equilibrium and in saturated soil.
"""

from libc.math cimport asinh, fabs, sinh

from .box cimport Box
from .rows cimport DH, DK, H, K, W
from .table cimport Table


cdef struct Point:
    double h, w, k


cdef struct Flux:
    double value
    double by_head_up, by_k_up  # derivatives
    double by_head_low  # minus the derivative


cdef inline Point point(Table soil, double h) noexcept:
    cdef Point p
    p.h = h
    p.w, p.k = soil.at(h, 0)
    return p


cdef inline Point cell(const double[:, ::1] state, Py_ssize_t c) noexcept:
    return Point(state[H, c], state[W, c], state[K, c])


cdef inline Flux centred(Table soil, double h_up, double h_low, double d) noexcept:
    cdef Point up = point(soil, h_up + d / 2), low = point(soil, h_low - d / 2)
    return Flux(up.w - low.w, up.k, 0, low.k)


cdef inline Point lagged(Table soil, double h, double d) noexcept:
    """v(h) and its slope."""
    cdef Py_ssize_t last = soil.pieces.shape[0] - 1
    cdef double entry = soil.knots[last], ks = soil.pieces[last, 3]
    cdef Point p = point(soil, min(h, entry) - d / 2)
    return Point(h, p.w + ks * (h - entry), ks) if h >= entry else p


cdef inline Flux darcy(Table soil, Point up, Point low, double d) noexcept:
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
    if gap <= 1e-5 * rest.w:  # the fitting factor is 1 to five digits, and round-off beyond
        return Flux(drive, rest.k, 0, low.k)
    cdef double factor = d * up.k / gap, ratio = drive / gap
    return Flux(factor * drive, factor * (rest.k - ratio * (rest.k - up.k)), d * ratio,
                factor * low.k)


cdef Flux interface(Table soil_up, Table soil_low, Point up, double h_low, double t_up,
                    double t_low, double d_up, double d_low) noexcept:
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


cdef inline double by_s_up(Flux flux, const double[:, ::1] state, Py_ssize_t c) noexcept:
    return max(flux.by_head_up * state[DH, c] + flux.by_k_up * state[DK, c], 0.0)


def seep(Box box, list soils, const double[:, ::1] state, const short[::1] material,
         const double[:, ::1] resistance, const double[::1] half_height, double[:, ::1] q,
         double[:, :, ::1] dq):
    """Darcy's flux through the inner faces, as in balance.pyx. Gravity is down the last axis."""
    cdef Py_ssize_t line, c, b, start, stop
    cdef int a, upper
    cdef double t, d_up, d_low
    cdef Flux flux
    for line in range(box.lines):
        for a in range(box.dim):
            for upper in range(2):
                start, stop = box.faces(line, a, upper)
                for c in range(start, stop):
                    b = c - box.stride[a]
                    if material[b] < 0 or material[c] < 0:
                        continue
                    t = 1 / (resistance[a, b] + resistance[a, c])
                    d_up = half_height[c] if a == box.dim - 1 else 0
                    d_low = half_height[b] if a == box.dim - 1 else 0
                    if material[b] == material[c] or t == 0:
                        flux = darcy(<Table>soils[material[c]], cell(state, c), cell(state, b),
                                     d_up + d_low)
                    else:
                        t = 1
                        flux = interface(<Table>soils[material[c]], <Table>soils[material[b]],
                                         cell(state, c), state[H, b], 1 / resistance[a, c],
                                         1 / resistance[a, b], d_up, d_low)
                    q[a, c] = -t * flux.value
                    dq[0, a, c] = t * flux.by_head_low * state[DH, b]
                    dq[1, a, c] = t * by_s_up(flux, state, c)


def hold(list soils, const double[:, ::1] state, const short[::1] material,
         const Py_ssize_t[::1] cells, const double[::1] head, const double[::1] conductance,
         double height, double[:, ::1] out):
    """The inflow from faces at `head`, `height` above their cells, as in boundary/condition.py."""
    cdef Py_ssize_t m, c
    cdef Table soil
    cdef Point face
    cdef Flux flux
    for m in range(cells.shape[0]):
        c = cells[m]
        soil = <Table>soils[material[c]]
        face = point(soil, head[m])
        if height >= 0:
            face.k = soil.at(head[m], 1)[0]
            flux = darcy(soil, face, cell(state, c), height)
            out[0, m], out[1, m] = flux.value, flux.by_head_low * state[DH, c]
        else:
            flux = darcy(soil, cell(state, c), face, -height)
            out[0, m], out[1, m] = -flux.value, by_s_up(flux, state, c)
        out[0, m] *= conductance[m]
        out[1, m] *= conductance[m]
        out[2, m] = conductance[m]


def drain(const double[:, ::1] state, const Py_ssize_t[::1] cells, const double[::1] conductance,
          double distance, double[:, ::1] out):
    """The inflow under a unit gradient, through faces a `distance` below their cells."""
    cdef Py_ssize_t m
    for m in range(cells.shape[0]):
        out[0, m] = -conductance[m] * distance * state[K, cells[m]]
        out[1, m] = conductance[m] * distance * state[DK, cells[m]]
        out[2, m] = 0
