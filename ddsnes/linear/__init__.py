"""Linear solvers behind PETSc's KSP: multigrid, elimination in 1D, assembled matrices."""
