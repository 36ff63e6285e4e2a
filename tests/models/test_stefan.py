import numpy as np
import pytest
from support import mass_error, simulate

import ddsnes


@pytest.mark.parametrize("scheme", ["nested", "madaptive", "mscheme"])
def test_neumanns_front(scheme):
    result = simulate(f"-model stefan -snes_type {scheme}")
    front = (1 - result["liquid_fraction", -1]).sum() * 10 / 500
    assert front == pytest.approx(1.3640, rel=0.005)
    assert result["u", -1].min() < 0 < result["u", -1].max()
    assert result["w", -1].min() < 0 < result["w", -1].max()
    assert mass_error(result) < (1e-7 if scheme == "nested" else 1e-3)


def test_steady_temperature_behind_a_robin_side():
    problem = ddsnes.StefanProblem(
        domain=(0, 1),
        initial_temperature=273.15 + 3,
        melting_point=273.15,
        boundary={"left": ddsnes.Robin(4.0, 273.15 - 20), "right": ddsnes.Dirichlet(273.15 - 2)},
    )
    result = ddsnes.solve(problem, cells=20, dt=1e12, t_end=3e12, dt_adapt=False)
    flux = 18 / (1 / 4 + 1 / 2.324)
    exact = 273.15 - 2 - flux * (1 - result["x"]) / 2.324
    np.testing.assert_allclose(result["temperature", -1], exact, rtol=1e-8)
    assert result["steps/flux_right", -1] == pytest.approx(flux)
    assert result.units("temperature") == "K"
