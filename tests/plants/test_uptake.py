"""Uptake by roots, against exact solutions and a separate solver."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from support import distance, mass_error, order

import ddsnes
from ddsnes.plants.profiles import Growth

GARDNER = {"theta_r": 0.05, "theta_s": 0.4, "alpha": 0.02, "ks": 10}
LOAM = {"theta_r": 0.078, "theta_s": 0.43, "alpha": 0.036, "n": 1.56, "ks": 24.96}


def solve(roots, soil="loam", head=-100, options=None, **problem):
    problem = {"domain": (0, 100), "cells": 50, "t_end": 10} | problem
    return ddsnes.solve(
        ddsnes.SoilProblem(soil=soil, initial_head=head, roots=roots, **problem), **options or {}
    )


def first_uptake(roots, head, **problem):
    """The rate at the start, in a soil that cannot move its water."""
    result = solve(roots, head=head, ks_factor=0.0, t_end=1e-6, **problem)
    return result["steps/transpiration", -1] / 1e-6


def test_steady_uptake_over_a_water_table_is_exact_to_second_order():
    """In Gardner's soil the flow up is -(K' / alpha + K), and falls linearly among the roots."""
    alpha, ks, demand, depth = 0.02, 10, 0.5, 40

    def error(cells):
        result = solve(
            ddsnes.Roots(demand, depth=depth, heads=(0, 0, -400, -400, -8000)),
            ddsnes.Gardner(**GARDNER),
            boundary={"bottom": ddsnes.Dirichlet(0)},
            cells=cells,
            t_end=1000,
        )
        z = result["z"]
        inside = np.maximum(z - 100 + depth, 0)
        k = (ks + demand) * np.exp(-alpha * z) - demand
        k += demand / depth * (inside + np.expm1(-alpha * inside) / alpha)
        assert result["steps/flux_bottom", -1] == pytest.approx(demand, rel=1e-6)
        return distance(result["head", -1], np.log(k / ks) / alpha)

    errors = [error(cells) for cells in (20, 40, 80)]
    assert errors[-1] < 1e-4
    assert order((20, 40, 80), errors) > 1.9


def by_lines(stress, omega_c, times, nodes=100):
    """Loam's heads by SciPy, with mean conductivities and roots that fall linearly to 50 cm."""
    alpha, n, m, dz = LOAM["alpha"], LOAM["n"], 1 - 1 / LOAM["n"], 100 / nodes
    density = np.maximum(1 - (100 - (np.arange(nodes) + 0.5) * dz) / 50, 0) / 25

    def rates(t, y):
        se = y[:-1]
        h = -((se ** (-1 / m) - 1) ** (1 / n)) / alpha
        k = LOAM["ks"] * se**0.5 * (1 - (1 - se ** (1 / m)) ** m) ** 2
        down = np.r_[k[0], (k[1:] + k[:-1]) / 2 * (np.diff(h) / dz + 1), 0]
        sink = 0.4 * stress(h) * density / max(stress(h) @ density * dz, omega_c)
        return np.r_[(np.diff(down) / dz - sink) / (0.43 - 0.078), sink.sum() * dz]

    start = np.r_[np.full(nodes, (1 + (alpha * 15) ** n) ** -m), 0]
    found = solve_ivp(rates, (0, times[-1]), start, "LSODA", times, rtol=1e-6, atol=1e-8).y
    return 0.078 + (0.43 - 0.078) * found[:-1, -1], found[-1]


def feddes(h):
    return np.interp(h, [-8000, -350, -25, -10], [0, 1, 1, 0])  # the onset at 0.4 cm/d


@pytest.mark.parametrize(
    ("given", "stress"),
    [
        ({}, feddes),
        ({"compensation": 0.4}, feddes),
        ({"stress": "s_shaped", "h50": -800, "exponent": 2}, lambda h: 1 / (1 + (h / 800) ** 2)),
    ],
)
def test_drying_from_too_wet_to_wilting_agrees_with_a_separate_solver(given, stress):
    times = [0.5, 5, 15, 25, 40]
    theta, taken = by_lines(stress, given.get("compensation", 1), times)
    result = solve(
        ddsnes.Roots(0.4, depth=50, density="linear", **given),
        ddsnes.VanGenuchten(**LOAM),
        -15,
        {"output_times": times},
        boundary={"bottom": ddsnes.FreeDrainage()},
        cells=100,
        t_end=40,
    )
    found = np.interp(times, result["steps/t"], result["steps/transpiration"])
    np.testing.assert_allclose(found, taken, rtol=5e-3)
    assert taken[-1] < 0.7 * 0.4 * 40
    assert distance(result["theta", -1], theta) < 3e-3


@pytest.mark.parametrize(
    ("head", "demand", "share"),
    [(-5, 1, 0), (-16, 1, 0.4), (-100, 1, 1), (-4100, 1, 0.5), (-4400, 0.05, 0.5)]
    + [(-4250, 0.3, 0.5), (-9000, 1, 0)],
)
def test_feddes_stress(head, demand, share):
    assert first_uptake(ddsnes.Roots(demand), head) == pytest.approx(share * demand, rel=1e-4)


def test_optimum_goes_by_material_and_saturated_soil_may_be_free_of_stress():
    upper = [ddsnes.Region("silt", lambda x: x[0] > 50)]
    roots = ddsnes.Roots(1, optimum=(-20, -50))
    assert first_uptake(roots, -20, regions=upper) == pytest.approx((1 + 0.25) / 2, rel=1e-4)
    roots = ddsnes.Roots(1, heads=(0, 0, -200, -800, -8000))
    result = solve(roots, head=50, boundary={"bottom": ddsnes.Dirichlet(150)})
    assert result["steps/transpiration", -1] == pytest.approx(10)


