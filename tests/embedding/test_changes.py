"""Sides, sources and coefficients that a program changes between steps."""

import numpy as np
import pytest
from support import distance, mass_error, on_ranks, order

import ddsnes
from ddsnes import Atmospheric, Dirichlet, Flux, InputError, Robin, Series, Simulation

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
SQUARE = ddsnes.Phi(lambda u: u**2)
LONG = {"cells": (32, 12), "dt": 0.25}  # steps that start from coarser grids
FIELD = np.random.default_rng(1).uniform(0.2, 1, (12, 32))
FIRST = {"source": lambda x, t, u: -3 * u**2, "boundary": {"left": Dirichlet(1)}}
CHANGES = [
    {"boundary": {"left": Dirichlet(3)}},
    {"boundary": {"left": Dirichlet(u=2)}},
    {"boundary": {"left": Dirichlet(lambda x, t: x[1])}},
    {"boundary": {"left": Dirichlet(3, where=lambda x: x[1] < 1)}},
    {"boundary": {"left": []}},
    {"boundary": {"all": Robin(1, 2)}},
    {"boundary": {"left": Flux(2)}},
    {"source": None},
    {"source": 0.5},
    {"source": lambda x, t, u: x[0] * (1 - u), "source_derivative": lambda x, t, u: -x[0]},
    {"diffusion": 4},
    {"diffusion": lambda x: 1 + x[0]},
    {"diffusion": FIELD},
    {"diffusion": (FIELD, 0.0)},
]


def slab(**changes):
    return ddsnes.Problem(phi=SQUARE, domain=[(0, 4), (0, 2)], **{"initial": 0} | FIRST | changes)


def changed_run_equals_a_new_one(indices, **options):
    for changes in (CHANGES[index] for index in indices):
        with Simulation(slab(), t_end=1, output_times=[0.5], **LONG | options) as run:
            run.advance(0.5)
            run.change(**changes)
            run.advance()
        result = run.close()
        fresh = ddsnes.solve(slab(initial=result["u"][1], **changes), t_end=0.5, **LONG | options)
        assert distance(result["u"][-1], fresh["u"][-1]) < 1e-6, changes
        assert result["steps/iterations"][2:].sum() <= fresh["steps/iterations"].sum() + 1, changes
        assert mass_error(result) < 1e-8


@pytest.mark.parametrize("options", [{}, {"dt_order": 2}, {"snes_type": "newtonls"}], ids=str)
def test_a_changed_run_equals_a_new_one(options):
    changed_run_equals_a_new_one(range(len(CHANGES)), **options)


def own_arrays():
    with Simulation(slab(), t_end=0.5, **LONG) as run:
        x = run.x
        run["u"] = 0.1 * x[1]
        run.change(source=x[0], diffusion=1 + x[0] * (x[0] > 3))
        run.advance()
    as_functions = slab(
        initial=lambda x: 0.1 * x[1],
        source=lambda x, t, u: x[0],
        diffusion=lambda x: 1 + x[0] * (x[0] > 3),
    )
    assert distance(run.close()["u"], ddsnes.solve(as_functions, t_end=0.5, **LONG)["u"]) < 1e-7


def test_arrays_cover_the_ranks_own_cells():
    own_arrays()


def two_ranks():
    changed_run_equals_a_new_one([0, 3, 4, 9, 13])
    own_arrays()
    ponds((4, 20), dt_adapt=True)


@pytest.mark.slow
def test_changes_on_two_ranks():
    on_ranks(2, two_ranks)


def test_a_value_at_every_step_equals_a_series():
    times, values = np.arange(10) / 10, 1 + np.sin(np.arange(10))
    options = {"cells": (16, 4), "dt": 0.05, "t_end": 1, "dt_order": 2}
    with Simulation(slab(), **options) as run:
        for t, value in zip(times, values, strict=True):
            run.change(boundary={"left": Dirichlet(value)})
            run.advance(t + 0.1)
    whole = ddsnes.solve(slab(boundary={"left": Dirichlet(Series(times, values))}), **options)
    assert distance(run["u"], whole["u"][-1]) < 1e-9


def test_steps_land_on_the_jumps_of_a_new_series_and_other_sides_stay():
    with Simulation(slab(), cells=(16, 4), t_end=1, dt_adapt=True) as run:
        run.advance(0.5)
        run.change(boundary={"right": Flux(Series([0.5, 0.61, 0.9], [1, 3, 0]))})
        run.advance()
    result = run.close()
    assert result["steps/inflow_right"][-1] == pytest.approx(2 * (0.11 + 3 * 0.29), rel=1e-12)
    assert 0.61 in result["steps/t"] and result["steps/flux_left"][-1] > 0
    assert mass_error(result) < 1e-8


