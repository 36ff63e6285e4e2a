import shlex

import numpy as np
import pytest
from support import distance, order, points

import ddsnes
from ddsnes.cli.models import build
from ddsnes.options.given import Options
from ddsnes.options.sources import parse

LAYERS = "-model soil -region1_class sand -region1_z 0,40"
WITH_FLUX = ddsnes.Problem(
    phi=lambda u: u**2,
    domain=(0, 1),
    initial=0,
    flux=lambda x, u: [np.sin(3 * u) * (1 + x[0]), -(u**2)],
    source=lambda x, t, u: np.cos(u + x[1]),
    diffusion=(lambda x: 1 + x[1], 0.3),
    boundary={"left": ddsnes.Dirichlet(0.3), "right": ddsnes.Robin(2, 1), "top": ddsnes.Periodic()},
)


@pytest.mark.parametrize(
    ("problem", "cells"),
    [
        ("-model pme", (9,)),
        ("-model toy", (5, 4)),
        ("-model biofilm", (3, 4, 2)),
        ("-model richards", (4, 5)),
        ("-model stefan -bc_right robin:5:3", (9,)),
        (f"{LAYERS} -bc_top atmospheric:900:0 -max_ponding 50 -bc_bottom free_drainage", (10,)),
        (f"{LAYERS} -bc_top head:-5 -bc_left seepage -bc_bottom head:-20 -sink_rate 0.1", (3, 5)),
        (WITH_FLUX, (5, 4)),
    ],
)
def test_jacobian_matches_finite_differences(problem, cells):
    if isinstance(problem, str):
        problem = build(Options(parse(shlex.split(problem))))
    s = np.random.default_rng(2).uniform(0.1, 2.2, np.prod(cells))
    settings = {"cells": cells, "dt": 0.1, "t_end": 0.1, "dt_adapt": False}
    with ddsnes.Simulation(problem, snes_type="newtonls", **settings) as run:
        run._stepper.method.pose(0, 0.1, 0.1, with_guess=False)
        x, f = run.dm.createGlobalVec(), run.dm.createGlobalVec()

        def evaluate(at):
            x.array[:] = at
            run.snes.computeFunction(x, f)
            return f.array.copy()

        steps = 1e-6 * np.eye(s.size)
        expected = np.array([evaluate(s + step) - evaluate(s - step) for step in steps]).T / 2e-6
        x.array[:], matrix = s, run.snes.getJacobian()[0]
        run.snes.computeJacobian(x, matrix, matrix)
        found = matrix.getValues(range(s.size), range(s.size))
    assert (np.abs(found - expected) <= 1e-4 * np.abs(expected).max(axis=0)).all()


def smooth(growth, rate):
    """u = growth(t) (2 + sin x sin y) solves u_t = Laplace(u^2) + f."""

    def exact(x, t):
        return growth(t) * (2 + np.sin(x[0]) * np.sin(x[1]))

    def source(x, t, u):
        g = np.sin(x[0]) * np.sin(x[1])
        gradient = (np.cos(x[0]) * np.sin(x[1])) ** 2 + (np.sin(x[0]) * np.cos(x[1])) ** 2
        return rate(t) * (2 + g) - growth(t) ** 2 * (2 * gradient - 4 * g * (2 + g))

    return ddsnes.Problem(
        phi=lambda u: u**2,
        domain=[(0, 2), (1, 4)],
        initial=lambda x: exact(x, 0),
        source=source,
        boundary={"all": ddsnes.Dirichlet(u=exact)},
        exact=exact,
    )


def error(problem, **options):
    result = ddsnes.solve(problem, t_end=1, **options)
    return distance(result["u", -1], problem.exact(points(result), 1))


def test_second_order_in_space():
    problem, meshes = smooth(lambda t: 1 + t, lambda t: 1), (10, 20, 40)
    errors = [error(problem, cells=(n, 2 * n), dt=0.5) for n in meshes]
    assert order(meshes, errors) == pytest.approx(2, abs=0.1)


def test_first_order_in_time():
    problem = smooth(lambda t: 0.1 * np.exp(-t), lambda t: -0.1 * np.exp(-t))
    steps = (5, 10, 20)
    errors = [error(problem, cells=(60, 60), dt=1 / n) for n in steps]
    assert order(steps, errors) == pytest.approx(1, abs=0.1)


def test_w_and_flux_are_continuous_between_regions():
    problem = ddsnes.Problem(
        phi=lambda u: u**2,
        regions=[ddsnes.Region(lambda u: 3 * u, where=lambda x: x[0] > 1)],
        diffusion=lambda x: np.where(x[0] > 1, 0.25, 1),
        domain=(0, 2),
        initial=0,
        boundary={"left": ddsnes.Dirichlet(5), "right": ddsnes.Dirichlet(0)},
    )
    result = ddsnes.solve(problem, cells=40, dt=1e6, t_end=3e6)
    x = result["x"]
    w = np.where(x < 1, 5 - x, 4 * (2 - x))
    np.testing.assert_allclose(result["u", -1], np.where(x < 1, np.sqrt(w), w / 3), rtol=1e-7)


def test_each_axis_has_its_own_coefficient():
    def mode(x):
        return np.cos(x[0]) * np.cos(2 * x[1])

    problem = ddsnes.Problem(
        phi=lambda u: u, domain=(0, np.pi), initial=lambda x: 1 + mode(x), diffusion=(5, 0.01)
    )
    result = ddsnes.solve(problem, cells=(90, 70), dt=0.1, t_end=0.1)
    exact = 1 + mode(points(result)) / (1 + 0.1 * (5 + 4 * 0.01))
    np.testing.assert_allclose(result["u", -1], exact, atol=1e-4)
