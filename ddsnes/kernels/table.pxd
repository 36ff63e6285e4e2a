# Looking a key up in a Table. These are inline, as every kernel's time goes into them.

from libc.stdint cimport int64_t
from libc.string cimport memcpy

# A key's sign, exponent and first bits name a bucket, which holds few pieces. Sizes below 2^-48
# share the first bucket, and those above 2^32 the last.
cdef enum:
    BITS = 8
    LOWEST = (1023 - 48) * 256
    BUCKETS = 80 * 256


cdef struct Curves:
    const double* knots
    const double* pieces
    const int* first  # the piece in which each bucket starts
    Py_ssize_t count, width


cdef struct Value:
    double value, slope


cdef class Table:
    cdef Curves curves
    cdef object kept
    cdef int columns
    cdef Py_ssize_t last

    cdef double root(self, double value, int column, bint largest) noexcept


cdef inline const double* piece_at(const Curves* curves, double key) noexcept:
    cdef int64_t bits
    memcpy(&bits, &key, 8)
    cdef int64_t bucket = min(max(((bits >> (52 - BITS)) & 0x7ffff) - LOWEST, 0), BUCKETS - 1)
    bucket = BUCKETS + bucket if bits >= 0 else BUCKETS - 1 - bucket
    cdef Py_ssize_t low = curves.first[bucket], left = curves.first[bucket + 1] - low, half
    while left > 1:
        half = left >> 1
        low += half * (key >= curves.knots[low + half])
        left -= half
    low += key >= curves.knots[low + 1]
    return curves.pieces + curves.width * low


cdef inline Value cubic(const double* piece, int column, double key) noexcept:
    """A column's value, and its slope by the key."""
    cdef const double* c = piece + 2 + 4 * column
    cdef double t = (key - piece[0]) * piece[1]
    cdef double slope = (c[1] + t * (2 * c[2] + 3 * t * c[3])) * piece[1]
    return Value(c[0] + t * (c[1] + t * (c[2] + t * c[3])), slope if slope > 0 else 0)


cdef inline Value look_up(const Curves* curves, int column, double key) noexcept:
    return cubic(piece_at(curves, key), column, key)
