"""PETSc's options that a solver cannot heed, each with the reason.

PETSc marks an option as read whether or not the solver's type has a use for it. So it is these
tables that tell the user, before the run.
"""

import re
from collections.abc import Iterator, Mapping

from ..errors import InputError
from .database import entries
from .values import OFF

Limits = Iterator[tuple[str, str]]  # patterns of names, and why they have no effect

# They ask for a result that cannot be had.
IMPOSSIBLE = {
    "snes_(grid_sequence|adapt_initial|adapt_sequence)": (
        "it would change the grid within a time step. Leave it out: the default solver of a run "
        "takes its first guess from coarser grids by itself"
    ),
    "snes_convergence_estimate": "it needs PETSc's own finite elements",
}
WITHOUT_KSP = ("nrichardson", "ncg", "ngs", "ngmres", "anderson", "qn")
WITHOUT_LINE_SEARCH = ("newtontr", "newtontrdc", "ksponly", "ksptransposeonly", "anderson", "ms")
WITHOUT_OUR_JACOBIAN = ("snes_fd", "snes_fd_color", "snes_mf")
JACOBIAN = (
    r"snes_(lag_\w+|(fd|mf)(_\w+)?|(test_jacobian|compare)\w*|check_jacobian_domain_error|"
    r"monitor_(ksp|jacupdate_spectrum))"
)
KRYLOV = (
    r"snes_ksp_ew\w*|ksp_([ar]tol|divtol|m(ax|in)_it|knoll|\w*guess\w*|convergence_test|"
    r"converged_(use_\w+|maxits|neg_curve|rate\w*)|norm_type|lag_norm|pc_side|"
    r"check_norm_iteration|(view|compute|plot|monitor)_(eigen|singular)\w+)"
)
# These show the KSP's matrix or vectors, or keep something of them from one solve to the next.
LOOKS_AT_SYSTEM = re.compile(
    r"ksp_(view_(p?mat|rhs|solution)|\w+_explicit(ly)?|monitor_solution|initial_guess_nonzero)"
)
KSP_VIEWER = re.compile(r"ksp_((view|compute|plot)\w*|final_residual|converged_r\w+)")
OFF_BY_DEFAULT = re.compile(r"snes_(stol|grid_sequence|(adapt|fd|mf)\w*|ksp_ew)|ksp_diagonal_scale")
# Options that only qualify one of some others.
FOLLOWERS = {
    r"snes_ksp_ew_\w+": ["snes_ksp_ew"],
    "snes_lag_jacobian_persists": ["snes_lag_jacobian"],
    "snes_lag_preconditioner_persists": ["snes_lag_preconditioner"],
    "snes_mf_version": ["snes_mf", "snes_mf_operator"],
    "snes_(npc_side|function_type)": ["npc_snes_type"],
    "snes_linesearch_([ral]tol|keeplambda)": ["snes_linesearch_type"],
    "ksp_(view_diagonal_scale|diagonal_scale_fix)": ["ksp_diagonal_scale"],
    r"ksp_orthogonalization\w*": ["ksp_type"],
    "ksp_converged_rate_type": ["ksp_converged_rate"],
    r"da_refine_\w+": ["da_refine", "pc_type"],
    r"da_(overlap\w*|local_subdomains)": ["pc_asm_dm_subdomains", "pc_gasm_use_dm_subdomains"],
    "dm_is_coloring_type": ["snes_fd_color"],
}


def asked_for(prefix: str | None) -> dict[str, str]:
    """The options under a prefix, less those that turn off what is off."""
    given = entries(prefix).items()
    return {n: w for n, w in given if not (w.lower() in OFF and OFF_BY_DEFAULT.fullmatch(n))}


def pc_is_ours(given: Mapping[str, str], snes_is_ours: bool) -> bool:
    """On a grid. A SNES of PETSc's may be told to do without the Jacobian that our PC follows."""
    return given.keys().isdisjoint(("pc_type", *(() if snes_is_ours else WITHOUT_OUR_JACOBIAN)))


