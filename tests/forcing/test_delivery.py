"""With default options, what enters is the integral of the function that the user gave."""

import math

import numpy as np
import pytest
from support import distance, mass_error, on_ranks

import ddsnes

pytestmark = pytest.mark.filterwarnings("error")


def pulses(random, t_end):
    """Square ones, from a thousandth of the run to a twentieth."""
    starts = t_end * (np.arange(4) + 0.7 * random.random(4)) / 5
    widths, heights = t_end * 10 ** random.uniform(-3, -1.3, 4), random.uniform(0.2, 1, 4)
    table = np.c_[starts, starts + widths, heights].tolist()
    return lambda t: sum(h for start, stop, h in table if start <= t < stop), widths @ heights


def bells(random, t_end):
    middles = t_end * (np.arange(2) + random.uniform(0.3, 0.7, 2)) / 2.5
    widths = t_end * 10 ** random.uniform(-3.3, -2, 2)
    table = np.c_[middles, widths].tolist()
    shape = lambda t: sum(math.exp(-(((t - m) / w) ** 2)) for m, w in table)  # noqa: E731
    return shape, widths.sum() * math.pi**0.5


def daylight(random, t_end):
    """Half waves, which end before the run does."""
    days = random.integers(3, 9)
    day = random.uniform(0.6, 0.8) * t_end / days
    shape = lambda t: max(-math.sin(2 * math.pi * t / day), 0) * (t < days * day)  # noqa: E731
    return shape, days * day / math.pi


SHAPES = [pulses, bells, daylight]
# The inflow for a function g, and the share of its integral that leaves on the right in the end,
# from a slab that has the diffusivity 1 and is 1 thick.
SIDES = {
    "flux": (lambda g: ddsnes.Flux(lambda x, t: g(t)), 1),
    "dirichlet": (lambda g: ddsnes.Dirichlet(lambda x, t: g(t)), 1),
    "u": (lambda g: ddsnes.Dirichlet(u=lambda x, t: g(t)), 1),
    "robin": (lambda g: ddsnes.Robin(3, lambda x, t: g(t)), 3 / 4),
    "robin_u": (lambda g: ddsnes.Robin(3, u=lambda x, t: g(t)), 3 / 4),
    "exchange": (lambda g: ddsnes.Exchange(lambda x, t, u: g(t) - u), 1 / 2),
    "source": (None, 1),
}


def slab_error(kind, shape, seed):
    """The mean of a linear problem over all time is the steady state of its mean forcing."""
    random = np.random.default_rng(seed)
    t_end = 10 ** random.uniform(2, 3)
    g, integral = shape(random, t_end)
    side, share = SIDES[kind]
    problem = ddsnes.Problem(
        phi=lambda u: u,
        domain=(0, 1),
        initial=0,
        source=None if side else lambda x, t, u: g(t),
        boundary={"right": ddsnes.Dirichlet(0)} | ({"left": side(g)} if side else {}),
    )
    result = ddsnes.solve(problem, cells=20, dt_adapt=True, t_end=t_end)
    assert mass_error(result) < 1e-6
    return result["steps/inflow_right", -1] / (-share * integral) - 1


def soil_error(kind, shape, seed):
    random = np.random.default_rng(seed)
    t_end = 10 ** random.uniform(1, 2.5)
    g, integral = shape(random, t_end)

    def rate(x, t):
        return 0.01 * g(t)

    # Saturated soil is linear, and passes on at once what its sides hold.
    bottom = {"bottom": ddsnes.Dirichlet(50)}
    arguments, column, factor = {
        "rain": ({"boundary": {"top": ddsnes.Atmospheric(rate)}}, "rain", 0.01),
        "evaporation": ({"boundary": {"top": ddsnes.Atmospheric(0, rate)}}, "evaporation", 0.01),
        "flux": ({"boundary": {"top": ddsnes.Flux(rate)}}, "inflow_top", 0.01),
        "sink": ({"sink": ddsnes.Sink(lambda x, t: 1e-4 * g(t))}, "source", -5e-3),
        "head": (
            {"boundary": bottom | {"top": ddsnes.Dirichlet(lambda x, t: g(t))}},
            "inflow_top",
            24.96 / 50,
        ),
        "hydrostatic": (
            {"boundary": bottom | {"top": ddsnes.Hydrostatic(lambda x, t: g(t))}},
            "inflow_top",
            24.96 / 50,
        ),
    }[kind]
    table = 0 if kind in ("head", "hydrostatic") else -70
    problem = ddsnes.SoilProblem(
        soil="loam", domain=(-50, 0), initial_water_table=table, **arguments
    )
    result = ddsnes.solve(problem, cells=25, t_end=t_end)
    return result[f"steps/{column}", -1] / (factor * integral) - 1


SOIL = ["rain", "evaporation", "flux", "sink", "head", "hydrostatic"]


def cases(kinds):
    """Every kind with every shape and a seed of its own. The quick tier has one shape of each."""
    return [
        pytest.param(kind, shape, 3 * i + j, marks=[pytest.mark.slow] * (j != (i + 2) % 3))
        for i, kind in enumerate(kinds)
        for j, shape in enumerate(SHAPES)
    ]


@pytest.mark.parametrize(("kind", "shape", "seed"), cases(SIDES))
def test_a_slab_passes_on_the_integral(kind, shape, seed):
    assert abs(slab_error(kind, shape, seed)) < 1e-3


@pytest.mark.parametrize(("kind", "shape", "seed"), cases(SOIL))
def test_a_soil_gets_the_integral(kind, shape, seed):
    assert abs(soil_error(kind, shape, seed)) < 1e-3


