"""Problems on which Newton's method cycles, stalls or underflows without the safeguards."""

import numpy as np
import pytest
from support import mass_error, simulate

import ddsnes

STEFAN = ddsnes.Phi(lambda u: np.minimum(u, 0) + np.maximum(u - 1, 0), (-np.inf, np.inf))
JUMP = ddsnes.Phi(lambda u: u + 5 * (u > 0.5))
STAIRS = ddsnes.Phi(lambda u: np.floor(5 * u), (0, 2))


def block(phi, inside, outside, **others):
    def initial(x):
        return np.where((abs(x - 0.5) < 0.2).all(axis=0), inside, outside)

    return ddsnes.Problem(phi=phi, domain=(0, 1), initial=initial, **others)


@pytest.mark.parametrize("dt", [1, 0.01])
@pytest.mark.parametrize("cells", [1000, (30, 30)])
@pytest.mark.parametrize(("phi", "high", "low"), [(STEFAN, 3, -1), (JUMP, 1, 0), (STAIRS, 1.5, 0)])
def test_flat_and_vertical_parts(phi, high, low, cells, dt):
    result = ddsnes.solve(block(phi, high, low), cells=cells, dt=dt, t_end=10 * dt)
    assert result["steps/iterations"].mean() < 20
    assert mass_error(result) < 1e-8
    assert low - 1e-7 <= result["u", -1].min() <= result["u", -1].max() <= high


def test_wavy_flux_at_a_long_step():
    sides = {"all": ddsnes.Periodic()}
    problem = block(lambda u: 1e-3 * u**2, 1, 0, flux=lambda x, u: np.sin(8 * u), boundary=sides)
    result = ddsnes.solve(problem, cells=300, dt=1, t_end=3)
    np.testing.assert_allclose(result["u", -1], 0.4, atol=1e-2)


@pytest.mark.parametrize("cells", ["200", "30,30"])
@pytest.mark.parametrize("lam", [0.05, 0.1])
def test_richards_with_steep_mobility(lam, cells):
    assert mass_error(simulate(f"-model richards -richards_lambda {lam} -cells {cells}")) < 1e-8


@pytest.mark.parametrize("adapt", [0, 1])
@pytest.mark.parametrize(("m", "t_end"), [(1, 20), (0.5, 3)])
def test_solution_may_die_out(m, t_end, adapt):
    result = simulate(
        f"-pme_m {m} -initial 1 -domain 0,1 -cells 16,16 -t_end {t_end} -dt_adapt {adapt}"
    )
    assert np.abs(result["u", -1]).max() < 1e-14
    assert result["steps/t"].size < 1000


def test_strong_absorption_ends_in_finite_time():
    """u' = -50 sqrt(u) takes 1 to 0 at t = 0.04, and diffusion does not reach the middle."""
    problem = block(
        lambda u: u**2 / 100, 1, 0, source=lambda x, t, u: -50 * np.sqrt(np.maximum(u, 0))
    )
    result = ddsnes.solve(problem, cells=100, dt=1e-3, t_end=0.05, output_times=[0.02])
    assert result["u", 1].max() == pytest.approx(0.25, rel=0.05)
    assert result["u", -1].max() < 1e-12
    assert mass_error(result) < 1e-8
