"""One iteration of any scheme: its weights, its linear system, its update and its size.

The system's unknown is y = C delta_s. With the column scale C = L_B it is the symmetric form.
`weights` holds L_b and L_B. `scales` holds the units of u and of w in each material.
"""

import numpy as np

from libc.math cimport fabs

from .box cimport Box
from .rows cimport DU, DW, K, U, W

cdef double TINY = 1e-20  # stands in for B' = 0, so that one can divide by it
cdef double CAP = 1 + 1e-6  # the paper's 1 + epsilon


cdef inline double weight(double slope, double shift, double unit) noexcept:
    """L = min(max(slope + M tau, 2 M tau), 1 + epsilon)."""
    return min(max(slope + shift * unit, 2 * shift * unit), CAP * unit)


def weigh(Box box, const double[:, ::1] state, const short[::1] material,
          const double[:, ::1] scales, double shift, double[:, ::1] weights):
    cdef Py_ssize_t line, c
    for line in range(box.lines):
        for c in range(box.run[line, 0], box.run[line, 1]):
            weights[0, c] = weight(state[DU, c], shift, scales[material[c], 0])
            weights[1, c] = weight(state[DW, c], shift, scales[material[c], 1])


def scale_columns(Box box, const double[:, ::1] state, const double[:, :] weights,
                  const short[::1] material, const double[:, ::1] scales,
                  const double[:, ::1] conductance, const double[:, :, ::1] dq, bint in_head,
                  double[::1] scale):
    """C, such that y is the change of the potential that is smooth from cell to cell."""
    cdef Py_ssize_t line, c, above
    cdef int a
    cdef double value, outflow, coupling
    for line in range(box.lines):
        for c in range(box.run[line, 0], box.run[line, 1]):
            value = weights[1, c]
            if dq is not None:
                outflow = coupling = 0
                for a in range(box.dim):
                    above = c + box.stride[a]
                    outflow += dq[1, a, c] + dq[0, a, above]
                    coupling += conductance[a, c] + conductance[a, above]
                if coupling > 0:
                    value = max(value, outflow / coupling)
            value = max(value, TINY * scales[material[c], 1])
            if in_head:
                value /= max(state[K, c], TINY * scales[material[c], 2])
            scale[c] = value


def store(Box box, const double[:, :] weights, const double[::1] scale, const double[::1] volume,
          const double[::1] df, double tau, double least, double[::1] excess):
    """The diagonal's own part, V L_b max(1 - tau f', least) / (tau C)."""
    cdef Py_ssize_t line, c
    for line in range(box.lines):
        for c in range(box.run[line, 0], box.run[line, 1]):
            excess[c] = volume[c] * weights[0, c] / (tau * scale[c])
            if df is not None:
                excess[c] *= max(1 - tau * df[c], least)


def couple(Box box, const double[:, ::1] state, const double[:, :] weights,
           const double[::1] scale, const short[::1] material, const double[:, ::1] conductance,
           const double[:, :, ::1] dq, bint in_head, double[:, :, ::1] links):
    """The derivatives of each face's flux by y, with B' raised to L_B."""
    cdef Py_ssize_t line, c, m, other
    cdef int a, side
    cdef double t, link
    for line in range(box.lines):
        for a in range(box.dim):
            for c in range(box.run[line, 0], box.run[line, 1]):
                for side in range(2):  # the face above c, then the face below
                    m = c + (1 - side) * box.stride[a]
                    other = c + (1 - 2 * side) * box.stride[a]
                    t = conductance[a, m]
                    link = (dq[side, a, m] + t * (weights[1, c] - state[DW, c])) / scale[c]
                    links[side, a, m] = link
                    if material[other] < 0:  # multiplies y = 0, but marks the diffusive part
                        links[1 - side, a, m] = min(link, t * state[K, c] if in_head else t)


def follow(Box box, const double[::1] y, const double[::1] scale, const double[:, ::1] state,
           const double[:, :] weights, const double[::1] volume, double[:, ::1] linear,
           double[::1] change):
    """Move the linear iterates to (u, w) + L delta_s, and write the change of w.

    Returns the sums of V L_b L_B delta_s^2 and of V delta_s^2.
    """
    cdef Py_ssize_t line, c
    cdef double step, w, weighted = 0, plain = 0
    for line in range(box.lines):
        for c in range(box.run[line, 0], box.run[line, 1]):
            step = -y[c] / scale[c]
            w = state[W, c] + weights[1, c] * step
            change[c] = w - linear[1, c]
            linear[0, c], linear[1, c] = state[U, c] + weights[0, c] * step, w
            plain += volume[c] * step * step
            weighted += volume[c] * step * step * weights[0, c] * weights[1, c]
    return weighted, plain


def energy(Box box, const double[::1] field, const double[:, ::1] conductance):
    """The sum of T (jump of field)^2 over faces, for a field that is 0 outside the runs.

    It is summed by parts, so that a face between two ranks counts once.
    """
    cdef Py_ssize_t line, c, stride
    cdef int a
    cdef double total = 0
    for line in range(box.lines):
        for a in range(box.dim):
            stride = box.stride[a]
            for c in range(box.run[line, 0], box.run[line, 1]):
                total += field[c] * (conductance[a, c] * (field[c] - field[c - stride])
                                     + conductance[a, c + stride] * (field[c] - field[c + stride]))
    return total


def gaps(Box box, const double[:, ::1] state, const double[:, ::1] linear,
         const double[::1] volume, const short[::1] material, const double[:, ::1] scales,
         const double[::1] shifts):
    """With a = w - B(s) and c = u - b(s): for each M tau the sum of
    V (a^2 L_b / L_B + c^2 L_B / L_b), and last the sum of 2 V a c."""
    cdef Py_ssize_t line, c, m, n = shifts.shape[0]
    result = np.zeros(n + 1)
    cdef double[::1] sums = result
    cdef double gap_u, gap_w, ratio
    for line in range(box.lines):
        for c in range(box.run[line, 0], box.run[line, 1]):
            gap_u, gap_w = linear[0, c] - state[U, c], linear[1, c] - state[W, c]
            if (fabs(gap_u) < 1e-40 * scales[material[c], 0]
                    and fabs(gap_w) < 1e-40 * scales[material[c], 1]):
                continue
            for m in range(n):
                ratio = (weight(state[DU, c], shifts[m], scales[material[c], 0])
                         / weight(state[DW, c], shifts[m], scales[material[c], 1]))
                sums[m] += volume[c] * (ratio * gap_w * gap_w + gap_u * gap_u / ratio)
            sums[n] += 2 * volume[c] * gap_u * gap_w
    return result
