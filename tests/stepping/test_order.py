"""Second order in time."""

import numpy as np
import pytest
from support import distance, mass_error, order, simulate

import ddsnes

SOLVERS = ["nested", "madaptive", "mscheme", "lscheme", "newtonls"]


def exact(x, t):
    """u^2 is quadratic in x, and the sides have given fluxes, so only the steps make an error."""
    return np.exp(np.sin(2 * t)) * np.sqrt(1 + x[0] ** 2)


SMOOTH = ddsnes.Problem(
    phi=lambda u: u**2,
    domain=(0, 1),
    initial=lambda x: exact(x, 0),
    source=lambda x, t, u: 2 * np.cos(2 * t) * u - 2 * np.exp(2 * np.sin(2 * t)),
    boundary={"right": ddsnes.Flux(lambda x, t: 2 * np.exp(2 * np.sin(2 * t)))},
    cells=8,
    t_end=1,
)


def error(**options):
    result = ddsnes.solve(SMOOTH, **options)
    assert mass_error(result) < 1e-8
    return distance(result["u", -1], exact([result["x"]], 1)), len(result["steps/t"])


@pytest.mark.parametrize("scheme", SOLVERS)
def test_even_steps(scheme):
    counts, settings = (20, 40, 80), {"snes_type": scheme, "snes_balance_tol": 1e-9}
    errors = [error(dt=1 / n, dt_order=2, **settings)[0] for n in counts]
    assert order(counts, errors) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("scheme", ["mscheme", "madaptive", "mscheme -snes_balance_tol 1e-8"])
def test_schemes_that_overshoot_dry_cells_keep_the_order(scheme):
    def last(options):
        return simulate(f"-pme_m 2 -cells 200 -dt 0.05 {options}")["u", -1]

    second = last("-dt_order 2")
    assert (
        distance(last(f"-dt_order 2 -snes_type {scheme}"), second) < distance(last(""), second) / 20
    )


def test_uneven_steps():
    def run(n):
        lengths = np.tile([1.0, 3.0, 0.7, 1.9], n // 4)
        return error(dt=1, dt_order=2, output_times=np.cumsum(lengths)[:-1] / lengths.sum())[0]

    assert order((40, 80, 160), [*map(run, (40, 80, 160))]) == pytest.approx(2, abs=0.1)


def test_steps_that_adapt_are_of_second_order_unless_told_otherwise():
    def found(tolerances, **options):
        runs = [error(dt_adapt=True, dt_tol=tol, **options) for tol in tolerances]
        return order(*[*zip(*runs, strict=True)][::-1])

    assert found((1e-4, 1e-6)) > 1.9
    assert found((1e-2, 1e-3), dt_order=1) == pytest.approx(1, abs=0.25)


def test_fixed_steps_are_backward_euler_by_default():
    decay = ddsnes.Problem(phi=lambda u: u, domain=(0, 1), initial=1, source=lambda x, t, u: -u)
    assert ddsnes.solve(decay, cells=2, dt=0.25, t_end=1)["u", -1] == pytest.approx(1.25**-4)


@pytest.mark.parametrize("steps", ["-dt 0.1", "-dt 1 -t_end 5", "-dt_adapt"])
@pytest.mark.parametrize(
    "line",
    [
        "-model toy -cells 120",
        "-model biofilm -cells 21,18",
        "-pme_m 0.5 -initial 1 -domain 0,1 -cells 50",  # which dies out at a finite time
        "-pme_m 1 -initial block.npy -domain 0,1 -cells 50",
        "-model richards -initial block.npy -cells 50",
    ],
)
def test_rough_starts_keep_their_bounds(line, steps):
    np.save("block.npy", np.abs(np.arange(50) - 20) < 5)
    result = simulate(f"{line} {steps} -dt_order 2 -output_every 1")
    assert result["u"].min() >= -1e-12
    assert result["u"].max() <= 1
    assert mass_error(result) < 1e-8


@pytest.mark.parametrize("steps", [{"dt": 0.13, "dt_adapt": False}, {}])
def test_rain_with_jumps_is_booked_exactly(steps):
    times, rates = np.array([0, 0.3, 1.05, 1.1, 2.5, 4]), np.array([0, 60, 0, 3, 0.5])
    rain = ddsnes.Series(times[:-1], rates, end=4)
    problem = ddsnes.SoilProblem(
        soil="loam",
        domain=(0, 100),
        initial_head=-200,
        boundary={
            "top": ddsnes.Atmospheric(rain, 0.4, max_ponding=2),
            "bottom": ddsnes.FreeDrainage(),
        },
    )
    result = ddsnes.solve(problem, cells=50, t_end=4, dt_order=2, **steps)
    found = {name: result[f"steps/{name}"] for name in ("t", "rain", "runoff", "evaporation")}
    fallen = np.interp(found["t"], times, np.r_[0, np.cumsum(rates * np.diff(times))])
    np.testing.assert_allclose(found["rain"], fallen, rtol=1e-12)
    kept = fallen - found["runoff"] - found["evaporation"] - result["steps/ponding"]
    np.testing.assert_allclose(result["steps/inflow_top"], kept, atol=1e-11)
    assert found["runoff"][-1] > 10
    assert min(np.diff(found[name]).min() for name in ("runoff", "evaporation")) >= 0
    assert mass_error(result) < 1e-9


def test_fixed_steps_restart_bit_for_bit():
    line = "-model richards -cells 40,31 -dt 0.125 -dt_order 2"
    simulate(f"{line} -t_end 0.5 -output run.h5")
    resumed, whole = simulate("-restart run.h5 -t_end 1"), simulate(line)
    np.testing.assert_array_equal(resumed["s", -1], whole["s", -1])
    np.testing.assert_array_equal(resumed["steps/mass_error"], whole["steps/mass_error"])


def converged(problem):
    """The last u and the inflow at the top, extrapolated from fixed backward Euler steps."""

    def run(count):
        with ddsnes.Simulation(problem, dt=problem.t_end, dt_adapt=False) as fixed:
            for t in problem.t_end * np.linspace(0, 1, count + 1)[1:] ** 2:
                fixed.advance(t)
            return np.r_[fixed["u"], fixed.close()["steps/inflow_top", -1]]

    return 2 * run(800) - run(400)


def column(soil, head, top, t_end):
    return ddsnes.SoilProblem(
        soil=soil, domain=(0, 100), initial_head=head, boundary={"top": top}, cells=60, t_end=t_end
    )


@pytest.mark.parametrize(("soil", "t_end"), [("sand", 0.014), ("loam", 0.4), ("clay", 1)])
def test_time_error_of_a_wetting_front(soil, t_end):
    problem = column(soil, -15000, ddsnes.Dirichlet(1), t_end)
    first, last = ddsnes.solve(problem)["u"]
    assert distance(last - first, converged(problem)[:-1] - first) < 2e-3


@pytest.mark.parametrize("soil", ["sand", "loam", "clay"])
def test_time_error_of_evaporation(soil):
    problem = column(soil, -100, ddsnes.Atmospheric(0, 0.5), 30)
    found = ddsnes.solve(problem)["steps/evaporation", -1]
    assert found == pytest.approx(-converged(problem)[-1], rel=2e-3)
