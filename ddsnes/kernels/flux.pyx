"""What a face flux does, and the simplest one: diffusion of w, with a mobility that is carried."""

from .box cimport Box, Run
from .cells cimport Arrays, Law
from .raw cimport doubles
from .table cimport cubic, piece_at


cdef class FaceFlux:
    """`by_potential`: the law's potential, and not w, is what is smooth from cell to cell.
    `convex`: nothing is carried, so R is the gradient of a convex energy."""

    cdef void compute(self) noexcept:
        """Fill q and dq on the inner faces of the cells in play."""

    cdef Point locate(self, Py_ssize_t cell, double potential) noexcept:
        """The state of the cell's law at a potential."""
        cdef const Law* law = self.cells.laws + self.cells.raw.material[cell]
        if law.by_potential == NULL:
            return Point(potential, potential, 0)
        cdef const double* piece = piece_at(law.by_potential, potential)
        return Point(potential, cubic(piece, 0, potential).value, cubic(piece, 1, potential).value)

    cdef Inflow hold(self, Face face, Point point) noexcept:
        """The inflow through a boundary face that is held at a point."""
        return Inflow(0, 0, 0)

    cdef Inflow drain(self, Face face) noexcept:
        """The inflow if the potential has no gradient."""
        return Inflow(0, 0, 0)


cdef class Diffusion(FaceFlux):
    """q = T (w_below - w_above) + v k_upwind, where v is on the faces across the last axis."""

    cdef const double* velocity
    cdef object kept

    def __init__(self, Cells cells, velocity=None):
        self.cells, self.kept, self.velocity = cells, velocity, doubles(velocity, cells.box.size)
        self.convex = velocity is None
        if velocity is not None:
            cells.need_flux_slopes()

    cdef void compute(self) noexcept:
        cdef Box box = self.cells.box
        cdef Arrays a = self.cells.raw
        cdef Py_ssize_t line
        cdef int axis, upper
        cdef Run run
        for line in range(box.lines):
            if box.run[line].start == box.run[line].stop:
                continue
            for axis in range(a.dim):
                for upper in range(2):
                    run = box.faces(line, axis, upper)
                    diffuse(&a, axis, run)
                    if self.velocity != NULL and axis == a.dim - 1:
                        carry(&a, axis, run, self.velocity)

    cdef Inflow hold(self, Face face, Point point) noexcept:
        cdef const Arrays* a = &self.cells.raw
        cdef Py_ssize_t c = face.cell
        cdef double t = face.conductance
        cdef Inflow carried = Inflow(face.climb * point.k, 0, 0)
        if face.climb < 0:
            carried = self.drain(face)
        return Inflow(t * (point.w - a.w[c]) + carried.value, t * a.dw[c] + carried.slope, t)

    cdef Inflow drain(self, Face face) noexcept:
        cdef const Arrays* a = &self.cells.raw
        if face.climb == 0:
            return Inflow(0, 0, 0)
        return Inflow(face.climb * a.k[face.cell], -face.climb * a.dk[face.cell], 0)


cdef inline void carry(const Arrays* a, int axis, Run run, const double* velocity) noexcept:
    cdef Py_ssize_t c, stride = a.stride[axis]
    for c in range(run.start, run.stop):
        if velocity[c] > 0:
            a.q[axis][c] += velocity[c] * a.k[c - stride]
            a.by_below[axis][c] += velocity[c] * a.dk[c - stride]
        elif velocity[c] < 0:
            a.q[axis][c] += velocity[c] * a.k[c]
            a.by_above[axis][c] -= velocity[c] * a.dk[c]
