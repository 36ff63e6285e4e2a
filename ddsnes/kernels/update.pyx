"""Adds an increment to s."""

from libc.math cimport fabs

from .box cimport Box
from .rows cimport K
from .table cimport Table

cdef double NEAR = 0.05  # a plain step that misses its target by this share is kept


def step(Box box, const double[::1] y, const double[::1] scale, double[::1] s):
    """s <- s - y / C."""
    cdef Py_ssize_t line, c
    for line in range(box.lines):
        for c in range(box.run[line, 0], box.run[line, 1]):
            s[c] -= y[c] / scale[c]


cdef struct Blend:
    double u, w, k


cdef inline (double, double) blended(Table law, Blend g, double s) noexcept:
    cdef double u, du, w, dw, k = 0, dk = 0
    u, du = law.at(s, 0)
    w, dw = law.at(s, 1)
    if g.k != 0:
        k, dk = law.at(s, 2)
    return g.u * u + g.w * w + g.k * k, g.u * du + g.w * dw + g.k * dk


cdef double reach(Table law, Blend g, double s, double delta, double lowest,
                  bint exact) noexcept:
    """The s at which g has changed by g'(s) delta, and not below `lowest`."""
    cdef double start, slope, value, sign = 1 if delta > 0 else -1
    start, slope = blended(law, g, s)
    cdef double change = fabs(slope * delta), near = 0, far = fabs(delta), x = far, miss
    cdef int attempt
    cdef bint bracketed = False
    if change <= 1e-12 * fabs(start):
        return s + sign * min(far, 0.1)
    for attempt in range(80):
        if s + sign * x < lowest:
            x = s - lowest
        value, slope = blended(law, g, s + sign * x)
        miss = sign * (value - start) - change
        if fabs(miss) <= (1e-9 if exact else 1e-3 if attempt else NEAR) * change:
            break
        if miss > 0:
            far, bracketed = x, True
        elif x == s - lowest and sign < 0:
            break
        else:
            near = x
        x -= miss / slope
        if not bracketed:
            x = min(x, 8 * near)
        elif not near < x < far or attempt % 4 == 3:
            x = 0.5 * (near + far)
    return s + sign * x


def guarded_step(Box box, list laws, const double[::1] y, const double[::1] scale,
                 const double[:, ::1] state, const double[::1] residual,
                 const short[::1] material, const double[:, ::1] floors, const double[::1] volume,
                 const double[:, ::1] conductance, const double[::1] lift, double tau,
                 double[::1] s, bint exact):
    """Newton's step, taken in the quantity that is most nearly linear in each cell's own balance:

        g(s) = V u / tau + (sum of conductances) w + (downward outflow / K) K.

    That is right across a kink of the law, and whatever the units of u and w. `lift` is the flux
    up through the face below each cell of a soil. A row of `floors` is a law's lowest s, and
    whether no solution lies below it. Unless `exact`, the step need only be about right.
    """
    cdef Py_ssize_t line, c
    cdef int a
    cdef double delta, lowest
    cdef Blend g
    for line in range(box.lines):
        for c in range(box.run[line, 0], box.run[line, 1]):
            delta, lowest = -y[c] / scale[c], floors[material[c], 0]
            if floors[material[c], 1]:
                lowest += 0.1 * (s[c] - lowest)
            elif s[c] < lowest or (s[c] == lowest and residual[c] > 0):
                lowest = -1e300  # only a true deficit at the bound takes a cell below it
            # The law is straight over so short a step, except at a soil's saturation.
            if not fabs(delta) > (1e-4 * fabs(s[c]) if lift is None and not exact else 0):
                s[c] += delta
            else:
                g = Blend(volume[c] / tau, 0, 0)
                for a in range(box.dim):
                    g.w += conductance[a, c] + conductance[a, c + box.stride[a]]
                if lift is not None and lift[c] < 0 < state[K, c]:
                    g.k = -lift[c] / state[K, c]
                s[c] = reach(<Table>laws[material[c]], g, s[c], delta, lowest, exact)
            if s[c] < lowest:
                s[c] = lowest
