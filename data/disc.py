"""u_t = Laplace(u^2) by linear finite elements on a disc, against Barenblatt's solution.

mpiexec -n 2 python data/disc.py -snes_type newtonls
"""

import sys

import numpy as np
import skfem
from scipy.spatial import Delaunay
from skfem.models.poisson import laplace, unit_load

import ddsnes

RADIUS = 2.0


def barenblatt(x, t):
    return np.maximum(0.1 - (x**2).sum(axis=0) / (16 * np.sqrt(1 + t)), 0) / np.sqrt(1 + t)


def disc(rings):
    """Delaunay's triangles, on which the stiffness matrix keeps u from turning negative."""
    points = [0j]
    for ring in range(1, rings + 1):
        angles = 2 * np.pi * np.arange(6 * ring) / (6 * ring) + ring**2
        points.extend(RADIUS * ring / rings * np.exp(1j * angles))
    x = np.array([np.real(points), np.imag(points)])
    return skfem.MeshTri(x, np.ascontiguousarray(Delaunay(x.T).simplices.T))


def spread(rings=32, steps=32, t_end=2.0):
    """The relative error at the end, in the 1-norm, and the relative change of the mass."""
    from petsc4py import PETSc

    # Each rank assembles the whole mesh, and hands its own rows to PETSc.
    basis = skfem.Basis(disc(rings), skfem.ElementTriP1())
    mass = PETSc.Vec().createMPI(basis.N)
    own = slice(*mass.getOwnershipRange())
    mass.array[:], x = unit_load.assemble(basis)[own], basis.doflocs[:, own]
    rows = laplace.assemble(basis)[own]
    stiffness = PETSc.Mat().createAIJ(
        (mass.getSizes(), mass.getSizes()), csr=(rows.indptr, rows.indices, rows.data)
    )

    phi, snes = ddsnes.Phi(lambda u: u**2), PETSc.SNES().create()
    ddsnes.attach(snes, phi, mass=mass, stiffness=stiffness, dt=t_end / steps)
    s, rhs, u = mass.duplicate(), mass.duplicate(), barenblatt(x, 0)
    s.array[:] = phi.invert(u)

    def integral(values):
        return snes.comm.tompi4py().allreduce(mass.array_r @ values)

    start = integral(u)
    for _ in range(steps):
        rhs.array[:] = mass.array_r * u
        snes.solve(rhs, s)
        if snes.getConvergedReason() < 0:
            raise RuntimeError("a step did not converge")
        u = phi.evaluate(s.array_r)[0]
    return integral(np.abs(u - barenblatt(x, t_end))) / start, integral(u) / start - 1


if __name__ == "__main__":
    import petsc4py

    petsc4py.init(sys.argv)
    from petsc4py import PETSc

    PETSc.Sys.Print("error {:.2e}, change of mass {:.0e}".format(*spread()))
