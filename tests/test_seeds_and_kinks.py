"""Data whose first size says little about the problem's."""

import warnings

import numpy as np
import pytest
from scipy.special import beta

import ddsnes


@pytest.mark.parametrize("options", [{"dt_adapt": True, "t_end": 70}, {"steady": True}])
@pytest.mark.parametrize(
    ("power", "seed", "capacity"), [(6, 1e-9, 1), (3, 1e-9, 1e6), (4, 1, 1e12)]
)
def test_a_seed_grows_to_its_capacity(power, seed, capacity, options):
    problem = ddsnes.Problem(
        phi=lambda u: capacity * (u / capacity) ** power,
        domain=(0, 1),
        initial=seed,
        source=lambda x, t, u: u * (1 - u / capacity),
    )
    result = ddsnes.solve(problem, cells=10, **options)
    assert result["u", -1] == pytest.approx(capacity, rel=1e-6)
    assert result["steps/iterations"].sum() < 600


@pytest.mark.parametrize("rate", [1e-12, 1])
def test_growth_that_diffusion_stops_keeps_its_scale(rate):
    """(u^6)'' + u = 0 has the first integral w'^2 = 12/7 (peak^7 - u^7), which gives the peak."""
    problem = ddsnes.Problem(
        phi=lambda u: rate * u**6,
        domain=(0, 1),
        initial=1e-9,
        source=lambda x, t, u: rate * u,
        boundary={"right": ddsnes.Dirichlet(0)},
    )
    peak = (12 / 7 / (6 / 7 * beta(6 / 7, 0.5)) ** 2) ** 0.2
    assert ddsnes.solve(problem, cells=100, steady=True)["u", -1][0] == pytest.approx(peak, 1e-3)


def held_at(value, slope, kink, power):
    problem = ddsnes.Problem(
        phi=lambda u: slope * np.maximum(u - kink, 0) ** power,
        domain=(0, 1),
        initial=kink,
        boundary={"left": ddsnes.Dirichlet(value)},
    )
    ddsnes.solve(problem, cells=5, dt=0.1, t_end=0.1)


@pytest.mark.parametrize("power", [1, 2])
@pytest.mark.parametrize(("value", "kink"), [(0.3, 0.3), (1.0001, 1)])
def test_a_w_that_equals_the_u_of_a_kink_gets_no_warning_unless_absurd(value, kink, power):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        held_at(value, 1, kink, power)
    with pytest.warns(UserWarning, match="is taken as w"):
        held_at(1.1 * value, 1e-9, kink, power)


@pytest.mark.parametrize("side", [ddsnes.Dirichlet(-5), ddsnes.Dirichlet(u=-5)])
def test_a_negative_value_is_refused_with_the_bounds_that_allow_it(side):
    def cooled(phi):
        problem = ddsnes.Problem(phi=phi, domain=(0, 1), initial=5, boundary={"left": side})
        return ddsnes.solve(problem, cells=5, steady=True)["u", -1]

    with pytest.raises(ddsnes.InputError, match=r"bounds=\(-np.inf, np.inf\)"):
        cooled(lambda u: u)
    assert cooled(ddsnes.Phi(lambda u: u, bounds=(-np.inf, np.inf))) == pytest.approx(-5)
