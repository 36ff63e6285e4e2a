"""The schemes on a user's own SNES and matrices."""

import copy
import warnings
from functools import partial
from numbers import Real
from typing import Any

from .arrays import Function
from .errors import InputError, require_positive
from .laws.material import Material, law_of
from .laws.phi import Phi
from .lifetime import watch_over
from .options.database import entries
from .options.unread import warn_of_unread
from .options.viewers import require_writable
from .parallel import together
from .petsc import PETSc, options_in_force, reason_name
from .schemes.native import Native
from .schemes.registry import register, type_of
from .schemes.request import KEY, Record, Request
from .schemes.types import TYPES, heeded_only, petsc_names, set_up
from .stepping.diagnosis import is_far_from_solved
from .systems.fitting import require_fitting, require_symmetric
from .systems.matrix import MatrixSystem, Nodes

register()


def attach(
    snes: Any, phi: Material | Function, *, mass: Any, stiffness: Any, dt: float
) -> list[Record]:
    """Set a SNES up so that `snes.solve(rhs, s)` solves mass b(s) + dt stiffness B(s) = rhs.

    `mass` is a Vec, the lumped mass, and `stiffness` a symmetric Mat. The options under the SNES's
    prefix apply, and the default -snes_type is madaptive. Returns a list that always holds the
    iterations of the latest solve. See docs/embedding.md.
    """
    if not isinstance(snes, PETSc.SNES) or not snes:
        raise InputError("attach needs a SNES that has been created, as by PETSc.SNES().create().")
    comm, prefix = snes.getComm().tompi4py(), snes.getOptionsPrefix() or ""
    with together(comm):
        if isinstance(phi, type) or not (isinstance(phi, Material) or callable(phi)):
            raise InputError(f"phi must be a function of u or a Phi, not a {type(phi).__name__}.")
        law = law_of(phi if isinstance(phi, Material) else Phi(phi))
        if not isinstance(dt, Real):
            raise InputError(f"dt must be a number, not a {type(dt).__name__}.")
        require_positive(dt=float(dt))
        require_fitting(comm, mass, stiffness)
        require_writable(entries(prefix) if comm.rank == 0 else {})
        options = petsc_names({}, prefix, default=type_of(snes) or "madaptive")
        if options.get("snes_python_type") == TYPES["nested"] and options["snes_type"] == "python":
            raise InputError("nested needs the grids of a run. Use madaptive, or newtonls.")
    if len(set(comm.allgather(dt))) > 1:
        raise InputError("dt must be the same on every rank.")
    require_symmetric(stiffness)
    _detach(snes)
    watch_over(snes)
    # These copies are references of our own, which the user's `destroy` leaves alive.
    nodes = Nodes(law, copy.copy(mass), copy.copy(stiffness), float(dt))
    request = Request(partial(MatrixSystem, nodes), keep_records=True, is_embedded=True)
    history: list[Record] = []
    request.on_end = partial(_report, nodes, request.records, history)
    function = partial(_function, nodes, options["snes_type"])
    snes.setFunction(function, mass.duplicate())
    with options_in_force({prefix + name: value for name, value in options.items()}):
        with heeded_only(comm, prefix, axes=0):
            set_up(snes, request)
        if comm.rank == 0:
            warn_of_unread(snes)
    snes.getDM().setAttr(KEY, None)
    if snes.hasNPC():
        snes.getNPC().setAttr(KEY, request)
    return history


def _detach(snes: Any) -> None:
    """Undo any earlier attach."""
    if (request := snes.getAttr(KEY)) is not None:
        for system in request.systems:
            system.release()
        request.schemes.clear()
    if (test := snes.getConvergenceTest()) and Native.owns(test):
        snes.setConvergenceTest(None)
    if snes.hasNPC():
        snes.getNPC().setAttr(KEY, None)


def _function(nodes: Nodes, kind: str, snes: Any, x: Any, f: Any) -> None:
    if kind == "python" != snes.getType():
        raise InputError("the SNES has been given another type: attach again.")
    if rhs := snes.getRhs():
        nodes.require_fitting(rhs, "the right-hand side")
    nodes.move_to(x)  # PETSc subtracts the right-hand side
    f.array_w[:] = nodes.cells.r[1:-1]


def _report(nodes: Nodes, records: list[Record], history: list[Record], reason: int) -> None:
    history[:] = records
    records.clear()
    if nodes.comm.rank:
        return
    if reason < 0:
        warnings.warn(f"the SNES did not converge: {reason_name(reason)}.", stacklevel=2)
    elif is_far_from_solved(nodes.size, nodes.held):
        text = "the SNES met its tolerance, but is far from solved. Use -snes_balance_tol."
        warnings.warn(text, stacklevel=2)
