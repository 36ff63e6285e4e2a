import re

import numpy as np
import pytest
from support import OWN_SCHEMES, cli, distance, simulate

import ddsnes
from ddsnes.models import paper

MODELS = ["pme", "toy", "biofilm", "richards"]
SOLVERS = [
    *(f"-snes_type {name}" for name in (*OWN_SCHEMES[1:], "newtonls", "newtontr")),
    "-snes_type python -snes_python_type ddsnes.MAdaptive",
    "-snes_type ngmres -npc_snes_type mscheme",
    "-snes_type anderson -npc_snes_type madaptive",
]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("model", "cells"), [*((m, "60") for m in MODELS), ("richards", "16,21")])
def test_all_solvers_reach_the_same_solution(model, cells, solver):
    line = f"-model {model} -cells {cells} -dt 0.05 -t_end 0.1"
    found = simulate(f"{line} {solver} -snes_balance_tol 1e-8")
    assert distance(found["u", -1], simulate(line)["u", -1]) < 1e-7


# Mean iterations at 200 and 2,000 cells, from an independent prototype.
@pytest.mark.parametrize(
    ("model", "scheme", "counts"),
    [
        ("pme", "mscheme", (5.1, 24)),
        ("pme", "madaptive", (5.5, 9.2)),
        ("toy", "mscheme", (10.7, 10.7)),
        ("toy", "madaptive", (12.3, 12.3)),
        ("biofilm", "mscheme", (7.6, 31)),
        ("biofilm", "madaptive", (8.2, 14.2)),
        ("richards", "mscheme", (11.5, 13.3)),
        ("richards", "madaptive", (12.5, 12.9)),
    ],
)
def test_iteration_counts(model, scheme, counts):
    for cells, count in zip((200, 2000), counts, strict=True):
        result = simulate(f"-model {model} -cells {cells} -snes_type {scheme}")
        assert result["steps/iterations"].mean() == pytest.approx(count, rel=0.25)


@pytest.mark.parametrize("scheme", ["mscheme", "madaptive"])
@pytest.mark.parametrize("cells", [500, (40, 30)])
@pytest.mark.parametrize(
    "make", [paper.pme, *(lambda m=m: m(rate=0) for m in (paper.toy, paper.richards))]
)
def test_estimator_bounds_the_next_e_lin(make, cells, scheme):
    exact_solves = {"ksp_rtol": 1e-12} if np.ndim(cells) else {}
    result = ddsnes.solve(make(), cells=cells, t_end=0.3, snes_type=scheme, **exact_solves)
    e_lin, upper, lower = (
        result[f"iterations/{name}"] for name in ("e_lin", "estimator", "estimator_lower")
    )
    known = np.isfinite(upper)
    assert known.sum() == len(upper) - 3  # all but each step's first
    assert (e_lin[known] <= upper[known] * (1 + 1e-6)).all()
    assert (e_lin[known] >= lower[known] * (1 - 1e-6)).all()
    assert (upper[known] / e_lin[known]).min() < 2


@pytest.mark.parametrize("scheme", ["mscheme", "madaptive"])
def test_source_and_flux_never_see_an_iterate_below_the_least_u(scheme):
    def checked(u):
        assert u.min() >= 0
        return u**1.5

    problem = ddsnes.Problem(
        phi=lambda u: u**4,
        domain=(0, 1),
        initial=lambda x: x[0] < 0.3,
        source=lambda x, t, u: -checked(u),
        flux=lambda x, u: checked(u) / 10,
    )
    settings = {"cells": 100, "dt": 0.01, "t_end": 0.03, "snes_balance_tol": 1e-8}
    found = ddsnes.solve(problem, snes_type=scheme, **settings)["u", -1]
    assert distance(found, ddsnes.solve(problem, **settings)["u", -1]) < 1e-7


def test_algorithm_1_starts_each_step_at_m_1():
    result = simulate("-cells 500 -snes_type madaptive -t_end 0.3")
    m, step = result["iterations/m"], result["iterations/step"]
    for number in (1, 2, 3):
        assert list(m[step == number][:2]) == [1, 1]
        assert set(m[step == number][2:]) <= set(10.0 ** np.arange(-10, -1))
        assert result["iterations/e_lin"][step == number][-1] <= 1e-6


@pytest.mark.parametrize("scheme", [*OWN_SCHEMES, "newtonls"])
def test_step_that_does_not_converge_is_never_accepted(scheme):
    with pytest.raises(ddsnes.SolverError, match="t = 0 to 0.1 .*DIVERGED_MAX_IT after 2 .*-dt"):
        simulate(f"-snes_type {scheme} -snes_max_it 2 -output run.h5")
    result = ddsnes.Result("run.h5")
    assert (result.status, list(result.t)) == ("failed", [0])
    assert simulate("-restart run.h5 -snes_max_it 100000 -t_end 0.1").status == "finished"


@pytest.mark.parametrize("scheme", ["nested", "madaptive", "newtonls"])
def test_petsc_reports(scheme):
    done = cli(
        f"-cells 30,30 -t_end 0.1 -snes_type {scheme} -snes_monitor -snes_converged_reason "
        "-snes_view -ksp_converged_reason -log_view"
    )
    count = int(re.search(r"Nonlinear solve converged .* iterations (\d+)", done.stdout)[1])
    assert done.stdout.count("SNES Function norm") == count + 1
    assert done.stdout.count("Linear solve converged") == count
    for text in ("SNES Object", "ddsnes: multigrid", "DDSResidual", "DDSLinearise", "KSPSolve"):
        assert text in done.stdout
    assert done.stderr == ""


def test_differences_give_a_jacobian_beside_inactive_cells():
    np.save("body.npy", np.add(*np.indices((9, 8))) < 11)
    line = "-pme_m 2 -cells 8,9 -active body.npy -t_end 0.2"
    found = simulate(f"{line} -snes_type newtonls -snes_fd_color")["u", -1]
    np.testing.assert_allclose(found, simulate(line)["u", -1], atol=1e-7)