def test_changes_to_equal_values_keep_the_second_order():
    steps, errors = [8, 16, 32], []
    for count in steps:
        problem = slab(initial=1.0, boundary={"left": Flux(0)}, source=lambda x, t, u: -u)
        with Simulation(problem, cells=(4, 2), dt=1 / count, t_end=1, dt_order=2) as run:
            for step in range(1, count + 1):
                sides = {"left": Flux(0.0)}
                run.change(boundary=sides, source=problem.source, diffusion=np.ones((2, 4)))
                run["u"] = run["u"]
                run.advance(step / count)
        errors.append(abs(run["u"].mean() - np.exp(-1)))
    assert order(steps, errors) > 1.8


def test_a_function_that_knows_only_the_finest_grid():
    def solved(wrap):
        with Simulation(slab(), t_end=0.5, **LONG) as run:
            rate = wrap(run)
            run.change(source=lambda x, t, u: -rate(x) * u)
            run.advance()
        return run["u"]

    with pytest.warns(UserWarning, match="coarser grid.*function_of") as caught:
        plain = solved(lambda run: lambda x: FIELD)
    assert len(caught) == 1
    assert distance(plain, solved(lambda run: run.function_of(FIELD))) < 1e-7


def ponds(cells, **options):
    """A pond stays through a change of the rain, and runs off when its side goes."""
    storm = {"top": Atmospheric(100, max_ponding=2)}
    soil = ddsnes.SoilProblem(soil="loam", domain=(0, 50), initial_head=-50, boundary=storm)
    with Simulation(soil, cells=cells, t_end=0.2, **options) as run:
        run.advance(0.1)
        run.change(boundary={"top": Atmospheric(0, 1, max_ponding=2)})
        run.advance(0.11)
        run.change(diffusion=0.5)
        run["head"] = run["head"] - 1
        run.advance(0.12)
        run.change(boundary={"top": Atmospheric(0, 1, max_ponding=0.5)})
        run.advance(0.125)
        run.change(boundary={"top": []})
        run.advance()
    result, area = run.close(), 50 if np.ndim(cells) else 1
    steps = {name[6:]: result[name] for name in result.keys() if name[:6] == "steps/"}  # noqa: SIM118
    depths = np.interp([0.1, 0.12, 0.125, 0.2], steps["t"], steps["ponding"]) / area
    assert depths[0] == pytest.approx(2) and 1 < depths[1] < 2 and 0 < depths[2] <= 0.5 + 1e-12
    assert depths[3] == 0
    gone = sum(steps[name] for name in ("evaporation", "runoff", "ponding", "inflow_top"))
    assert np.allclose(gone, steps["rain"], rtol=1e-10) and mass_error(result) < 1e-8


@pytest.mark.parametrize("options", [{}, {"dt_adapt": False, "dt": 0.005}], ids=str)
def test_the_surface_balance_holds_through_changes(options):
    ponds(40, **options)


def test_a_change_that_is_refused_changes_nothing():
    with Simulation(slab(), t_end=1, dt_order=2, **LONG) as run:
        run.advance(0.5)
        for changes, text in [
            ({"sourse": 1}, "Did you mean source"),
            ({"source": np.ones(5)}, r"shape \(12, 32\)"),
            ({"source": 1, "diffusion": -FIELD}, "must not be negative"),
            ({"boundary": {"lfet": Flux(0)}}, "Did you mean left"),
            ({"boundary": Flux(0)}, "must map sides"),
            ({"boundary": {"left": 1.0}}, "needs a condition"),
            ({"boundary": {"top": Atmospheric(1)}}, "does not apply"),
            ({"boundary": {"top": ddsnes.Periodic()}}, "periodic"),
            ({"boundary": {"top": Flux(Series([0, 0.1], [1, 2]))}}, "ends at t = 0.2"),
            ({"boundary": {"top": Flux(1, where=lambda x: np.ones(3))}}, "where"),
        ]:
            with pytest.raises(InputError, match=text):
                run.change(**changes)
        run.advance()
    whole = ddsnes.solve(slab(), t_end=1, dt_order=2, **LONG)
    assert np.array_equal(run["u"], whole["u"][-1])
