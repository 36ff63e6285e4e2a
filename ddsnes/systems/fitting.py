"""Refuses a user's mass or stiffness that does not fit, and says why."""

from typing import Any

import numpy as np

from ..errors import InputError
from ..petsc import MPI, PETSc

ASYMMETRY = 1e-9  # more than this, relative, is no round-off of an assembly
STORED = ("aij", "dense", "sell")  # in the names of the formats that hold their entries


def require_fitting(comm: Any, mass: Any, stiffness: Any) -> None:
    """Not collective."""
    if not isinstance(mass, PETSc.Vec) or not mass:
        raise InputError(f"mass must be a PETSc Vec, the lumped mass, not a {type(mass).__name__}.")
    if not isinstance(stiffness, PETSc.Mat) or not stiffness:
        raise InputError(f"stiffness must be a PETSc Mat, not a {type(stiffness).__name__}.")
    for name, each in (("mass", mass), ("stiffness", stiffness)):
        if not each.getType():
            raise InputError(f"the {name} has no type or size yet.")
        if MPI.Comm.Compare(comm, each.getComm().tompi4py()) not in (MPI.IDENT, MPI.CONGRUENT):
            raise InputError(f"the {name} lives on other ranks than the SNES.")
    if not stiffness.isAssembled():
        raise InputError("the stiffness matrix is not assembled.")
    if not any(kind in stiffness.getType() for kind in STORED):
        raise InputError("the stiffness matrix must hold its entries, as an AIJ matrix does.")
    rows, columns = stiffness.getSizes()
    if rows[1] != columns[1]:
        raise InputError(f"the stiffness matrix is {rows[1]} by {columns[1]}, and not square.")
    if not rows == columns == mass.getSizes():
        raise InputError(
            f"the mass has (local, global) sizes {mass.getSizes()}, but the stiffness matrix has "
            f"{rows} rows and {columns} columns."
        )
    if (wrong := np.flatnonzero(~((mass.array_r > 0) & np.isfinite(mass.array_r)))).size:
        row = mass.getOwnershipRange()[0] + wrong[0]
        raise InputError(
            f"the mass must be positive, but is {mass.array_r[wrong[0]]:g} in row {row}."
        )


def require_symmetric(stiffness: Any) -> None:
    """Collective. And positive, as far as the diagonal and one random vector show."""
    x, product = stiffness.createVecs()
    other = x.duplicate()
    x.array_w[:] = np.random.default_rng(x.getOwnershipRange()[0]).normal(size=x.getLocalSize())
    stiffness.mult(x, product)
    stiffness.multTranspose(x, other)
    other.axpy(-1, product)
    size, asymmetry = product.norm(), other.norm()
    stiffness.getDiagonal(other)
    is_negative = other.min()[1] < 0 or x.dot(product) < 0
    for vector in (x, product, other):
        vector.destroy()
    if not np.isfinite(size):
        raise InputError("the stiffness matrix holds a number that is not finite.")
    if asymmetry > ASYMMETRY * size:
        raise InputError(
            "the stiffness matrix is not symmetric. For held nodes, take out both their rows and "
            "their columns, and add their part to the right-hand side."
        )
    if is_negative:
        raise InputError("the stiffness matrix is not positive: it must stand for -div grad.")
