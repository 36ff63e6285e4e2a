"""Steady states with sinks that stop at a bound, and from starts that set no scale of time."""

import numpy as np
import pytest

import ddsnes

SINKS = {
    "number": lambda rate: -rate,
    "function": lambda rate: lambda x, t, u: -rate + 0 * u,
    "switched": lambda rate: lambda x, t, u: -rate * (u > 0),
}


def steady(cells=100, **arguments):
    return ddsnes.solve(ddsnes.Problem(domain=(0, 1), **arguments), cells=cells, steady=True)


@pytest.mark.parametrize("sink", SINKS)
@pytest.mark.parametrize(("power", "size", "guess"), [(1, 1, 0), (2, 1e-12, 3), (3, 1e20, 0.5)])
def test_zero_order_uptake_leaves_a_dead_core(sink, power, size, guess):
    """w'' = 8 with w = 1 at the side gives w = (1 - 2x)^2 up to x = 1/2, and an inflow of 4."""
    result = steady(
        phi=lambda u: size * (u / size) ** power,
        initial=guess * size,
        source=SINKS[sink](8 * size),
        boundary={"left": ddsnes.Dirichlet(u=size)},
    )
    exact = np.maximum(1 - 2 * result["x"], 0) ** 2
    assert result["w", -1] / size == pytest.approx(exact, abs=3e-4)
    assert result["steps/flux_left", -1] / size == pytest.approx(4, rel=3e-4)


@pytest.mark.parametrize(("inflow", "guess"), [(4, 0), (4, 5), (0, 5), (0, 0)])
def test_a_sink_takes_no_more_than_a_given_inflow(inflow, guess):
    result = steady(
        phi=lambda u: u, initial=guess, source=-8, boundary={"left": ddsnes.Flux(inflow)}
    )
    exact = np.maximum(inflow / 4 - 2 * result["x"], 0) ** 2
    assert result["u", -1] == pytest.approx(exact, abs=3e-4)


@pytest.mark.parametrize(("inflow", "bounds"), [(9, (0, np.inf)), (4, (-np.inf, np.inf))])
def test_a_sink_that_is_too_weak_or_never_stops_has_no_steady_state(inflow, bounds):
    with pytest.raises(ddsnes.SolverError, match=f"adds up to {inflow - 8} per time"):
        steady(
            phi=ddsnes.Phi(lambda u: u, bounds=bounds),
            initial=1,
            source=-8,
            boundary={"left": ddsnes.Flux(inflow)},
        )


@pytest.mark.parametrize("guess", [0, 1e-30])
@pytest.mark.parametrize("diffusion", [1e-20, 1, 1e20])
@pytest.mark.parametrize("source", [0, 1])
def test_an_empty_guess_serves_in_any_unit_of_time(guess, diffusion, source):
    result = steady(
        phi=lambda u: u,
        initial=guess,
        diffusion=diffusion,
        source=2 * source * diffusion,
        boundary={"left": ddsnes.Dirichlet(u=1 - source), "right": ddsnes.Dirichlet(u=0)},
    )
    x = result["x"]
    assert result["u", -1] == pytest.approx(x * (1 - x) if source else 1 - x, abs=1e-4)
