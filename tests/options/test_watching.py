"""What watches or steers a SNES, by options or from Python, sees and changes the real solve."""

import re
import warnings
from pathlib import Path

import numpy as np
import pytest
from support import ENVIRONMENT, cli, simulate

import ddsnes
from ddsnes.petsc import PETSc, options_in_force

SCHEMES = ["nested", "madaptive", "newtonls"]
LINE = "-model toy -cells 36,36 -dt 0.1 -t_end 0.1"


def simulation(cells=(30, 30), **options):
    problem = ddsnes.Problem(
        phi=lambda u: u**2, domain=(0, 1), initial=lambda x: (x[0] < 0.4) + 0.1
    )
    return ddsnes.Simulation(problem, cells=cells, dt=0.01, t_end=0.03, **options)


def iterations(run):
    run.advance(run.t + 0.01)
    return run.snes.getIterationNumber()


def attached(prefix="own_", prepare=lambda snes: None):
    """A SNES on 20 nodes in a row, and a call that solves a step and counts the iterations."""
    stiffness = PETSc.Mat().createAIJ(20, nnz=3)
    for n in range(19):
        stiffness.setValues([n, n + 1], [n, n + 1], [1, -1, -1, 1], addv=True)
    stiffness.assemble()
    mass, rhs = stiffness.createVecs()
    mass.set(1)
    rhs.array[:] = 0.1 + (np.arange(20) < 8)
    snes, phi = PETSc.SNES().create(), ddsnes.Phi(lambda u: u**2)
    snes.setOptionsPrefix(prefix)
    prepare(snes)
    ddsnes.attach(snes, phi, mass=mass, stiffness=stiffness, dt=1.0)

    def solve():
        s = rhs.duplicate()
        s.array[:] = phi.invert(rhs.array_r)
        snes.solve(rhs, s)
        return snes.getIterationNumber()

    return snes, solve


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("cells", [30, (30, 30)])
def test_monitors_see_the_current_iterate(scheme, cells):
    seen, linear = [], []

    def watch(snes, count, norm):
        x, f = snes.getSolution(), snes.getFunction()[0]
        assert snes.getIterationNumber() == count
        assert f.norm() == pytest.approx(norm)
        seen.append((x.array_r.copy(), snes.getSolutionUpdate().array_r.copy(), norm))

    with simulation(cells, snes_type=scheme) as run:
        iterations(run)
        run.snes.setMonitor(watch)
        run.snes.setConvergenceHistory()
        run.snes.getKSP().setMonitor(lambda *_: linear.append(1))
        assert len(seen) == 0 < iterations(run) == len(seen) - 1 <= len(linear)
        np.testing.assert_array_equal(seen[-1][0], run["s"].ravel())
        np.testing.assert_allclose(seen[-2][0] - seen[-1][0], seen[-1][1], atol=1e-14)
        assert list(run.snes.getConvergenceHistory()[0]) == [norm for *_, norm in seen]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_calls_equal_options(scheme):
    with simulation(snes_type=scheme) as run:
        default = iterations(run)
    with simulation(snes_type=scheme, snes_rtol=0.1, ksp_rtol=0.2, pc_type="jacobi") as run:
        count, expected = iterations(run), run["u"]
    with simulation(snes_type=scheme) as run:
        run.snes.setTolerances(rtol=0.1)
        run.snes.getKSP().setTolerances(rtol=0.2)
        run.snes.getKSP().getPC().setType("jacobi")
        assert iterations(run) == count < default
        np.testing.assert_allclose(run["u"], expected, atol=1e-12)
        run.snes.setTolerances(rtol=1e-9, max_it=1)
        with pytest.raises(ddsnes.SolverError, match="DIVERGED_MAX_IT"):
            iterations(run)


@pytest.mark.filterwarnings("ignore:.*far from solved")
@pytest.mark.parametrize("scheme", SCHEMES)
def test_users_convergence_test(scheme):
    with simulation(snes_type=scheme) as run:
        run.snes.setConvergenceTest(lambda snes, count, norms: 5 * (count == 2))
        assert iterations(run) == 2


def test_calls_that_cannot_act():
    with simulation() as run:
        run.snes.setUpdate(print)
        with pytest.warns(UserWarning, match="setUpdate has no effect"):
            iterations(run)
        run.snes.setType("newtonls")
        with pytest.raises(ddsnes.InputError, match="snes_type at the start"):
            iterations(run)


@pytest.mark.parametrize("scheme", SCHEMES[1:])
def test_attach_heeds_its_prefix_and_its_snes(scheme):
    with options_in_force({"own_snes_type": scheme, "snes_stol": "1", "snes_rtol": "0.9"}):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            snes, solve = attached()
            default = solve()
            snes.setTolerances(rtol=0.01)
            loose = solve()
        assert 1 < loose < default
        assert attached(prepare=lambda snes: snes.setTolerances(rtol=0.01))[1]() == loose
        with options_in_force({"own_snes_rtol": "0.01"}):
            assert attached()[1]() == loose


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("snes_lag_jacobian", "-own_snes_lag_jacobian has no effect: madaptive"),
        ("snes_tpye", "unknown option -own_snes_tpye has no effect. Did you mean -own_snes_type?"),
        ("ksp_gmres_restart", "-own_ksp_gmres_restart had no effect"),
    ],
)
def test_attach_warns_under_its_prefix(name, message):
    with (
        options_in_force({f"own_{name}": "2"}),
        pytest.warns(UserWarning, match=re.escape(message)),
    ):
        attached()


