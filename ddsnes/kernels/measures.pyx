"""The sums behind the paper's measures of an iteration.

The linear iterates u^i and w^i differ from b(s^i) and B(s^i), and are followed here.
"""

import numpy as np

from libc.math cimport fabs
from libc.string cimport memcpy

from .box cimport Box
from .cells cimport Arrays, Law
from .iterate cimport Linearisation, weight
from .raw cimport doubles


cdef class Iterates:
    """`change` is w^i - w^(i-1)."""

    cdef Linearisation system
    cdef readonly object change
    cdef object linear
    cdef double* u
    cdef double* w
    cdef double* moved

    def __init__(self, Linearisation system):
        cdef Py_ssize_t size = system.cells.box.size
        self.system, self.linear = system, np.zeros((3, size))
        self.change, self.u = self.linear[2], doubles(self.linear, 0)
        self.w, self.moved = self.u + size, self.u + 2 * size

    def restart(self):
        cdef size_t length = self.system.cells.box.size * sizeof(double)
        memcpy(self.u, self.system.cells.raw.u, length)
        memcpy(self.w, self.system.cells.raw.w, length)

    def follow(self, solution):
        """Move on to (u, w) + L delta_s, and sum V L_b L_B delta_s^2 and V delta_s^2."""
        cdef Linearisation system = self.system
        cdef Box box = system.cells.box
        cdef Arrays a = system.cells.raw
        cdef const double* y = doubles(solution, box.size)
        cdef Py_ssize_t line, c
        cdef double step, w, square, weighted = 0, plain = 0
        for line in range(box.lines):
            for c in range(box.run[line].start, box.run[line].stop):
                step = -y[c] / system.scales[c]
                w = a.w[c] + system.weight_w[c] * step
                self.moved[c] = w - self.w[c]
                self.u[c], self.w[c] = a.u[c] + system.weight_u[c] * step, w
                square = a.volume[c] * step * step
                plain += square
                weighted += square * system.weight_u[c] * system.weight_w[c]
        return weighted, plain

    def energy(self):
        """The sum of T (jump of `change`)^2 over faces, after which `change` is cleared.

        It is summed by parts, so that a face between two ranks counts once.
        """
        cdef Box box = self.system.cells.box
        cdef const double* t
        cdef const double* x = self.moved
        cdef Py_ssize_t line, c, stride
        cdef int axis
        cdef double total = 0
        for line in range(box.lines):
            for axis in range(box.dim):
                stride, t = box.stride[axis], self.system.cells.raw.conductance[axis]
                for c in range(box.run[line].start, box.run[line].stop):
                    total += x[c] * (t[c] * (x[c] - x[c - stride])
                                     + t[c + stride] * (x[c] - x[c + stride]))
        box.clear(self.moved)
        return total

    def gaps(self, choices):
        """With a = w - B(s) and c = u - b(s): for each choice of M tau the sum of
        V (a^2 L_b / L_B + c^2 L_B / L_b), and last the sum of 2 V a c."""
        cdef Box box = self.system.cells.box
        cdef Arrays a = self.system.cells.raw
        cdef Py_ssize_t line, c, m, n = len(choices)
        result = np.zeros(n + 1)
        cdef double* sums = doubles(result, 0)
        cdef const double* shifts = doubles(choices, 0)
        cdef const Law* law
        cdef double gap_u, gap_w, ratio
        for line in range(box.lines):
            for c in range(box.run[line].start, box.run[line].stop):
                if a.material[c] < 0:
                    continue
                law, gap_u, gap_w = a.laws + a.material[c], self.u[c] - a.u[c], self.w[c] - a.w[c]
                if fabs(gap_u) < 1e-40 * law.u_scale and fabs(gap_w) < 1e-40 * law.w_scale:
                    continue
                for m in range(n):
                    ratio = (weight(a.du[c], shifts[m], law.u_scale)
                             / weight(a.dw[c], shifts[m], law.w_scale))
                    sums[m] += a.volume[c] * (ratio * gap_w * gap_w + gap_u * gap_u / ratio)
                sums[n] += 2 * a.volume[c] * gap_u * gap_w
        return result
