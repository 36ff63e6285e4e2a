"""The nonlinear solvers, as PETSc SNES types."""
