"""The schemes on a user's own SNES and matrices."""

import warnings
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from .arrays import Function
from .errors import InputError, require_positive
from .laws.material import Material, law_of
from .laws.phi import Phi
from .options.database import entries
from .options.unread import warn_of_unread
from .options.viewers import require_writable
from .parallel import together
from .petsc import MPI, PETSc, options_in_force, reason_name
from .schemes.request import KEY, Request
from .schemes.types import TYPES, heeded_only, petsc_names, set_up
from .systems.matrix import MatrixSystem, Nodes

ASYMMETRY = 1e-9  # more than this, relative, is no round-off of an assembly


def attach(snes: Any, phi: Material | Function, *, mass: Any, stiffness: Any, dt: float) -> None:
    """Set a SNES up so that `snes.solve(rhs, s)` solves mass b(s) + dt stiffness B(s) = rhs.

    `mass` is a Vec, the lumped mass, and `stiffness` a symmetric Mat. The options under the SNES's
    prefix apply, and the default -snes_type is madaptive. See docs/embedding.md.
    """
    if not isinstance(snes, PETSc.SNES) or not snes:
        raise InputError("attach needs a SNES that has been created, as by PETSc.SNES().create().")
    comm, prefix = snes.getComm().tompi4py(), snes.getOptionsPrefix() or ""
    with together(comm):
        law = law_of(phi if isinstance(phi, Material) else Phi(phi))
        if not isinstance(dt, Real):
            raise InputError(f"dt must be a number, not a {type(dt).__name__}.")
        require_positive(dt=float(dt))
        _require_fitting(comm, mass, stiffness)
        require_writable(entries(prefix) if comm.rank == 0 else {})
        own = snes.getType() if snes.getType() not in (None, "python") else "madaptive"
        options = petsc_names({}, prefix, default=own)
        if options.get("snes_python_type") == TYPES["nested"] and options["snes_type"] == "python":
            raise InputError("nested needs the grids of a run. Use madaptive, or newtonls.")
    _require_symmetric(stiffness)
    nodes = Nodes(law, mass, stiffness, float(dt))
    request = Request(
        partial(MatrixSystem, nodes), on_failure=partial(_warn, comm), is_embedded=True
    )
    snes.setFunction(partial(_function, MatrixSystem(nodes)), mass.duplicate())
    with options_in_force({prefix + name: value for name, value in options.items()}):
        with heeded_only(comm, prefix, axes=0):
            set_up(snes, request)
        if comm.rank == 0:
            warn_of_unread(snes)
    snes.getDM().setAttr(KEY, None)
    database = PETSc.Options(prefix)
    for name, value in options.items():
        # PETSc knows our types only as `python`, and the program may call setFromOptions again.
        if name.endswith("snes_type") and database.getString(name, "") in TYPES:
            python_type = name.replace("snes_type", "snes_python_type")
            database[name], database[python_type] = value, options[python_type]


def _function(system: MatrixSystem, snes: Any, x: Any, f: Any) -> None:
    system.move_to(x)  # PETSc subtracts the right-hand side
    system.write_residual(f)


def _warn(comm: Any, reason: int) -> None:
    if comm.rank == 0:
        warnings.warn(f"the SNES did not converge: {reason_name(reason)}.", stacklevel=2)


def _require_fitting(comm: Any, mass: Any, stiffness: Any) -> None:
    if not isinstance(mass, PETSc.Vec) or not mass:
        raise InputError(f"mass must be a PETSc Vec, the lumped mass, not a {type(mass).__name__}.")
    if not isinstance(stiffness, PETSc.Mat) or not stiffness:
        raise InputError(f"stiffness must be a PETSc Mat, not a {type(stiffness).__name__}.")
    for name, each in (("mass", mass), ("stiffness", stiffness)):
        if MPI.Comm.Compare(comm, each.getComm().tompi4py()) not in (MPI.IDENT, MPI.CONGRUENT):
            raise InputError(f"the {name} lives on other ranks than the SNES.")
    if not stiffness.isAssembled():
        raise InputError("the stiffness matrix is not assembled.")
    if stiffness.getType() in ("python", "shell"):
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


def _require_symmetric(stiffness: Any) -> None:
    """And positive, as far as the diagonal and one random vector show."""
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