def unheeded(prefix: str, kind: str, is_ours: bool, axes: int) -> dict[str, str]:
    """By their full names, the options under `prefix` that a SNES of that kind cannot heed.

    `axes` counts those of the grid. It is 0 for a user's own matrix, whose DM is not our concern.
    """
    given, found = asked_for(prefix), {}
    for name in given:
        for pattern, reason in IMPOSSIBLE.items():
            if re.fullmatch(pattern, name):
                raise InputError(f"-{prefix}{name} cannot work here: {reason}.")
    limits = [
        *_of_snes(given, kind, is_ours),
        *_of_ksp(given, is_ours, axes),
        *(_of_a_run() if axes else ()),
        *(
            (pattern, f"it needs -{prefix}{leaders[0]}")
            for pattern, leaders in FOLLOWERS.items()
            if given.keys().isdisjoint(leaders)
        ),
    ]
    families = ("snes_", "npc_", "ksp_", "pc_", *(("da_", "dm_", "mat_", "coarse_") * bool(axes)))
    for name in (name for name in given if name.startswith(families)):
        if reasons := [reason for pattern, reason in limits if re.fullmatch(pattern, name)]:
            found[prefix + name] = reasons[0]
    return found


def _of_snes(given: Mapping[str, str], kind: str, is_ours: bool) -> Limits:
    tests = "-snes_balance_tol, -snes_increment_tol, -snes_rtol or -snes_atol"
    yield "snes_(stol|convergence_test|norm_schedule)", f"an iteration stops on {tests}"
    yield "snes_monitor_fields?", "there is one field, which -snes_monitor shows"
    yield r"snes_(fd|test)_function\w*", "the residual is not given as the gradient of an objective"
    if not any("_lg" in name or word.startswith("draw") for name, word in given.items()):
        yield "(snes|ksp)_monitor_pause_final", "no monitor draws"
    if kind != "nested":
        yield r"coarse_\w+", "only nested has coarser grids"
    if is_ours:
        yield JACOBIAN, f"{kind} makes its own linearisation in each iteration, unlike newtonls"
        yield r"snes_linesearch_\w+", f"{kind} sets its own step lengths, unlike newtonls"
        yield "snes_max_(funcs|fail|linear_solve_fail)", f"{kind} has -snes_max_it as its one limit"
        yield r"npc_\w+|snes_(npc_side|function_type)", f"{kind} takes no nonlinear preconditioner"
        # Versions 1 and 4 compare the KSP's residual with the SNES's, which is tau times as large.
        unfit = "v4_.*|version" if given.get("snes_ksp_ew_version") in ("1", "4") else "v4_.*"
        yield f"snes_ksp_ew_({unfit})", f"{kind} has only versions 2 and 3 of that method"
    if is_ours or "snes_lag_jacobian" not in given:
        yield (
            r"ksp_(guess_\w+|fischer_guess)",
            "each solve has a new matrix, which resets the guess",
        )
    if kind in WITHOUT_LINE_SEARCH or (kind == "ngmres" and "snes_ngmres_select_type" not in given):
        yield r"snes_linesearch_\w+", f"{kind} has no line search"
    if kind in WITHOUT_KSP and given.get("snes_qn_scale_type") != "jacobian":
        yield rf"{JACOBIAN}|(snes_ksp|ksp|pc)_\w+", f"{kind} solves no linear systems"


def _of_a_run() -> Limits:
    yield r"(snes|ksp)_\w+_cancel", "a run sets no monitors or viewers of its own"
    yield r"da_bd_\w+", "the problem's conditions say what the sides are"
    yield r"dm_(?!view|vec_type|mat_type|is_coloring)\w+", "a run lays out its own matrices"


def _of_ksp(given: Mapping[str, str], snes_is_ours: bool, axes: int) -> Limits:
    is_ours = axes > 0 and pc_is_ours(given, snes_is_ours)
    yield r"ksp_(matsolve_\w+|use_explicittranspose)", "no such solve is made"
    yield "ksp_constant_null_space", "the matrix has none"
    yield "ksp_monitor_error", "it needs PETSc's own finite elements"
    if given.get("ksp_type", "preonly" if is_ours and axes == 1 else "") == "preonly":
        yield KRYLOV, "the linear solve is direct, unless -ksp_type names a Krylov method"
    if is_ours:
        lag = r"snes_lag_preconditioner\w*|ksp_reuse_preconditioner"
        yield rf"{lag}|pc_use_amat|ksp_(view_)?diagonal_scale\w*", "it needs a -pc_type of PETSc's"
        if snes_is_ours and not any(map(LOOKS_AT_SYSTEM.fullmatch, given)):
            yield r"(dm_)?mat_(?!view)\w+", "without a -pc_type, no matrix is assembled"
