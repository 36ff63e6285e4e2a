import numpy as np
import pytest
from support import distance, mass_error, order

import ddsnes
from ddsnes.fv.godunov import Godunov


def test_flux_is_the_extremum_between_the_states():
    below, above = np.random.default_rng(3).uniform(0, 1, (2, 200))
    found = Godunov(lambda x, u: np.sin(7 * u), None, 0, 1)(np.zeros((1, 200)), below, above)[0]
    between = np.sin(7 * np.linspace(below, above, 20_001))
    expected = np.where(below < above, between.min(axis=0), between.max(axis=0))
    np.testing.assert_allclose(found, expected, atol=1e-7)


def test_extremum_is_found_between_close_states():
    period = 0.011
    flux = Godunov(lambda x, u: np.sin(2 * np.pi * u / period), None, 0, 1)
    assert flux(np.zeros((1, 1)), np.zeros(1), np.full(1, period))[0] == pytest.approx(-1)


@pytest.mark.parametrize("derivative", [None, lambda x, u: 1 - 2 * u])
def test_traffic_light_opens_a_fan_through_the_sonic_point(derivative):
    problem = ddsnes.Problem(
        phi=lambda u: 0 * u,
        flux=lambda x, u: u * (1 - u),
        flux_derivative=derivative,
        domain=(-2, 2),
        initial=lambda x: x[0] < 0,
    )
    meshes, errors = (100, 200, 400), []
    for n in meshes:
        result = ddsnes.solve(problem, cells=n, dt=4 / n, t_end=1)
        errors.append(distance(result["u", -1], np.clip((1 - result["x"]) / 2, 0, 1)))
        assert mass_error(result) < 1e-8
    assert order(meshes, errors) > 0.5  # Kuznetsov's bound for monotone schemes
    assert errors[-1] < 0.02


@pytest.mark.parametrize("scheme", ["nested", "madaptive", "newtonls"])
def test_travelling_wave_of_burgers(scheme):
    def exact(x, t):
        return 1 / (1 + np.exp(x[0] - t / 2))

    problem = ddsnes.Problem(
        phi=lambda u: u / 2,
        flux=lambda x, u: u**2 / 2,
        domain=(-4, 4),
        initial=lambda x: exact(x, 0),
        boundary={"all": ddsnes.Dirichlet(u=exact)},
    )
    meshes, errors = (50, 100, 200), []
    for n in meshes:
        result = ddsnes.solve(problem, cells=n, dt=10 / n, t_end=1, snes_type=scheme)
        errors.append(distance(result["u", -1], exact([result["x"]], 1)))
    assert order(meshes, errors) == pytest.approx(1, abs=0.1)


def test_drift_in_a_potential_reaches_its_equilibrium():
    problem = ddsnes.Problem(
        phi=lambda u: u**2,
        flux=lambda x, u: -x * u,
        domain=(-3, 3),
        initial=np.pi / 18,
    )
    result = ddsnes.solve(problem, cells=(90, 90), dt=5, t_end=40)
    squares = result["x"] ** 2 + result["y"][:, None] ** 2
    assert distance(result["u", -1], np.maximum(1 - squares / 4, 0)) < 0.05
    assert mass_error(result) < 1e-8
