"""The benchmark's problem in FiPy: u_t = div(m u^(m-1) grad u), with Picard sweeps.

python fipy_pme.py CELLS SOLVER
"""

import os
import sys

import numpy as np

from ddsnes.models.barenblatt import barenblatt

M, DT, STEPS, TOLERANCE, MOST_SWEEPS = 6, 0.1, 10, 1e-6, 100
# FiPy's suite, its solver and its preconditioner.
SOLVERS = {
    "default": ("scipy", None, None),
    "scipy-cg": ("scipy", "LinearPCGSolver", None),
    "scipy-cg-faces": ("scipy", "LinearPCGSolver", None),
    "petsc-cg-ssor": ("petsc", "LinearPCGSolver", "SSORPreconditioner"),
    "petsc-cg-jacobi": ("petsc", "LinearPCGSolver", "JacobiPreconditioner"),
    "petsc-cg-icc": ("petsc", "LinearPCGSolver", "ICPreconditioner"),
    "petsc-cg-hypre": ("petsc", "LinearPCGSolver", "HYPREPreconditioner"),
}


def main(cells: int, name: str) -> None:
    suite, method, preconditioner = SOLVERS[name]
    os.environ["FIPY_SOLVERS"] = suite
    import fipy

    solver = None
    if method:
        solver = getattr(fipy, method)(
            tolerance=1e-2,
            criterion="initial",
            precon=preconditioner and getattr(fipy.solvers, preconditioner)(),
        )
    mesh = fipy.Grid2D(nx=cells, ny=cells, dx=20 / cells, dy=20 / cells)
    x = np.asarray(mesh.cellCenters) - 10
    u = fipy.CellVariable(mesh=mesh, value=barenblatt(x, 0, M, 1), hasOld=True)
    # FiPy averages a coefficient onto the faces, unless it is given there.
    coefficient = M * (u.arithmeticFaceValue if name.endswith("faces") else u) ** (M - 1)
    equation = fipy.TransientTerm() == fipy.DiffusionTerm(coefficient)
    sweeps = 0
    for _ in range(STEPS):
        u.updateOld()
        for _ in range(MOST_SWEEPS):
            before = u.value.copy()
            equation.sweep(var=u, dt=DT, solver=solver)
            sweeps += 1
            if np.abs(u.value - before).sum() < TOLERANCE * np.abs(before).sum():
                break
    exact = barenblatt(x, STEPS * DT, M, 1)
    print(f"iterations {sweeps}\nL1 error {np.abs(u.value - exact).sum() / exact.sum():.3e}")


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
