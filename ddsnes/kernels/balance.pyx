"""The balance of each cell: R = V (u - u_old - tau f) + tau (outflow - inflow)."""

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs, sqrt
from libc.string cimport memset

from .box cimport Box
from .cells cimport Arrays
from .raw cimport indices
from .sides cimport Faces
from .sources cimport Source

cdef double ROUNDING = 8 * DBL_EPSILON


cdef class Size:
    """How large a residual is, over all ranks.

    `norm` is its 2-norm, and `beyond_noise` its 1-norm less each cell's round-off. `net` is its
    sum, and `mass_error` the size of that less the round-off that does not cancel in it.
    `turnover` is the mass that the step moves, makes and exchanges. `defect` is what must fall to
    a tolerance times the turnover.
    """

    def __init__(self, sums, double least_turnover):
        """From the sums that `Balance.sums` returns."""
        cdef double squares, noise, turnover
        squares, self.beyond_noise, self.net, noise, turnover = sums
        self.norm, self.turnover = sqrt(squares), max(turnover, least_turnover)
        self.mass_error = max(fabs(self.net) - noise, 0.0)
        self.defect = max(self.beyond_noise, 10 * self.mass_error)


cdef class Balance:
    """`advect`, if given, is a function that adds to the fluxes through the inner faces."""

    def __init__(self, FaceFlux flux, advect, sides, sources, ghost_runs):
        self.cells, self.flux, self.advect = flux.cells, flux, advect
        self.sides, self.sources, self.kept = sides, sources, ghost_runs
        self.ghosts, self.ghost_count = <Run*>indices(ghost_runs, 0), len(ghost_runs)

    cpdef fill(self, bint everywhere):
        """Bring the state in line with s, which has changed `everywhere` or in the cells in play.
        Their neighbours come into play."""
        cdef Box box = self.cells.box
        if everywhere:
            box.fill()
        self.cells.fill_runs(box.run, box.lines)
        self.cells.fill_runs(self.ghosts, self.ghost_count)
        if not everywhere:
            box.grow()

    def sums(self):
        """Compute R in the cells in play, and return the rank's sums: of R^2, of |R| beyond each
        cell's round-off, of R, of the round-off that does not cancel there, and the turnover."""
        cdef Cells cells = self.cells
        cdef Faces faces
        cdef Source source
        cdef double exchanged = 0
        self.flux.compute()
        if self.advect is not None:
            self.advect()
        for faces in self.sides:
            faces.clear()
        for faces in self.sides:
            exchanged += faces.impose()
        if cells.raw.source != NULL and not (self.sources and (<Source>self.sources[0]).overwrites):
            memset(cells.raw.source, 0, cells.box.size * sizeof(double))
            memset(cells.raw.source_slope, 0, cells.box.size * sizeof(double))
        for source in self.sources:
            source.add()
        cdef Sums sums
        if cells.raw.dim == 1:  # a constant number of axes lets the compiler unroll
            sums = balance(cells.box, cells.raw, cells.tau, 1)
        elif cells.raw.dim == 2:
            sums = balance(cells.box, cells.raw, cells.tau, 2)
        else:
            sums = balance(cells.box, cells.raw, cells.tau, 3)
        return sums.squares, sums.beyond, sums.net, sums.noise, sums.moved + cells.tau * exchanged

    def variation(self):
        """The sum of |u_above - u_below| times the smaller volume, over faces within a material."""
        cdef Box box = self.cells.box
        cdef Arrays a = self.cells.raw
        cdef Py_ssize_t line, c, b
        cdef int axis
        cdef double total = 0
        for line in range(box.lines):
            for axis in range(a.dim):
                for c in range(box.run[line].start, box.run[line].stop):
                    b = c - a.stride[axis]
                    if a.material[c] == a.material[b]:
                        total += min(a.volume[c], a.volume[b]) * fabs(a.u[c] - a.u[b])
        return total


cdef struct Sums:
    double squares, beyond, net, noise, moved


cdef inline Sums balance(Box box, Arrays a, double tau, const int dim) noexcept:
    cdef Py_ssize_t line, c, above
    cdef int axis
    cdef double r, change, f = 0, net, size_s, size_w, below_shake, above_shake, own, shared
    cdef bint sloped = a.by_below[0] != NULL
    cdef Sums sums = Sums(0, 0, 0, 0, 0)
    for line in range(box.lines):
        for c in range(box.run[line].start, box.run[line].stop):
            if a.material[c] < 0:
                continue
            net = 0
            for axis in range(dim):
                net += a.q[axis][c + a.stride[axis]] - a.q[axis][c]
            if a.source != NULL:
                f = tau * a.source[c]
            change = a.u[c] - a.u_old[c]
            r = a.volume[c] * (change - f) + tau * net
            a.r[c] = r
            sums.moved += a.volume[c] * (fabs(change) + fabs(f))
            if r == 0 and a.dw[c] == 0:
                continue
            # One unit in the last place of s, u, w, h and q each moves R by this much.
            size_s = fabs(a.s[c])
            size_w = fabs(a.w[c]) + a.dw[c] * size_s
            if a.h != NULL:
                size_w += a.k[c] * fabs(a.h[c])
            own = shared = 0
            for axis in range(dim):
                above = c + a.stride[axis]
                own += fabs(a.q[axis][c]) + fabs(a.q[axis][above])
                below_shake = a.conductance[axis][c] * size_w
                above_shake = a.conductance[axis][above] * size_w
                if sloped:
                    below_shake += a.by_above[axis][c] * size_s
                    above_shake += a.by_below[axis][above] * size_s
                shared += below_shake + above_shake
                if holds(&a, c - a.stride[axis], c):
                    own += below_shake
                    shared -= below_shake
                if holds(&a, above, c):
                    own += above_shake
                    shared -= above_shake
            own = tau * own + a.volume[c] * (fabs(a.u[c]) + a.du[c] * size_s + fabs(f))
            net = fabs(r) - ROUNDING * (own + tau * shared)
            sums.beyond += 0 if net <= 0 else net
            sums.squares += r * r
            sums.net += r
            sums.noise += ROUNDING * own
    return sums


cdef inline bint holds(const Arrays* a, Py_ssize_t other, Py_ssize_t c) noexcept:
    """Whether a neighbour is a side, or acts as a held one because its w is stuck."""
    return a.dw[other] == 0 and (a.material[other] < 0 or a.dw[c] > 0)
