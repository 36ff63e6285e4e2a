"""The arrays of one grid on one rank, which all other kernels share.

`state` has the rows of laws/law.py. An inactive cell, or a ghost outside, has material -1.

q[a, c] is the flux along axis a through the face below cell c, times its area. Where it is more
than diffusion, dq[0, a, c] is its derivative by the s below the face, and dq[1, a, c] is minus
its derivative by the s above. A monotone flux makes both non-negative.
"""

import numpy as np

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport fabs

from .raw cimport address, doubles
from .table cimport Table, Value, cubic, look_up, piece_at

cdef double DAMPING = 2


cdef class Cells:
    def __init__(self, counts, laws, material, volume):
        self.box = Box(counts)
        cdef Py_ssize_t size = self.box.size
        cdef int a, dim = self.box.dim, rows = max([law.rows for law in laws])
        self.material, self.volume = material, volume
        self.s, self.r, self.u_old = np.zeros((3, size))
        self.state = np.zeros((rows, size))
        self.conductance, self.q = np.zeros((2, dim, size))
        self.hard_floors = True
        self.laws = <Law*>PyMem_Malloc(len(laws) * sizeof(Law))
        self.kept = laws
        self.take(laws)

        cdef Arrays* raw = &self.raw
        raw.s, raw.r, raw.u_old = doubles(self.s, 0), doubles(self.r, 0), doubles(self.u_old, 0)
        raw.u = doubles(self.state, 0)
        raw.du, raw.w, raw.dw = raw.u + size, raw.u + 2 * size, raw.u + 3 * size
        if rows > 4:
            raw.k, raw.dk = raw.u + 4 * size, raw.u + 5 * size
        if rows > 6:
            raw.h, raw.dh = raw.u + 6 * size, raw.u + 7 * size
        raw.volume = doubles(volume, size)
        raw.material = <short*>address(material, sizeof(short), False, size)
        raw.laws, raw.dim = self.laws, dim
        for a in range(dim):
            raw.conductance[a], raw.q[a] = doubles(self.conductance[a], 0), doubles(self.q[a], 0)
            raw.stride[a] = self.box.stride[a]

    def __dealloc__(self):
        PyMem_Free(self.laws)

    def take(self, laws):
        """Use other tables for the same materials."""
        if len(laws) != len(self.kept):
            raise ValueError("the number of materials cannot change")
        self.kept = laws
        for index, law in enumerate(laws):
            self.laws[index] = _unpacked(law)

    def need_flux_slopes(self):
        cdef int a
        if self.dq is None:
            self.dq = np.zeros((2, self.box.dim, self.box.size))
            for a in range(self.box.dim):
                self.raw.by_below[a] = doubles(self.dq[0, a], 0)
                self.raw.by_above[a] = doubles(self.dq[1, a], 0)

    def need_source(self):
        if self.source is None:
            self.source, self.source_slope = np.zeros((2, self.box.size))
            self.raw.source = doubles(self.source, 0)
            self.raw.source_slope = doubles(self.source_slope, 0)

    def fill(self):
        """Bring the state of the cells in play in line with s."""
        self.fill_runs(self.box.run, self.box.lines)

    def set_aside(self, double negligible):
        """Drop, from the ends of each run, the cells that are at rest and pass nothing on."""
        cdef Arrays a = self.raw
        cdef Py_ssize_t line
        cdef Run* run
        for line in range(self.box.lines):
            run = self.box.run + line
            while run.start < run.stop and rests(&a, run.start, self.tau, negligible):
                run.start += 1
            while run.start < run.stop and rests(&a, run.stop - 1, self.tau, negligible):
                run.stop -= 1

    cdef void fill_runs(self, const Run* runs, Py_ssize_t count) noexcept:
        cdef Arrays a = self.raw
        cdef Py_ssize_t line, c
        cdef const Law* law = NULL
        cdef const double* piece
        cdef Value found, u = Value(0, 0), w = u, k = u, h = u
        cdef double s = 0
        for line in range(count):
            for c in range(runs[line].start, runs[line].stop):
                if a.material[c] < 0:
                    continue
                if a.s[c] != s or a.laws + a.material[c] != law:  # dry cells are all alike
                    law, s = a.laws + a.material[c], a.s[c]
                    piece = piece_at(law.by_s, s)
                    u = cubic(piece, 0, s)
                    if not law.w_by_potential:
                        w = cubic(piece, 1, s)
                    if law.columns > 2:
                        k = cubic(piece, 2, s)
                    if law.columns > 3:
                        h = cubic(piece, 3, s)
                a.u[c], a.du[c] = u.value, u.slope
                if not law.w_by_potential:
                    a.w[c], a.dw[c] = w.value, w.slope
                if law.columns > 2:
                    a.k[c], a.dk[c] = k.value, k.slope
                if law.columns > 3:
                    a.h[c], a.dh[c] = h.value, h.slope
            if a.h == NULL:
                continue
            # Fluxes look w up at shifted heads, and cancel only if the cells' own w matches.
            for c in range(runs[line].start, runs[line].stop):
                if a.material[c] >= 0 and a.laws[a.material[c]].w_by_potential:
                    found = look_up(a.laws[a.material[c]].by_potential, 0, a.h[c])
                    a.w[c], a.dw[c] = found.value, found.slope * a.dh[c]


cdef inline bint rests(const Arrays* a, Py_ssize_t c, double tau, double negligible) noexcept:
    """Whether a cell is dry and in balance; or has a `negligible` residual, and stores so much
    more than it passes on that a disturbance dies out in it."""
    if a.r[c] == 0 and a.dw[c] == 0:
        return True
    if a.by_below[0] == NULL or not fabs(a.r[c]) <= negligible:
        return False
    cdef double passed = 0
    cdef int axis
    for axis in range(a.dim):
        passed += a.by_above[axis][c] + a.by_below[axis][c + a.stride[axis]]
    return DAMPING * tau * passed < a.volume[c] * a.du[c]


cdef Law _unpacked(law):
    cdef Table by_s = law.table, by_potential = law.by_potential
    cdef Law unpacked = Law(&by_s.curves, NULL, by_s.columns, law.w_by_potential, law.hard_floor,
                            law.u_scale, law.w_scale, law.k_scale, law.s_min, law.least_u)
    if by_potential is not None:
        unpacked.by_potential = &by_potential.curves
    return unpacked