@pytest.mark.parametrize(
    ("given", "above"),
    [
        ({"depth": 33}, lambda d: d / 33),
        ({"depth": 70, "density": "linear"}, lambda d: 1 - (1 - np.minimum(d / 70, 1)) ** 2),
        ({"density": "exponential"}, lambda d: np.expm1(-0.03 * d) / np.expm1(-3)),
        (
            {"profile": [(10, 20, 20, 40), (2, 2, 1, 1)]},
            lambda d: np.interp(d, (10, 20, 40), (0, 0.5, 1)),
        ),
        ({"profile": [(0, 1), (5, 5)], "depth": 60}, lambda d: d / 60),
    ],
)
def test_each_cell_gives_the_integral_of_the_density(given, above):
    edges = np.array([0, 20, 45, 66, 75, 83, 92, 97, 100])
    roots = ddsnes.Roots(0.1, **given)
    result = solve(roots, ks_factor=0.0, edges_z=edges, cells=None, domain=None, t_end=1)
    lost = (result["theta", 0] - result["theta", -1]) * np.diff(edges)
    np.testing.assert_allclose(lost, -0.1 * np.diff(np.minimum(above(100 - edges), 1)), atol=1e-6)


def test_roots_grow_in_their_season_and_come_again():
    growth = Growth(80, start=-2, harvest=6, first=5, rate=0.5, period=10)
    roots = ddsnes.Roots(0.01, depth=growth.depth)
    result = solve(roots, ks_factor=0.0, t_end=20, cells=100)
    assert result["steps/transpiration", -1] == pytest.approx(0.01 * 16)
    assert result["steps/potential_transpiration", -1] == pytest.approx(0.01 * 20)
    reached = 100 - result["z"][result["theta", -1] < result["theta", 0] - 1e-9].min()
    assert reached == pytest.approx(80 * 5 / (5 + 75 * np.exp(-0.5 * 8)), abs=1.5)


@pytest.mark.parametrize("options", [{}, {"dt_adapt": False, "dt": 0.07, "dt_order": 2}])
@pytest.mark.parametrize("compensation", [1, 0.3])
def test_no_step_takes_more_than_the_sun_asks(options, compensation):
    def daylight(x, t):
        return np.pi * max(np.sin(2 * np.pi * t), 0)

    roots = ddsnes.Roots(daylight, depth=20, compensation=compensation)
    result = solve(roots, options=options, t_end=4, cells=25)
    t, taken = result["steps/t"], np.diff(result["steps/transpiration"])
    wanted = t // 1 + np.sin(np.pi * np.minimum(t % 1, 0.5)) ** 2
    np.testing.assert_allclose(result["steps/potential_transpiration"], wanted, atol=1e-5)
    assert (taken >= 0).all()
    assert (taken <= np.diff(result["steps/potential_transpiration"]) + 1e-14).all()
    assert 1 < taken.sum() < 3.5
    assert mass_error(result) < 1e-9


@pytest.mark.parametrize("options", [{}, {"dt_adapt": False, "dt": 5}])
@pytest.mark.parametrize("compensation", [1, 0.2])
def test_sand_dries_to_the_wilting_head_and_no_further(options, compensation):
    roots = ddsnes.Roots(0.5, depth=60, density="linear", compensation=compensation)
    result = solve(roots, "sand", -30, options, t_end=60)
    assert -1e4 < result["head", -1].min() < -7900  # a millionth in theta lies between them
    assert result["steps/iterations"].max() < 25


def test_a_soil_that_empties_before_wilting_gives_what_it_has():
    soil = ddsnes.Gardner(**GARDNER | {"alpha": 0.2})
    result = solve(ddsnes.Roots(1, stress="none"), soil, -10, ks_factor=0.0)
    assert result["steps/transpiration", -1] == pytest.approx(35 * np.exp(-2), rel=1e-5)


@pytest.mark.parametrize("given", [{}, {"stress": "s_shaped", "h50": -500}, {"compensation": 0.1}])
def test_jacobian(given):
    """Under compensation it lacks what one cell does to another, so its diagonal is compared."""
    heads = -np.geomspace(12, 7000, 12)
    roots, soil = ddsnes.Roots(2, **given), {"soil": "silt", "domain": (0, 100), "ks_factor": 0.01}
    problem = ddsnes.SoilProblem(**soil, initial_head=heads, roots=roots)
    steps = {"dt": 0.1, "t_end": 1, "dt_adapt": False, "dt_order": 2}
    with ddsnes.Simulation(problem, cells=12, snes_type="newtonls", **steps) as run:
        run.advance(0.1)
        s = run["s"].copy()
        assert run._stepper.method.pose(0.1, 0.2, 0.1, with_guess=False).blend
        x, f = run.dm.createGlobalVec(), run.dm.createGlobalVec()

        def evaluate(at):
            x.array[:] = at
            run.snes.computeFunction(x, f)
            return f.array.copy()

        expected = np.array([evaluate(s + d) - evaluate(s - d) for d in 1e-7 * np.eye(12)]).T / 2e-7
        x.array[:], matrix = s, run.snes.getJacobian()[0]
        run.snes.computeJacobian(x, matrix, matrix)
        found = matrix.getValues(range(12), range(12))
    if "compensation" in given:
        found, expected = np.diag(found), np.diag(expected)
    np.testing.assert_allclose(found, expected, rtol=1e-5, atol=1e-8)
