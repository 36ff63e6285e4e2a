"""The inflow through boundary faces, for each built-in kind of condition.

A value that is `set` is a number or has one entry for each face.
"""

import numpy as np

from libc.math cimport fabs

from .cells cimport Arrays
from .flux cimport Point
from .raw cimport doubles, indices


cdef class Faces:
    """Faces on one `end` of the cells `behind` them along one axis, with a given inflow.

    `rows` has the inflow per unit area, minus its derivative by s, and its conductance. `extra`,
    if set, is a function that changes them. The ledger books them in its `column`.
    """

    def __init__(self, FaceFlux flux, int axis, int end, int column, behind, area, conductance,
                 climb):
        self.flux, self.cells, self.count = flux, flux.cells, len(behind)
        self.axis, self.end, self.column = axis, end, column
        geometry, self.rows = np.c_[conductance, climb].copy(), np.zeros((3, self.count))
        self.kept = [behind, area, geometry]
        self.behind, self.area = indices(behind, 0), doubles(area, self.count)
        self.geometry, self.inflow = doubles(geometry, 2 * self.count), doubles(self.rows, 0)

    cdef Face face(self, Py_ssize_t m) noexcept:
        return Face(self.behind[m], self.geometry[2 * m], self.geometry[2 * m + 1])

    cdef Inflow at(self, Py_ssize_t m) noexcept:
        return Inflow(0, 0, 0)

    def held_at(self, potential):
        """The `rows` that the faces would have if they were held at these potentials."""
        result = np.empty((3, self.count))
        cdef double* out = doubles(result, 0)
        cdef Py_ssize_t m, n = self.count
        cdef Inflow found
        assign(out, n, potential)
        for m in range(n):
            found = self.flux.hold(self.face(m), self.flux.locate(self.behind[m], out[m]))
            out[m], out[n + m], out[2 * n + m] = found.value, found.slope, found.conductance
        return result

    cdef void clear(self) noexcept:
        """Conditions that share a face each add their part."""
        cdef const Arrays* a = &self.cells.raw
        cdef Py_ssize_t m, f
        cdef int axis = self.axis
        for m in range(self.count):
            f = self.behind[m] + self.end * a.stride[axis]
            a.q[axis][f] = a.conductance[axis][f] = 0
            if a.by_below[axis] != NULL:
                a.by_below[axis][f] = a.by_above[axis][f] = 0

    cdef double impose(self) except? -1:
        """Add the inflow to the face arrays, and return the sum of its sizes."""
        cdef const Arrays* a = &self.cells.raw
        cdef Py_ssize_t m, f, n = self.count
        cdef int axis = self.axis
        cdef double* rows = self.inflow
        cdef double* slope = a.by_below[axis] if self.end else a.by_above[axis]
        cdef double exchanged = 0
        cdef Inflow found
        for m in range(n):
            found = self.at(m)
            rows[m], rows[n + m], rows[2 * n + m] = found.value, found.slope, found.conductance
        if self.extra is not None:
            self.extra(self.rows)
        for m in range(n):
            f = self.behind[m] + self.end * a.stride[axis]
            a.q[axis][f] += (1 - 2 * self.end) * self.area[m] * rows[m]
            a.conductance[axis][f] += self.area[m] * rows[2 * n + m]
            if slope != NULL:
                slope[f] += self.area[m] * rows[n + m]
            exchanged += self.area[m] * fabs(rows[m])
        return exchanged

    cdef void report(self, double* flows) noexcept:
        """Add the rates at the present iterate to the ledger's columns."""
        cdef Py_ssize_t m
        for m in range(self.count):
            flows[self.column] += self.area[m] * self.inflow[m]

    cdef void accept(self) noexcept:
        """Take note that the step has been accepted."""


cdef double* _room(Faces faces, int columns) except NULL:
    faces.kept.append(np.zeros(columns * faces.count + 1))
    return doubles(faces.kept[len(faces.kept) - 1], 0)


cdef int assign(double* target, Py_ssize_t count, object value) except -1:
    cdef Py_ssize_t m
    cdef const double* values
    cdef double number
    if isinstance(value, float):
        number = value
        for m in range(count):
            target[m] = number
    else:
        value = np.ascontiguousarray(value, dtype=float)
        values = doubles(value, count)
        for m in range(count):
            target[m] = values[m]
    return 0


cdef int locate(Faces faces, Point* points, object potential) except -1:
    cdef Py_ssize_t m
    assign(faces.inflow, faces.count, potential)
    for m in range(faces.count):
        points[m] = faces.flux.locate(faces.behind[m], faces.inflow[m])
    return 0


cdef class Given(Faces):
    cdef double* given

    def __init__(self, *place):
        super().__init__(*place)
        self.given = _room(self, 1)

    def set(self, inflow):
        assign(self.given, self.count, inflow)

    cdef Inflow at(self, Py_ssize_t m) noexcept:
        return Inflow(self.given[m], 0, 0)


cdef class Held(Faces):
    cdef Point* points

    def __init__(self, *place):
        super().__init__(*place)
        self.points = <Point*>_room(self, 3)

    def set(self, potential, mobility=None):
        """A `mobility` is needed where the potential does not tell it."""
        cdef Py_ssize_t m
        locate(self, self.points, potential)
        if mobility is not None:
            assign(self.inflow, self.count, mobility)
            for m in range(self.count):
                self.points[m].k = self.inflow[m]

    cdef Inflow at(self, Py_ssize_t m) noexcept:
        return self.flux.hold(self.face(m), self.points[m])


cdef class Seeping(Held):
    cdef Inflow at(self, Py_ssize_t m) noexcept:
        cdef Inflow held = self.flux.hold(self.face(m), self.points[m])
        return held if held.value < 0 else Inflow(0, 0, 0)


