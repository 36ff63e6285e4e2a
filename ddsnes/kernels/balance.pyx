"""Face fluxes and the balance of each cell.

q[a, c] is the flux along axis a through the face below cell c, times its area. Where it is more
than diffusion, dq[0, a, c] is its derivative by the s below the face, and dq[1, a, c] is minus
its derivative by the s above. A monotone flux makes both non-negative.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs

from .box cimport Box
from .rows cimport DK, DU, DW, K, U, W

cdef double ROUNDING = 8 * DBL_EPSILON


def diffuse(Box box, const double[:, ::1] state, const double[:, ::1] conductance,
            double[:, ::1] q, double[:, :, ::1] dq=None, const double[:, ::1] velocity=None):
    """q = T (w_below - w_above) + v k_upwind."""
    cdef Py_ssize_t line, c, b, start, stop, stride
    cdef int a, upper
    cdef double v
    for line in range(box.lines):
        if box.run[line, 0] == box.run[line, 1]:
            continue
        for a in range(box.dim):
            stride = box.stride[a]
            for upper in range(2):
                start, stop = box.faces(line, a, upper)
                for c in range(start, stop):
                    q[a, c] = conductance[a, c] * (state[W, c - stride] - state[W, c])
                if dq is None:
                    continue
                for c in range(start, stop):
                    b = c - stride
                    dq[0, a, c] = conductance[a, c] * state[DW, b]
                    dq[1, a, c] = conductance[a, c] * state[DW, c]
                    v = 0 if velocity is None else velocity[a, c]
                    if v > 0:
                        q[a, c] += v * state[K, b]
                        dq[0, a, c] += v * state[DK, b]
                    elif v < 0:
                        q[a, c] += v * state[K, c]
                        dq[1, a, c] -= v * state[DK, c]


def impose(const double[:, :] rows, const double[::1] area, const Py_ssize_t[::1] faces, int axis,
           int end, double[:, ::1] conductance, double[:, ::1] q, double[:, :, ::1] dq):
    """Write a boundary condition's inflow to its faces, and return the sum of its sizes."""
    cdef Py_ssize_t m
    cdef double exchanged = 0
    for m in range(faces.shape[0]):
        q[axis, faces[m]] = (1 - 2 * end) * area[m] * rows[0, m]
        conductance[axis, faces[m]] = area[m] * rows[2, m]
        if dq is not None:
            dq[1 - end, axis, faces[m]] = area[m] * rows[1, m]
        exchanged += area[m] * fabs(rows[0, m])
    return exchanged


def balance(Box box, const double[::1] s, const double[:, ::1] state, const double[::1] u_old,
            const double[::1] volume, const short[::1] material, const double[:, ::1] conductance,
            const double[:, ::1] q, const double[:, :, ::1] dq, const double[::1] source,
            double tau, double[::1] residual):
    """R = V (u - u_old - tau f) + tau (outflow - inflow).

    Returns the sums of R^2, of |R| beyond each cell's round-off, of R, of the round-off that does
    not cancel in that sum, and of the turnover V (|u - u_old| + tau |f|).
    """
    cdef Py_ssize_t line, c, face, other
    cdef int a, side
    cdef double r, change, f = 0, net, size_s, size_w, shake, own, shared
    cdef double squares = 0, beyond = 0, total = 0, noise = 0, turnover = 0
    for line in range(box.lines):
        for c in range(box.run[line, 0], box.run[line, 1]):
            net = 0
            for a in range(box.dim):
                net += q[a, c + box.stride[a]] - q[a, c]
            if source is not None:
                f = tau * source[c]
            change = state[U, c] - u_old[c]
            r = volume[c] * (change - f) + tau * net
            residual[c] = r
            turnover += volume[c] * (fabs(change) + fabs(f))
            if r == 0 and state[DW, c] == 0:
                continue
            # One unit in the last place of s, u, w and q each moves R by this much.
            size_s = fabs(s[c])
            size_w = fabs(state[W, c]) + state[DW, c] * size_s
            own, shared = volume[c] * (fabs(state[U, c]) + state[DU, c] * size_s + fabs(f)), 0
            for a in range(box.dim):
                for side in range(2):
                    face = c + side * box.stride[a]
                    own += tau * fabs(q[a, face])
                    shake = conductance[a, face] * size_w
                    if dq is not None:
                        shake += dq[1 - side, a, face] * size_s
                    # A neighbour whose w is stuck acts as a held side does.
                    other = c + (2 * side - 1) * box.stride[a]
                    if material[other] < 0 or state[DW, other] == 0 < state[DW, c]:
                        own += tau * shake
                    else:
                        shared += tau * shake
            shake = fabs(r) - ROUNDING * (own + shared)
            if not shake <= 0:
                beyond += shake
            squares += r * r
            total += r
            noise += ROUNDING * own
    return squares, beyond, total, noise, turnover


def account(Box box, const double[::1] u, const double[::1] u_old, const double[::1] rate,
            double tau):
    """Sums of u, |u|, |u - u_old| and |u - u_old - tau rate| over all cells."""
    cdef Py_ssize_t line, c
    cdef double mass = 0, lost = 0, size = 0, change = 0, miss = 0, term, total
    for line in range(box.lines):
        for c in range(box.first[line], box.first[line] + box.n[0]):
            if u[c] != 0:  # Kahan's sum: the mass error is a small difference of such sums
                term = u[c] - lost
                total = mass + term
                lost, mass = (total - mass) - term, total
                size += fabs(u[c])
            if rate is not None:
                change += fabs(u[c] - u_old[c])
                miss += fabs(u[c] - u_old[c] - tau * rate[c])
    return mass, size, change, miss


def variation(Box box, const double[::1] u, const short[::1] material):
    """The sum of |u_above - u_below| over the faces within a material."""
    cdef Py_ssize_t line, c
    cdef int a
    cdef double total = 0
    for line in range(box.lines):
        for a in range(box.dim):
            for c in range(box.run[line, 0], box.run[line, 1]):
                if material[c] == material[c - box.stride[a]]:
                    total += fabs(u[c] - u[c - box.stride[a]])
    return total
