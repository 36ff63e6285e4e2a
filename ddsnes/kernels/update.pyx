"""Adds the increment -y / C to s."""

from libc.math cimport fabs

from .box cimport Box
from .cells cimport Arrays, Cells, Law
from .raw cimport doubles
from .table cimport Curves, Value, cubic, piece_at

cdef double NEAR = 0.05  # a plain step that misses its target by this share is kept


def step(Cells cells, solution, column_scale):
    cdef Box box = cells.box
    cdef const double* y = doubles(solution, box.size)
    cdef const double* scale = doubles(column_scale, box.size)
    cdef Py_ssize_t line, c
    for line in range(box.lines):
        for c in range(box.run[line].start, box.run[line].stop):
            cells.raw.s[c] -= y[c] / scale[c]


cdef struct Blend:
    double u, w, k


cdef inline Value blended(const Curves* law, Blend g, double s) noexcept:
    cdef const double* piece = piece_at(law, s)
    cdef Value u = cubic(piece, 0, s), w = cubic(piece, 1, s), k = Value(0, 0)
    if g.k != 0:
        k = cubic(piece, 2, s)
    return Value(g.u * u.value + g.w * w.value + g.k * k.value,
                 g.u * u.slope + g.w * w.slope + g.k * k.slope)


cdef inline double reach(const Curves* law, Blend g, double s, double delta, double lowest,
                         bint exact) noexcept:
    """The s at which g has changed by g'(s) delta, and not below `lowest`."""
    cdef Value start = blended(law, g, s), found
    cdef double sign = 1 if delta > 0 else -1
    cdef double change = fabs(start.slope * delta), near = 0, far = fabs(delta), x = far, miss
    cdef int attempt
    cdef bint bracketed = False
    if change <= 1e-12 * fabs(start.value):
        return s + sign * min(far, 0.1)
    for attempt in range(80):
        if s + sign * x < lowest:
            x = s - lowest
        found = blended(law, g, s + sign * x)
        miss = sign * (found.value - start.value) - change
        if fabs(miss) <= (1e-9 if exact else 1e-3 if attempt else NEAR) * change:
            break
        if miss > 0:
            far, bracketed = x, True
        elif x == s - lowest and sign < 0:
            break
        else:
            near = x
        x -= miss / found.slope
        if not bracketed:
            x = min(x, 8 * near)
        elif not near < x < far or attempt % 4 == 3:
            x = 0.5 * (near + far)
    return s + sign * x


cdef inline bint is_short(const Law* law, double s, double delta) noexcept:
    """Whether the law is straight over a step. A soil is not where it saturates."""
    cdef double last = law.by_s.knots[law.by_s.count - 1]
    if law.w_by_potential:
        return s >= last and s + delta >= last or fabs(delta) <= 1e-3 * min(s, last - s)
    return fabs(delta) <= 1e-4 * fabs(s)


def guarded_step(Cells cells, solution, column_scale, bint gravity, bint exact=False):
    """Newton's step, taken in the quantity that is most nearly linear in each cell's own balance:

        g(s) = V u / tau + (sum of conductances) w + (outflow by `gravity` / K) K.

    That is right across a kink of the law, and whatever the units of u and w. Unless `exact`, the
    step need only be about right.
    """
    cdef Box box = cells.box
    cdef Arrays a = cells.raw
    cdef const double* y = doubles(solution, box.size)
    cdef const double* scale = doubles(column_scale, box.size)
    cdef const double* lift = a.q[a.dim - 1]
    cdef const Law* law
    cdef Py_ssize_t line, c
    cdef int axis
    cdef double s, delta, lowest, rate = 1 / cells.tau
    cdef Blend g
    for line in range(box.lines):
        for c in range(box.run[line].start, box.run[line].stop):
            if a.material[c] < 0:
                continue
            law, s, delta = a.laws + a.material[c], a.s[c], -y[c] / scale[c]
            lowest = law.s_min
            if law.hard_floor and (cells.hard_floors or s > lowest + 1e-6):
                lowest += 0.1 * (s - lowest)
            elif s < lowest or (s == lowest and a.r[c] > 0):
                lowest = -1e300  # only a true deficit at the bound takes a cell below it
            if delta == 0 or delta != delta or not exact and is_short(law, s, delta):
                s += delta
            else:
                g = Blend(a.volume[c] * rate, 0, 0)
                for axis in range(a.dim):
                    g.w += a.conductance[axis][c] + a.conductance[axis][c + a.stride[axis]]
                if gravity and lift[c] < 0 < a.k[c]:
                    g.k = -lift[c] / a.k[c]
                s = reach(law.by_s, g, s, delta, lowest, exact)
            a.s[c] = lowest if s < lowest else s
