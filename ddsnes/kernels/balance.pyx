"""Face fluxes and the balance of each cell.

q[a, c] is the flux along axis a through the face below cell c, times its area. Where it is more
than diffusion, dq[0, a, c] is its derivative by the s below the face, and dq[1, a, c] is minus
its derivative by the s above. A monotone flux makes both non-negative.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs

from .box cimport Box
from .rows cimport DK, DU, DW, K, U, W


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


def balance(Box box, const double[::1] s, const double[:, ::1] state, const double[::1] u_old,
            const double[::1] volume, const double[:, ::1] conductance, const double[:, ::1] q,
            const double[:, :, ::1] dq, const double[::1] source, double tau, double[::1] residual):
    """R = V (u - u_old - tau f) + tau (outflow - inflow).

    Returns the sums of R^2, of |R| beyond the cell's round-off, of R, and of the turnover
    V (|u - u_old| + tau |f|).
    """
    cdef Py_ssize_t line, c, above
    cdef int a
    cdef double r, change, f = 0, net, coupling, carried, noise
    cdef double squares = 0, beyond = 0, total = 0, turnover = 0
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
            if r == 0:
                continue
            # One unit in the last place of s, of u and of w each moves R by this much.
            coupling = carried = 0
            for a in range(box.dim):
                above = c + box.stride[a]
                coupling += conductance[a, c] + conductance[a, above]
                carried += fabs(q[a, c]) + fabs(q[a, above])
                if dq is not None:
                    carried += (dq[1, a, c] + dq[0, a, above]) * fabs(s[c])
            noise = volume[c] * (fabs(state[U, c]) + state[DU, c] * fabs(s[c]) + fabs(f))
            noise += tau * (coupling * (fabs(state[W, c]) + state[DW, c] * fabs(s[c])) + carried)
            noise = fabs(r) - 2 * DBL_EPSILON * noise
            if not noise <= 0:
                beyond += noise
            squares += r * r
            total += r
    return squares, beyond, total, turnover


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
