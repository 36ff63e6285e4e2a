"""Non-decreasing piecewise cubics that share their knots."""

import numpy as np

from libc.math cimport NAN, fabs

from .raw cimport address, doubles

_SIZES = (np.arange(LOWEST + 1, LOWEST + BUCKETS, dtype=np.int64) << (52 - BITS)).view(float)
_BUCKET_EDGES = np.r_[-np.inf, -_SIZES[::-1], 0, _SIZES, np.inf]


cdef class Table:
    """Piece i holds knots[i] <= key < knots[i + 1], and the outer knots are infinite.

    A piece is (origin, 1 / width, then four coefficients in t = (key - origin) / width for each
    column). The first and last pieces are straight.
    """

    def __init__(self, knots, pieces):
        count, width = pieces.shape
        knots, first = np.array(knots), np.empty(2 * BUCKETS + 1, np.intc)
        cdef double* knot = doubles(knots, count + 1)
        cdef int* start = <int*>address(first, sizeof(int), False, 0)
        cdef const double* edge = doubles(_BUCKET_EDGES, 2 * BUCKETS + 1)
        cdef Py_ssize_t bucket, piece = 0
        knot[count] = NAN  # which no key reaches, however large
        for bucket in range(2 * BUCKETS + 1):
            while edge[bucket] >= knot[piece + 1]:
                piece += 1
            start[bucket] = piece
        self.kept, self.columns = (knots, pieces, first), (width - 2) // 4
        self.curves = Curves(knot, doubles(pieces, 0), start, count, width)

    def __reduce__(self):
        """So that a problem can be copied, or sent to a pool of processes."""
        return Table, self.kept[:2]

    cdef double root(self, double value, int column, bint largest) noexcept:
        cdef Py_ssize_t count = self.curves.count, width = self.curves.width
        cdef const double* starts = self.curves.pieces + 2 + 4 * column
        cdef Py_ssize_t low = 0, high = count, middle
        cdef double start, t, left = 0, right = 1, miss, slope, step
        cdef int attempt
        # Neighbouring cells have similar values, so try near the last hit.
        cdef Py_ssize_t guess_low = max(self.last - 4, 0), guess_high = self.last + 4
        if guess_high < high and starts[width * guess_low] < value < starts[width * guess_high]:
            low, high = guess_low, guess_high
        while high - low > 1:
            middle = (low + high) >> 1
            start = starts[width * middle]
            if start < value or (largest and start == value):
                low = middle
            else:
                high = middle
        self.last = low
        cdef const double* piece = self.curves.pieces + width * low
        cdef const double* c = starts + width * low
        if high < count and starts[width * high] == value:
            return self.curves.knots[high]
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

    def invert(self, wanted, int column, close_to=None):
        """The key at which a column takes each value: the smallest, or the one `close_to`."""
        cdef Py_ssize_t m, count = len(wanted)
        result = np.empty(count)
        cdef double* keys = doubles(result, 0)
        cdef const double* values = doubles(wanted, 0)
        cdef const double* near = doubles(close_to, count)
        cdef const double* c
        cdef double smallest = 0, largest = 0
        cdef bint know_largest = False
        for m in range(count):
            if m == 0 or values[m] != values[m - 1]:
                smallest, know_largest = self.root(values[m], column, False), False
            keys[m] = smallest
            if near == NULL or not near[m] > smallest:
                continue
            c = piece_at(&self.curves, smallest) + 2 + 4 * column
            if c[1] + c[2] + c[3] == 0:
                if not know_largest:
                    largest, know_largest = self.root(values[m], column, True), True
                keys[m] = min(near[m], largest)
        return result

    def at(self, keys, Table potential=None):
        """Each column, followed by its slope.

        `potential` gives column 1 as a function of column 3, in place of this table's own.
        """
        cdef Py_ssize_t m, count = len(keys)
        result = np.empty((2 * self.columns, count))
        cdef double* out = doubles(result, 0)
        cdef const double* key = doubles(keys, 0)
        cdef const double* piece
        cdef Value found
        cdef int j
        for m in range(count):
            piece = piece_at(&self.curves, key[m])
            for j in range(self.columns):
                found = cubic(piece, j, key[m])
                out[2 * j * count + m], out[(2 * j + 1) * count + m] = found.value, found.slope
            if potential is not None:
                found = look_up(&potential.curves, 0, out[6 * count + m])
                out[2 * count + m] = found.value
                out[3 * count + m] = found.slope * out[7 * count + m]
        return result
