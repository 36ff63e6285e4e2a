"""Every SNES and KSP option that `-help petsc` lists acts, or is named before the first step."""

import ctypes
import re
import warnings
from functools import cache

import numpy as np
import pytest
from support import cli, simulate

import ddsnes

# These open a window or a connection, or name code to run.
NOT_TRIED = re.compile(r"\w*(_lg_|plot|saws|python)\w*|snes_type")
# Values that must show, where 2, 0.5 or none would not.
VALUES = {
    "snes_atol": "1e-3",
    "snes_convergence_test": "skip",
    "snes_divergence_tolerance": "1.0001",
    "snes_function_type": "preconditioned",
    "snes_linesearch_type": "nleqerr",
    "snes_linesearch_norms": "0",
    "snes_max_it": "1",
    "snes_norm_schedule": "none",
    "snes_npc_side": "left",
    "snes_rtol": "1e-2",
    "ksp_atol": "1e-2",
    "ksp_convergence_test": "skip",
    "ksp_divtol": "1.01",
    "ksp_fischer_guess": "1,5",
    "ksp_guess_type": "pod",
    "ksp_max_it": "1",
    "ksp_min_it": "9",
    "ksp_check_norm_iteration": "9",
    "ksp_norm_type": "preconditioned",
    "ksp_pc_side": "left",
    "ksp_rtol": "1e-10",
    "ksp_type": "gmres",
}
CRUDE = "-ksp_type richardson -ksp_richardson_scale 9 -ksp_max_it 1 -snes_max_it 5"
# These act only when something else happens, which the options beside them bring about.
OCCASIONS = {
    "snes_error_if_not_converged": "-snes_max_it 1",
    "snes_divergence_tolerance": f"{CRUDE} -ksp_converged_maxits -snes_linesearch_type basic",
    "snes_linesearch_type": "-snes_linesearch_monitor",
    "snes_force_iteration": "-snes_atol 1e9",
    "ksp_error_if_not_converged": "-ksp_type richardson -ksp_richardson_scale 9 -ksp_divtol 2",
    "ksp_converged_maxits": "-ksp_max_it 1 -ksp_converged_reason",
    "ksp_converged_use_initial_residual_norm": "-ksp_knoll",
    "ksp_converged_use_min_initial_residual_norm": "-ksp_knoll",
    "ksp_lag_norm": "-ksp_type ibcgs -pc_type jacobi",
    "snes_mf_operator": "-ksp_type gmres",
}
# Only PETSc's own code reads these, on events that these small runs do not meet.
LEFT_TO_PETSC = re.compile(
    r"snes_(max_fail|max_linear_solve_fail|check_jacobian_domain_error)|"
    r"snes_linesearch_(minlambda|maxlambda|max_it|order|norms)|ksp_(converged_neg_curve|divtol)"
)


@cache
def listed():
    options = {}
    for name, rest in re.findall(r"(?m)^  -((?:snes|ksp)_\w+):?(.*)", cli("-help petsc").stdout):
        number = re.match(r" <(?:now )?-?\d+([.e]?)", rest)
        options.setdefault(name, VALUES.get(name, ("0.5" if number[1] else "2") if number else ""))
    return {name: value for name, value in options.items() if not NOT_TRIED.fullmatch(name)}


def outcome(line, capfd):
    try:
        result = simulate(line)
        found = [result[key].tobytes() for key in ("u", "steps/linear_iterations")]
    except ddsnes.SolverError as error:
        found = str(error)
    ctypes.CDLL(None).fflush(None)
    return found, capfd.readouterr().out


@pytest.mark.parametrize(
    "scheme",
    ["nested", *(pytest.param(name, marks=pytest.mark.slow) for name in ("madaptive", "newtonls"))],
)
@pytest.mark.parametrize("cells", ["24", "12,12"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_every_option_acts_or_is_named(scheme, cells, capfd):
    base = f"-model toy -cells {cells} -dt 0.2 -t_end 0.2 -snes_type {scheme}"
    plain, idle, silent = outcome(base, capfd), {}, []
    assert len(listed()) > 120
    for name, value in listed().items():
        line = f"{base} {OCCASIONS.get(name, '')}"
        with warnings.catch_warnings():
            warnings.filterwarnings("error", f"-{name} ha(s no effect:|d no effect on the set-up)")
            try:
                found = outcome(f"{line} -{name} {value}", capfd)
            except UserWarning:
                idle[name] = value
                continue
            except ddsnes.InputError as error:
                assert f"-{name} cannot work" in str(error)
                continue
            if found == (outcome(line, capfd) if name in OCCASIONS else plain):
                silent.append(name)
    assert not " ".join(name for name in silent if not LEFT_TO_PETSC.fullmatch(name))

    # What the warnings say is true, also of all those options together.
    idle = {name: value for name, value in idle.items() if name not in OCCASIONS}
    with pytest.warns(UserWarning):
        line = " ".join(f"-{name} {value}" for name, value in idle.items())
        found = simulate(f"{base} {line}")["u", -1]
    np.testing.assert_allclose(found, simulate(base)["u", -1], atol=1e-12)
