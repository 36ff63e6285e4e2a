"""Non-decreasing piecewise cubics that share their knots."""

import numpy as np

from libc.math cimport fabs

from .rows cimport DH, DW, H, W


cdef inline (double, double) cubic(const double* piece, int column, double t) noexcept:
    """The value and the slope by the key."""
    cdef const double* c = piece + 2 + 4 * column
    cdef double slope = (c[1] + t * (2 * c[2] + 3 * t * c[3])) * piece[1]
    return c[0] + t * (c[1] + t * (c[2] + t * c[3])), slope if slope > 0 else 0


cdef class Table:
    """Piece i holds knots[i] <= key < knots[i + 1], and the outer knots are infinite.

    A piece is (origin, 1 / width, then four coefficients in t = (key - origin) / width for each
    column). The first and last pieces are straight.
    """

    def __init__(self, knots, pieces):
        self.knots, self.pieces = knots, pieces
        self.columns = (pieces.shape[1] - 2) // 4

    cdef Py_ssize_t find(self, double key) noexcept:
        # Neighbouring cells have similar keys, so gallop from the last hit.
        cdef Py_ssize_t low = self.last, high = low + 1, step = 1, n = self.pieces.shape[0]
        cdef Py_ssize_t middle
        while low > 0 and key < self.knots[low]:
            high, low, step = low, max(low - step, 0), 4 * step
        while high < n and key >= self.knots[high]:
            low, high, step = high, min(high + step, n), 4 * step
        while high - low > 1:
            middle = (low + high) >> 1
            if key < self.knots[middle]:
                high = middle
            else:
                low = middle
        self.last = low
        return low

    cdef (double, double) at(self, double key, int column) noexcept:
        cdef const double* piece = &self.pieces[self.find(key), 0]
        return cubic(piece, column, (key - piece[0]) * piece[1])

    cdef double root(self, double value, int column, bint largest) noexcept:
        cdef Py_ssize_t low = 0, high = self.pieces.shape[0], middle
        cdef double start, t, left = 0, right = 1, miss, slope, step
        cdef int attempt
        cdef Py_ssize_t guess_low = max(self.last - 4, 0), guess_high = self.last + 4
        if guess_high < high and (self.pieces[guess_low, 2 + 4 * column] < value
                                  < self.pieces[guess_high, 2 + 4 * column]):
            low, high = guess_low, guess_high
        while high - low > 1:
            middle = (low + high) >> 1
            start = self.pieces[middle, 2 + 4 * column]
            if start < value or (largest and start == value):
                low = middle
            else:
                high = middle
        self.last = low
        cdef const double* piece = &self.pieces[low, 0]
        cdef const double* c = piece + 2 + 4 * column
        if high < self.pieces.shape[0] and self.pieces[high, 2 + 4 * column] == value:
            return self.knots[high]
        if c[1] + c[2] + c[3] <= 0:
            return piece[0]
        t = (value - c[0]) / (c[1] + c[2] + c[3])
        if c[2] != 0 or c[3] != 0:
            for attempt in range(60):
                miss = c[0] - value + t * (c[1] + t * (c[2] + t * c[3]))
                slope = c[1] + t * (2 * c[2] + 3 * t * c[3])
                if miss == 0:
                    break
                left, right = (left, t) if miss > 0 else (t, right)
                step = miss / slope
                if left <= t - step <= right:
                    t -= step
                    if fabs(step) <= 1e-9 * t:
                        break
                else:
                    t = 0.5 * (left + right)
        return piece[0] + t / piece[1]

    def invert(self, const double[::1] values, int column, const double[::1] near=None):
        """The key at which a column takes each value: the smallest, or the closest to `near`."""
        result = np.empty(values.shape[0])
        cdef double[::1] keys = result
        cdef Py_ssize_t m
        cdef double smallest = 0, largest = 0
        cdef bint know_largest = False
        for m in range(values.shape[0]):
            if m == 0 or values[m] != values[m - 1]:
                smallest, know_largest = self.root(values[m], column, False), False
            keys[m] = smallest
            if near is not None and near[m] > smallest and self.flat(smallest, column):
                if not know_largest:
                    largest, know_largest = self.root(values[m], column, True), True
                keys[m] = min(near[m], largest)
        return result

    cdef bint flat(self, double key, int column) noexcept:
        cdef const double* c = &self.pieces[self.find(key), 2 + 4 * column]
        return c[1] + c[2] + c[3] == 0

    def fill(self, const Py_ssize_t[:, ::1] runs, const double[::1] s, const short[::1] material,
             short index, double[:, ::1] state, Table potential=None):
        """Write each column and its slope to `state`, in the cells of one material.

        `potential` gives w as a function of the column h. Fluxes look w up in that table at
        shifted heads, and cancel exactly only if the cells' own w comes from it too.
        """
        cdef Py_ssize_t line, c
        cdef int j
        cdef const double* piece
        cdef double t, slope
        for line in range(runs.shape[0]):
            for c in range(runs[line, 0], runs[line, 1]):
                if material[c] != index:
                    continue
                if not self.knots[self.last] <= s[c] < self.knots[self.last + 1]:
                    self.find(s[c])
                piece = &self.pieces[self.last, 0]
                t = (s[c] - piece[0]) * piece[1]
                for j in range(self.columns):
                    state[2 * j, c], state[2 * j + 1, c] = cubic(piece, j, t)
                if potential is not None:
                    state[W, c], slope = potential.at(state[H, c], 0)
                    state[DW, c] = slope * state[DH, c]