def test_viewers_outlast_a_growing_front():
    line = "-cells 90,90 -dt 5 -t_end 50 -barenblatt_gamma 0.2"
    viewed = simulate(f"{line} -ksp_view :a.txt -ksp_converged_rate :b.txt")
    solves = viewed["steps/iterations"].sum()
    assert Path("a.txt").read_text().count("ddsnes: ") == solves
    assert (
        Path("b.txt").read_text().count("Linear solve")
        == solves
        == simulate(line)["steps/iterations"].sum()
    )


def test_eisenstat_walker_sees_the_residual_fall():
    with simulation(snes_ksp_ew=True) as run:
        norms, tolerances = [], []
        run.snes.getKSP().setMonitor(
            lambda ksp, count, _: count or tolerances.append(ksp.getTolerances()[0])
        )
        run.snes.setConvergenceHistory()
        iterations(run)
        norms = run.snes.getConvergenceHistory()[0]
    assert tolerances[0] == 0.3
    assert tolerances[-1] == pytest.approx((norms[-2] / norms[-3]) ** ((1 + 5**0.5) / 2))


@pytest.mark.parametrize("option", ["snes_fd", "snes_fd_color", "snes_mf", "dm_preallocate_only"])
def test_an_ignored_option_leaves_the_multigrid(option):
    with pytest.warns(UserWarning, match=f"-{option} has no effect"):
        found = simulate(f"{LINE} -{option}")
    np.testing.assert_array_equal(found["u"], simulate(LINE)["u"])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "line",
    [
        "-pc_type gamg -mg_levels_esteig_ksp_type cg -pc_gamg_use_sa_esteig 0",
        "-pc_type gamg -prefix_push mg_levels_ -pc_type sor -prefix_pop",
        "-pc_type bjacobi -sub_pc_type lu -KSP_Type GMRES",
        "-snes_type ngmres -npc_snes_type mscheme -npc_snes_mscheme_m 0.1 -npc_ksp_rtol 1e-3",
        "-snes_type anderson -npc_snes_type newtonls -cells 10,10",
        "-snes_type newtonls -ksp_norm_type preconditioned",
        "-snes_type madaptive -ksp_pc_side right",
    ],
)
def test_options_of_inner_solvers_pass_without_a_word(line):
    assert simulate(f"{LINE} {line}").status == "finished"


def test_refined_grid_fits_its_matrix():
    found = simulate("-cells 10 -da_refine 1 -pc_type lu")["u"]
    np.testing.assert_array_equal(found, simulate("-cells 20 -pc_type lu")["u"])


def test_names_with_capitals():
    if not PETSc.Sys.hasExternalPackage("hypre"):
        pytest.skip("the names with capitals are hypre's")
    with pytest.warns(UserWarning, match="p_max had no effect on the set-up"):
        simulate(f"{LINE} -pc_hypre_boomeramg_P_max 2")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("-dm_vec_type none", "unknown -dm_vec_type 'none'"),
        ("-snes_grid_sequence 1", "-snes_grid_sequence cannot work here"),
        ("-output a.h5 -snes_monitor :a.h5", "would overwrite the result"),
    ],
)
def test_what_cannot_work_is_refused(line, message):
    with pytest.raises(ddsnes.InputError, match=message):
        simulate(f"{LINE} {line}")
    assert not list(Path().iterdir())


def test_the_command_heeds_its_surroundings():
    Path(".petscrc").write_text("-cells 7\n-soil_n 2\n-snes_monitor\n-snes_lag_jacobian 2\n")
    variables = {"PETSC_OPTIONS": "-t_ned 2", "PETSC_OPTIONS_YAML": "t_end: 0.2"}
    done = cli("-snes_max_it 1", ranks=2, status=3, env=ENVIRONMENT | variables)
    *warned, failed = done.stderr.splitlines()
    assert [re.search(r" -\w+", line)[0] for line in warned] == [
        " -soil_n",
        " -snes_lag_jacobian",
        " -t_ned",
    ]
    assert "Did you mean -t_end?" in warned[-1]
    assert "DIVERGED_MAX_IT" in failed
    done = cli("-options_left", env=ENVIRONMENT | variables)
    assert "t = 0.2 on 7 cells" in done.stdout
    assert done.stderr.splitlines() == warned
    Path(".petscrc").write_text("-cells 7 -dt 1\n")
    assert "one option a line" in cli("-dt 0.1", status=2).stderr
