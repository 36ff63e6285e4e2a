import numpy as np
import pytest
from support import distance, order, points, simulate

import ddsnes


def barenblatt(x, t, m, gamma=1):
    d = len(x)
    nu = d / (d * (m - 1) + 2)
    core = gamma - nu * (m - 1) / (2 * d * m) * (x**2).sum(axis=0) / (1 + t) ** (2 * nu / d)
    return (1 + t) ** -nu * np.maximum(core, 0) ** (1 / (m - 1))


@pytest.mark.parametrize(
    ("dim", "meshes", "finest_error"),
    [(1, (100, 400, 1600), 1e-3), (2, (32, 64, 128), 5e-3), (3, (12, 24, 48), 2e-2)],
)
def test_converges_to_barenblatt(dim, meshes, finest_error):
    errors = []
    for n in meshes:
        cells = ",".join([str(n)] * dim)
        result = simulate(f"-pme_m 3 -domain -6.5,6.5 -cells {cells} -dt {4 / n} -t_end 1")
        errors.append(distance(result["u", -1], barenblatt(points(result), 1, 3)))
    assert order(meshes, errors) > 0.9
    assert errors[-1] < finest_error


@pytest.mark.parametrize("scheme", ["nested", "madaptive"])
def test_fast_diffusion_converges_to_its_exact_solution(scheme):
    problem = ddsnes.Problem(
        phi=np.sqrt,
        domain=(-10, 10),
        initial=lambda x: barenblatt(x, 0, 0.5),
        boundary={"all": ddsnes.Dirichlet(u=lambda x, t: barenblatt(x, t, 0.5))},
    )
    meshes, errors = (40, 80, 160), []
    for n in meshes:
        result = ddsnes.solve(problem, cells=n, dt=200 / n**2, t_end=1, snes_type=scheme)
        errors.append(distance(result["u", -1], barenblatt(points(result), 1, 0.5)))
    assert order(meshes, errors) > 1.9


def test_toy_grows_at_its_rate_and_stays_below_1():
    result = simulate("-model toy -cells 300 -dt 0.05 -t_end 0.5")
    first, last = result["u"]
    assert last.sum() / first.sum() == pytest.approx((1 - 0.5 * 0.05) ** -10, rel=1e-8)
    assert last.max() == 1
    assert result["w", -1].max() > 1


def test_gravity_moves_richards_along_the_last_axis():
    def centre(line):
        result = simulate(f"-model richards -cells 40,41 {line}")
        return (points(result) * result["u", -1]).sum(axis=(1, 2)) / result["u", -1].sum()

    assert centre("-richards_gravity 0") == pytest.approx([0, 0], abs=1e-7)
    across, along = centre("")
    assert across == pytest.approx(0, abs=1e-7)
    assert along > 0.1


def test_integral_form_of_biofilm():
    result = simulate("-model biofilm -biofilm_integral 1,2 -cells 100")
    u = result["u", -1]
    np.testing.assert_allclose(result["w", -1], u / (1 - u) + np.log1p(-u), atol=1e-8)