cdef class Drained(Faces):
    cdef Inflow at(self, Py_ssize_t m) noexcept:
        return self.flux.drain(self.face(m))


cdef class Exchanging(Faces):
    """inflow = transfer (ambient - the face's potential), in series with half of the cell."""

    cdef double* transfer
    cdef double* ambient

    def __init__(self, *place):
        super().__init__(*place)
        self.transfer, self.ambient = _room(self, 1), _room(self, 1)

    def set(self, transfer, ambient):
        assign(self.transfer, self.count, transfer)
        assign(self.ambient, self.count, ambient)

    cdef Inflow at(self, Py_ssize_t m) noexcept:
        cdef const Arrays* a = &self.cells.raw
        cdef Face face = self.face(m)
        cdef Py_ssize_t c = face.cell
        cdef double t = face.conductance, transfer = self.transfer[m], ambient = self.ambient[m]
        cdef double low, high, miss, step
        cdef Point point = Point(ambient, ambient, 1)
        if a.laws[a.material[c]].by_potential != NULL:
            low, high, step = min(ambient, a.h[c]), max(ambient, a.h[c]), a.h[c] - ambient
            for _ in range(60):  # Newton's method for the face's potential, within its bracket
                point = self.flux.locate(c, point.h + step)
                miss = transfer * (ambient - point.h) - t * (point.w - a.w[c])
                low, high = (point.h, high) if miss > 0 else (low, point.h)
                step = miss / (transfer + t * point.k)
                if not fabs(step) > 1e-9 * fabs(ambient - a.h[c]) + 1e-15 * fabs(point.h):
                    break
                if not low <= point.h + step <= high:
                    step = (low + high) / 2 - point.h
        cdef double both = transfer * t / max(transfer + t * point.k, 1e-300)
        return Inflow(both * (point.k * (ambient - point.h) + point.w - a.w[c]), both * a.dw[c],
                      both)


cdef class Surface(Faces):
    """A soil under rain and evaporation, whose head stays between a limit and a pond's depth.

    `ponded` is the water on each face, and `taken` its mean inflow during the last step. Five of
    the ledger's columns, from `first_column` on, are the rain, the potential and the actual
    evaporation, the runoff and the ponding.
    """

    cdef readonly object ponded, taken
    cdef public int first_column
    cdef public double max_ponding
    cdef double length, blend
    cdef double* rain
    cdef double* demand
    cdef double* pond
    cdef double* last
    cdef Point* dry
    cdef Point* wet

    def __init__(self, *place):
        super().__init__(*place)
        self.ponded, self.taken = np.zeros((2, self.count))
        self.pond, self.last = doubles(self.ponded, 0), doubles(self.taken, 0)
        self.rain, self.demand = _room(self, 1), _room(self, 1)
        self.dry, self.wet = <Point*>_room(self, 3), <Point*>_room(self, 3)
        locate(self, self.wet, 0.0)

    def set_limit(self, head):
        locate(self, self.dry, head)

    def set(self, rain, evaporation, double length, double blend):
        assign(self.rain, self.count, rain)
        assign(self.demand, self.count, evaporation)
        self.length, self.blend = length, blend

    cdef inline double wanted(self, Py_ssize_t m) noexcept:
        """The inflow at the step's end that makes its mean over the step all that is on offer."""
        cdef double mean = self.rain[m] + self.pond[m] / self.length - self.demand[m]
        return (mean - self.blend * self.last[m]) / (1 - self.blend)

    cdef Inflow at(self, Py_ssize_t m) noexcept:
        cdef Face face = self.face(m)
        cdef double wanted = self.wanted(m), tau = self.length * (1 - self.blend)
        cdef double supply, gain, depth
        cdef Inflow held = self.flux.hold(face, self.wet[m])
        if held.value < wanted:  # under a pond the inflow rises in proportion to the depth
            gain = face.conductance * self.cells.laws[self.cells.raw.material[face.cell]].k_scale
            depth = tau * (wanted - held.value) / (1 + tau * gain)
            if depth >= self.max_ponding:
                return Inflow(held.value + gain * self.max_ponding, held.slope, held.conductance)
            return Inflow(held.value + gain * depth, held.slope / (1 + tau * gain),
                          held.conductance / (1 + tau * gain))
        if self.demand[m] > 0:  # a negative demand is dew
            held = self.flux.hold(face, self.dry[m])
            supply = wanted + self.demand[m] / (1 - self.blend)
            if held.value > supply:  # a soil that is drier than the limit draws nothing from the air
                return Inflow(supply, 0, 0)
            if held.value > wanted:
                return held
        return Inflow(wanted, 0, 0)

    cdef inline double left(self, Py_ssize_t m) noexcept:
        """The depth that has not entered; or, if negative, that could not evaporate."""
        return self.length * (1 - self.blend) * (self.wanted(m) - self.inflow[m])

    cdef void report(self, double* flows) noexcept:
        cdef double* own = flows + self.first_column
        cdef double left, pond
        cdef Py_ssize_t m
        Faces.report(self, flows)
        for m in range(self.count):
            left = self.left(m)
            pond = min(max(left, 0.0), self.max_ponding)
            own[0] += self.area[m] * self.rain[m]
            own[1] += self.area[m] * self.demand[m]
            own[2] += self.area[m] * (self.demand[m] + min(left, 0.0) / self.length)
            own[3] += self.area[m] * (max(left, 0.0) - pond) / self.length
            own[4] += self.area[m] * pond

    cdef void accept(self) noexcept:
        cdef Py_ssize_t m
        for m in range(self.count):
            self.pond[m] = min(max(self.left(m), 0.0), self.max_ponding)
            self.last[m] = (1 - self.blend) * self.inflow[m] + self.blend * self.last[m]
