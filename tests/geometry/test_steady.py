"""Steady states from poor guesses."""

import numpy as np
import pytest
from scipy.optimize import brentq
from support import cli, on_ranks, order, simulate

import ddsnes

SOLVERS = ["nested", "madaptive", "newtonls"]


def gardner_column(rate, guess, cells=100, **options):
    """Above a water table, K / Ks = q + (1 - q) exp(-alpha z), with q the inflow over Ks. Returns
    the largest error of the head."""
    problem = ddsnes.SoilProblem(
        soil=ddsnes.Gardner(theta_r=0.05, theta_s=0.4, ks=10, alpha=0.03),
        domain=(0, 100),
        initial_head=guess,
        boundary={"bottom": ddsnes.Dirichlet(0), "top": ddsnes.Flux(rate)},
    )
    result = ddsnes.solve(problem, steady=True, cells=cells, grading=0.2, **options)
    assert result["steps/flux_bottom", -1] == pytest.approx(-rate, rel=1e-7)
    if options.get("snes_type", "nested") == "nested":
        assert result["steps/iterations"].sum() < 60
    exact = np.log(rate / 10 + (1 - rate / 10) * np.exp(-0.03 * result["z"])) / 0.03
    return np.abs(result["head", -1] - exact).max()


@pytest.mark.parametrize("guess", [-500, 0, 50])
@pytest.mark.parametrize("rate", [2, -0.3])
def test_a_gardner_column(rate, guess):
    assert gardner_column(rate, guess) < 0.005


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_gardner_column_has_order_two(solver):
    errors = [gardner_column(2, -300, n, snes_type=solver) for n in (25, 50)]
    assert order([25, 50], errors) == pytest.approx(2, abs=0.15)


def charny_dam(cells):
    """The discharge is Ks (H1^2 - H2^2) / (2 L), whatever the seepage face. Flow above the water
    table adds about 2 / (alpha (H1 + H2)) to it, which is 0.2% here. The dam is masked."""
    problem = ddsnes.SoilProblem(
        soil=ddsnes.Gardner(theta_r=0.05, theta_s=0.4, ks=3, alpha=100),
        length_unit="m",
        domain=[(-2, 10), (0, 10)],
        active=lambda x: x[0] > 0,
        initial_head=-0.1,
        boundary={
            "exposed": ddsnes.Hydrostatic(8, where=lambda x: x[1] < 8),
            "right": [ddsnes.Seepage(), ddsnes.Hydrostatic(2, where=lambda x: x[1] < 2)],
        },
    )
    result = ddsnes.solve(problem, steady=True, cells=cells)
    assert result["steps/flux_exposed", -1] == pytest.approx(3 * (64 - 4) / 20, rel=5e-3)
    assert result["steps/flux_right", -1] == pytest.approx(-result["steps/flux_exposed", -1])


def test_charnys_discharge_through_a_dam():
    charny_dam((36, 30))


def each_closed_part_keeps_its_mass():
    active = np.ones((6, 9))
    active[:, 4] = 0
    u = np.random.default_rng(0).random((6, 9)) * (np.arange(9) % 3 == 0)
    problem = ddsnes.Problem(phi=lambda u: u**3, domain=(0, 1), initial=u, active=active)
    last = ddsnes.solve(problem, cells=(9, 6), steady=True)["u", -1]
    for part in (slice(0, 4), slice(5, 9)):
        np.testing.assert_allclose(last[:, part], u[:, part].mean(), rtol=1e-7)


def test_each_closed_part_keeps_its_mass():
    each_closed_part_keeps_its_mass()


@pytest.mark.parametrize("start", ["-soil_class sand -initial_head -1000", "-initial_head -1"])
def test_a_closed_soil_comes_to_rest_with_its_water(start):
    result = simulate(f"-model soil -steady {start}")
    assert np.ptp(result["head", -1] + result["z"]) < 1e-4
    assert result["theta", -1].sum() == pytest.approx(result["theta", 0].sum(), rel=1e-9)


def test_a_pond_fills_to_its_brim():
    result = simulate("-model soil -steady -bc_top atmospheric:10:1 -max_ponding 50")
    np.testing.assert_allclose(result["head", -1] + result["z"], 150)
    assert result["steps/ponding", -1] == pytest.approx(50)


def test_a_slow_layer_is_not_hidden_by_a_fast_flow():
    problem = ddsnes.Problem(
        phi=lambda u: u,
        domain=(0, 1),
        initial=0.0,
        diffusion=lambda x: np.where(x[1] < 0.5, 1, 1e-9),
        boundary={"left": ddsnes.Dirichlet(2), "right": ddsnes.Dirichlet(1)},
    )
    result = ddsnes.solve(problem, cells=(8, 8), steady=True)
    np.testing.assert_allclose(result["u", -1], np.tile(2 - result["x"], (8, 1)), rtol=1e-5)


def test_growth_ends_in_the_stable_state():
    problem = ddsnes.Problem(
        phi=lambda u: u, domain=(0, 1), initial=1e-6, source=lambda x, t, u: u * (3 - u)
    )
    np.testing.assert_allclose(ddsnes.solve(problem, cells=5, steady=True)["u", -1], 3, rtol=1e-7)


