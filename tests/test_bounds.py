"""Sinks that stop at a bound, against their free boundaries in closed form."""

import numpy as np
import pytest
from support import distance, mass_error, points

import ddsnes

pytestmark = pytest.mark.filterwarnings("error")
STEPS = [{"dt": 1e7}, {"dt": 1e7, "dt_order": 2}, {"dt_adapt": True}]


@pytest.mark.parametrize("steps", STEPS)
@pytest.mark.parametrize(
    "source",
    [-5e-8, lambda x, t, u: -5e-8, lambda x, t, u: -5e-8 * (u > 0)],
    ids=["number", "function", "switched"],
)
def test_an_aquifer_evaporates_up_to_its_dry_edge(source, steps):
    """w'' = 5e-8 with w = 1e-3 at x = 0 ends at x = 200."""
    problem = ddsnes.Problem(
        phi=lambda u: 2.5e-4 * u * u,
        domain=(0, 500),
        initial=0.5,
        source=source,
        boundary={"left": ddsnes.Dirichlet(u=2)},
    )
    result = ddsnes.solve(problem, cells=100, t_end=1e9, **steps)
    assert result["u", -1].min() == 0
    assert distance(result["u", -1], 2 * np.maximum(1 - result["x"] / 200, 0)) < 5e-3
    assert result["steps/flux_left", -1] == pytest.approx(1e-5, rel=1e-3)
    assert mass_error(result) < 1e-7


@pytest.mark.parametrize("steps", [{"dt": 0.3}, {"dt_adapt": True}])
@pytest.mark.parametrize("low", [0, 5])
def test_the_ledger_shows_what_was_there_to_take(low, steps):
    phi = ddsnes.Phi(lambda u: (u - low) ** 2, bounds=(low, low + 3))
    problem = ddsnes.Problem(phi=phi, domain=(0, 2), initial=lambda x: low + x[0], source=-1)
    result = ddsnes.solve(problem, cells=20, t_end=6, **steps)
    assert result["u", -1] == pytest.approx(np.full(20, low), abs=1e-12)
    assert result["steps/source", -1] == pytest.approx(-2, rel=1e-7)


@pytest.mark.parametrize("scheme", ["nested", "madaptive"])
def test_zero_order_uptake_leaves_a_dead_core_in_two_dimensions(scheme):
    def exact(x):
        r = np.maximum(np.hypot(*x), 0.4)
        return r**2 - 0.16 * (1 + 2 * np.log(r / 0.4))

    problem = ddsnes.Problem(
        phi=lambda u: u,
        domain=(-1, 1),
        initial=0.5,
        source=-4,
        boundary={"all": ddsnes.Dirichlet(lambda x, t: exact(x))},
    )
    result = ddsnes.solve(problem, cells=(48, 48), dt=0.5, t_end=5, snes_type=scheme)
    assert result["u", -1].min() >= 0
    assert distance(result["u", -1], exact(points(result))) < 5e-3