def test_an_inflow_that_falls_to_nothing_is_not_said_to_dry_its_side():
    assert abs(slab_error("flux", daylight, 5)) < 1e-4


def ramps(random, t_end):
    length = random.uniform(0.02, 0.1) * t_end
    return lambda t: t % (t_end / 3) / length * (t % (t_end / 3) < length), 1.5 * length


@pytest.mark.parametrize("shape", [*SHAPES, ramps])
def test_a_held_value_is_followed_though_it_hardly_moves_u(shape):
    g, integral = shape(np.random.default_rng(7), 100)
    film = ddsnes.Robin(1e-7, lambda x, t: 1 + g(t))
    problem = ddsnes.Problem(phi=lambda u: u, domain=(0, 50), initial=1, boundary={"left": film})
    result = ddsnes.solve(problem, cells=20, dt_adapt=True, t_end=100)
    assert result["steps/inflow_left", -1] == pytest.approx(1e-7 * integral, rel=1e-3)


def irrigated(rain, **options):
    boundary = {"top": ddsnes.Atmospheric(rain), "bottom": ddsnes.FreeDrainage()}
    problem = ddsnes.SoilProblem(
        soil="loam", domain=(-100, 0), initial_head=-100, boundary=boundary
    )
    return ddsnes.solve(problem, cells=100, t_end=364, **options)


def test_weekly_irrigation_is_the_same_as_a_function_and_as_a_series():
    result = irrigated(lambda x, t: 4.0 * (3 <= t % 7 < 3.25))
    assert result["steps/rain", -1] == pytest.approx(52, rel=1e-9)
    times = np.r_[0, np.add.outer(np.arange(0, 364, 7), [3, 3.25]).ravel()]
    table = irrigated(ddsnes.Series(times, np.arange(times.size) % 2 * 4, end=364))
    assert distance(result["u", -1], table["u", -1]) < 1e-4


def test_one_storm_in_a_year():
    result = irrigated(lambda x, t: 2.0 * (100 <= t < 101))
    assert result["steps/rain", -1] == pytest.approx(2, rel=1e-9)


@pytest.mark.parametrize("named", [{"breakpoints": [200, 200.01]}, {"shortest_pulse": 0.01}])
def test_a_shorter_pulse_is_named_or_announced(named):
    result = irrigated(lambda x, t: 10.0 * (200 <= t < 200.01), **named)
    assert result["steps/rain", -1] == pytest.approx(0.1, rel=1e-8)


def closed(**arguments):
    return ddsnes.Problem(phi=lambda u: u**2, domain=(0, 1), **{"initial": 1} | arguments)


def test_fixed_steps_take_a_function_at_their_end_unless_they_are_of_second_order():
    problem = closed(boundary={"left": ddsnes.Flux(lambda x, t: t + (0.3 < t < 0.31))})
    for order, gained in ((1, 0.625), (2, 0.51)):
        result = ddsnes.solve(problem, cells=10, dt=0.25, t_end=1, dt_order=order)
        assert result["steps/mass", -1] == pytest.approx(1 + gained)


def test_a_pulse_of_growth_is_seen_though_it_is_a_multiple_of_u():
    problem = closed(initial=0.1, source=lambda x, t, u: u * (1 - u) * (500 < t < 502))
    result = ddsnes.solve(problem, cells=4, dt_adapt=True, t_end=1000)
    assert result["u", -1] == pytest.approx(1 / (1 + 9 * math.exp(-2)), rel=3e-3)


def test_a_flux_that_runs_for_a_moment_carries_by_its_integral():
    problem = closed(
        initial=lambda x: abs(x[0] - 0.2) < 0.05,
        diffusion=0,
        flux=lambda x, t, u: 0.5 * u * (500 < t < 501),
    )
    result = ddsnes.solve(problem, cells=100, dt_adapt=True, t_end=1000)
    assert np.average(result["x"], weights=result["u", -1]) == pytest.approx(0.7, rel=1e-3)


def test_a_jump_next_to_an_output_time_makes_no_step_of_its_own():
    changes = ddsnes.Series(0.1 * np.arange(10), np.arange(10) % 2)
    sides = {"left": ddsnes.Flux(lambda x, t: t % 0.3 < 0.1), "right": ddsnes.Flux(changes)}
    times = np.arange(1, 10) / 10
    result = ddsnes.solve(
        closed(boundary=sides), cells=5, dt_adapt=True, t_end=1, output_times=times
    )
    assert result["steps/mass", -1] == pytest.approx(1.9)
    assert result["steps/dt"].min() > 1e-9


def test_functions_that_come_during_a_run_are_seen_too():
    with ddsnes.Simulation(closed(), cells=10, dt_adapt=True, t_end=100) as run:
        run.advance(10)
        run.change(boundary={"left": ddsnes.Flux(lambda x, t: 50 < t < 50.5)})
        run.advance(100)
        assert run["u"].mean() == pytest.approx(1.5)


def check_a_pulse_that_one_rank_has():
    problem = closed(boundary={"right": ddsnes.Flux(lambda x, t: 2.0 * (70 < t < 70.5))})
    problem.source = lambda x, t, u: (x[0] < 0.2) * (20 < t < 21)
    result = ddsnes.solve(problem, cells=20, dt_adapt=True, t_end=100)
    assert result["steps/mass", -1] == pytest.approx(2.2)


@pytest.mark.slow
def test_a_pulse_that_one_rank_has():
    on_ranks(2, check_a_pulse_that_one_rank_has)