def test_bratus_problem_has_a_steady_state_only_below_its_limit():
    """u'' + c exp(u) = 0 peaks at 2 log cosh(a / 4), where a = sqrt(2 c) cosh(a / 4); c < 3.514."""

    def peak(c):
        problem = ddsnes.Problem(
            phi=lambda u: u,
            domain=(0, 1),
            initial=0.0,
            source=lambda x, t, u: c * np.exp(np.minimum(u, 300)),
            boundary={"all": ddsnes.Dirichlet(0)},
        )
        return ddsnes.solve(problem, cells=101, steady=True)["u", -1].max()

    a = brentq(lambda a: a - np.sqrt(2 * 3.4) * np.cosh(a / 4), 0, 4.7)
    assert peak(3.4) == pytest.approx(2 * np.log(np.cosh(a / 4)), rel=2e-3)
    with pytest.raises(ddsnes.SolverError, match="no steady state"):
        peak(3.6)


def test_a_body_that_drains_for_ever_ends_empty():
    assert simulate("-cells 50 -steady")["u", -1].max() < 1e-3


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("-bc_top flux:1", "adds up to 1 per time"),
        ("-soil_class clay -bc_bottom free_drainage", "still creeps"),
        ("-bc_top flux:-1 -bc_bottom head:0", "cannot give the flux"),
        ("-bc_top flux:100 -bc_bottom free_drainage", "cannot take the flux"),
        ("-bc_top flux:1 -bc_bottom flux:-1", "cannot give the flux"),
        (
            "-bc_top flux:1 -bc_bottom flux:-1 -snes_type newtonls -snes_max_it 30",
            "nested may",
        ),
    ],
)
def test_no_steady_state_is_told_with_its_cause(line, cause):
    with pytest.raises(ddsnes.SolverError, match=f"no steady state.*({cause})"):
        simulate(f"-model soil -cells 30 -steady {line}")


def a_part_with_no_outlet_is_named():
    problem = ddsnes.SoilProblem(
        soil="loam",
        domain=(0, 90),
        initial_head=20,
        active=lambda x: np.abs(x[0] - 25) > 5,
        boundary={"left": ddsnes.Dirichlet(0), "right": ddsnes.Flux(2)},
        cells=(9, 4),
    )
    with pytest.raises(ddsnes.InputError, match=r"at x = 35, .*24 cells\) has no solution.* 180 "):
        ddsnes.solve(problem, t_end=1)
    problem.initial = -20
    with pytest.raises(ddsnes.SolverError, match=r"no steady state.*x = 35, .*24 cells.* 180 "):
        ddsnes.solve(problem, steady=True)


def test_a_part_with_no_outlet_is_named():
    a_part_with_no_outlet_is_named()


def rod(left):
    sides = {"left": ddsnes.Dirichlet(left), "right": ddsnes.Dirichlet(0)}
    return ddsnes.Problem(phi=lambda u: u**2, domain=(0, 1), initial=0.0, boundary=sides, cells=10)


@pytest.mark.parametrize(
    "left",
    [lambda x, t: 1 - np.exp(-t), lambda x, t: 1.0 + (t > 500), ddsnes.Series([0, 1], [1, 2])],
)
def test_forcing_that_depends_on_time_is_refused(left):
    with pytest.raises(ddsnes.InputError, match="constant in time"):
        ddsnes.solve(rod(left), steady=True)


def test_a_program_goes_from_one_steady_state_to_the_next():
    with ddsnes.Simulation(rod(lambda x, t: 1 + 0 * t), steady=True) as run:
        for value in (1, 5):
            run.advance()
            np.testing.assert_allclose(run["w"], value * (1 - run.x[0]), rtol=1e-7)
            run.change(boundary={"left": ddsnes.Dirichlet(5)})


def test_options_on_steps_are_not_ignored_in_silence():
    with pytest.warns(UserWarning, match="ignores -t_end"):
        ddsnes.solve(rod(1), steady=True, t_end=3)


def test_a_stopped_search_goes_on_as_if_unbroken():
    line = "-model soil -steady -bc_top flux:1 -bc_bottom head:0"
    with pytest.raises(ddsnes.Stopped):
        simulate(f"{line} -wall_time 1e-6 -output run.h5")
    for _ in range(2):
        np.testing.assert_array_equal(simulate("-restart run.h5")["head"], simulate(line)["head"])
    with pytest.raises(ddsnes.InputError, match="contradicts"):
        simulate("-restart run.h5 -steady 0")


def test_the_command_exits_with_3():
    assert "no steady state" in cli("-model soil -steady -bc_top flux:1", status=3).stderr


def on_two_ranks():
    assert gardner_column(2, -500) < 0.005
    each_closed_part_keeps_its_mass()
    a_part_with_no_outlet_is_named()
    charny_dam((18, 15))


def test_on_two_ranks():
    on_ranks(2, on_two_ranks)
