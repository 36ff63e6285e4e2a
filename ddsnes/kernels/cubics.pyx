"""Passes a cubic through each piece of a sampled curve, and judges it. See laws/fit.py."""

import numpy as np

from libc.float cimport DBL_EPSILON, DBL_MAX
from libc.math cimport fabs, isnan, sqrt

cdef enum:
    SAMPLES = 7  # a piece passes through samples 0, 2, 4 and 6, and is checked at the others
    MOST_COORDINATES = 4

cdef double ROUND_OFF = 8 * DBL_EPSILON
cdef double SLOPE_SLACK = 1e-8  # by which a coordinate may outrun the one that leads
cdef double AROUND_A_CORNER = 8  # parts, where the trouble is at one point of the piece


cdef inline double quotient(double a, double b) noexcept:
    cdef double q = a / b
    return 0 if isnan(q) else max(min(q, DBL_MAX), -DBL_MAX)


cdef inline bint monotone(double first, double square, double cube, double steepest) noexcept:
    """Whether the slope of first t + square t^2 + cube t^3 is in [0, steepest] on [0, 1]."""
    cdef double turn = min(max(quotient(-square, 3 * cube), 0.0), 1.0)
    return (0 <= first <= steepest and 0 <= first + (2 * square + 3 * cube) <= steepest
            and 0 <= first + turn * (2 * square + 3 * cube * turn) <= steepest)


def fit_pieces(const double[:, :, ::1] values, int driving, const double[:, ::1] floor,
               double tolerance, double relative):
    """From values[coordinate, sample, piece], in units of their scales: each piece's
    coefficients of t^2 and t^3, and into how many parts it should be cut (0 if it will do).

    t runs from 0 to 1 along that one of the first `driving` coordinates that changes most.
    Errors below floor[coordinate, piece] do not count.
    """
    cdef Py_ssize_t count = values.shape[0], p
    assert count <= MOST_COORDINATES and values.shape[1] == SAMPLES
    result = np.zeros((2, count, values.shape[2])), np.zeros(values.shape[2])
    cdef double[:, :, ::1] bends = result[0]
    cdef double[::1] parts = result[1]
    cdef double whole[MOST_COORDINATES]
    cdef double size[MOST_COORDINATES]
    cdef double t[SAMPLES]
    cdef double departure[SAMPLES]
    cdef double length, allowed, near, far, alpha, beta, miss, excess
    cdef int i, j, lead
    cdef bint close, orderly, straight
    for p in range(values.shape[2]):
        lead = 0
        for j in range(count):
            whole[j] = values[j, SAMPLES - 1, p] - values[j, 0, p]
            size[j] = max(fabs(values[j, 0, p]), fabs(values[j, SAMPLES - 1, p]))
            if j < driving and whole[j] > whole[lead]:
                lead = j
        length, close, orderly, straight, excess = whole[lead], True, True, True, 0
        for i in range(SAMPLES):
            t[i] = quotient(values[lead, i, p] - values[lead, 0, p], length)
            orderly &= i == 0 or t[i] - t[i - 1] < 0.5
        for j in range(count):
            allowed = ROUND_OFF * (size[j] + quotient(whole[j], length) * size[lead]) + floor[j, p]
            allowed = max(min(tolerance * max(size[j], 1.0), relative * size[j]), allowed)
            for i in range(SAMPLES):
                departure[i] = 0 if j == lead else (
                    values[j, i, p] - values[j, 0, p] - whole[j] * t[i])
                straight &= fabs(departure[i]) <= allowed
            # The departure from the chord is t (t - 1) (alpha + beta t).
            near, far = departure[2] / (t[2] * (t[2] - 1)), departure[4] / (t[4] * (t[4] - 1))
            beta = (far - near) / (t[4] - t[2])
            alpha = near - beta * t[2]
            for i in range(SAMPLES):
                miss = fabs(departure[i] - t[i] * (t[i] - 1) * (alpha + beta * t[i]))
                if not miss <= allowed:
                    close, excess = False, max(excess, quotient(miss, allowed))
            orderly &= monotone(whole[j] - alpha, alpha - beta, beta,
                                length * (1 + SLOPE_SLACK) if j < driving else DBL_MAX)
            bends[0, j, p], bends[1, j, p] = alpha - beta, beta
        if close and orderly:
            continue
        for j in range(count):
            bends[0, j, p] = bends[1, j, p] = 0
        if not straight:
            # A cubic's error falls with the fourth power of the width.
            parts[p] = max(sqrt(sqrt(excess)), 1.0 if orderly else AROUND_A_CORNER)
    return result
