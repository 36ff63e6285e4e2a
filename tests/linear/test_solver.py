import numpy as np
import pytest
from support import distance, mass_error, simulate

import ddsnes
from ddsnes.petsc import PETSc


@pytest.mark.parametrize("scheme", ["nested", "madaptive", "newtonls"])
@pytest.mark.parametrize(
    "linear",
    [
        "-ksp_type preonly -pc_type lu",
        "-pc_type gamg",
        "-pc_type mg -pc_mg_levels 3",
        "-pc_type hypre",
        "-ksp_type gmres -ksp_rtol 1e-6",
    ],
)
def test_petscs_own_solvers_agree_with_ours(linear, scheme):
    line = "-model richards -cells 32,24 -t_end 0.2"
    if "hypre" in linear and not PETSc.Sys.hasExternalPackage("hypre"):
        with pytest.raises(ddsnes.InputError, match="built without it"):
            simulate(f"{line} {linear}")
        return
    result = simulate(f"{line} -snes_type {scheme} -snes_balance_tol 1e-8 {linear}")
    assert distance(result["u", -1], simulate(line)["u", -1]) < 1e-7


def test_multigrid_needs_no_more_cycles_on_a_finer_grid():
    def cycles(n):
        result = simulate(f"-cells {n},{n + 2} -t_end 0.2")
        return result["steps/linear_iterations"].sum() / result["steps/iterations"].sum()

    assert cycles(401) < min(cycles(101) + 2, 6)


def test_linear_solve_that_stops_early():
    line = "-cells 30,30 -t_end 0.1"
    assert distance(simulate(f"{line} -ksp_max_it 1")["u", -1], simulate(line)["u", -1]) < 1e-7
    for solver in ("-snes_type madaptive -ksp_max_it 1", "-ksp_divtol 1e-9"):
        with pytest.raises(ddsnes.SolverError, match="DIVERGED_LINEAR_SOLVE"):
            simulate(f"{line} {solver}")


def rough(seed, shape, spread):
    return 10 ** np.random.default_rng(seed).uniform(-spread, spread, shape)


@pytest.mark.parametrize(
    "diffusion",
    [
        rough(0, (96, 96), 3),
        np.kron(rough(1, (12, 12), 4), np.ones((8, 8))),
        (rough(2, (96, 96), 2), rough(3, (96, 96), 2)),
        (lambda x: np.where(x[0] < 0.5, 1e3, 1e-3), lambda x: np.where(x[0] < 0.5, 1e-3, 1e3)),
        (1e4, 1e-2),
        rough(4, (96, 96), 1) * (rough(5, (96, 96), 1) > 0.5),
    ],
    ids=["noise", "blocks", "noise by axis", "turning", "layered", "walls"],
)
def test_rough_coefficients_need_no_tuning(diffusion):
    problem = ddsnes.Problem(
        phi=lambda u: u**2,
        domain=(0, 1),
        initial=0.0,
        diffusion=diffusion,
        boundary={"left": ddsnes.Dirichlet(1), "top": ddsnes.Dirichlet(0.2)},
    )
    result = ddsnes.solve(problem, cells=(96, 96), dt=0.1, t_end=0.3)
    direct = ddsnes.solve(problem, cells=(96, 96), dt=0.1, t_end=0.3, pc_type="lu")
    # The scheme contracts the 1-norm, so each run errs by at most the tolerance times its turnover.
    turnover = sum(
        abs(result[f"steps/{name}", -1]) for name in ("mass", "inflow_left", "inflow_top")
    )
    assert np.abs(result["u", -1] - direct["u", -1]).mean() < 2e-8 * turnover
    assert mass_error(result) < 1e-7
    assert result["steps/iterations"].mean() < 40


def test_gamg_follows_the_changing_weights():
    line = "-cells 40,40 -t_end 0.1 -snes_type madaptive"
    assert distance(simulate(f"{line} -pc_type gamg")["u", -1], simulate(line)["u", -1]) < 1e-6
