"""Turns the water flow of a HYDRUS-1D project into a case. Needs neither PETSc nor the kernels."""
