"""Graded and radial cells against exact solutions."""

import numpy as np
import pytest
from scipy.special import beta, exp1
from support import mass_error, on_ranks, order, points, simulate

import ddsnes

CURVATURES = {"cartesian": 0, "cylindrical": 1, "spherical": 2}
SOLVERS = ["nested", "madaptive", "newtonls"]


def volumes(result, curvature):
    """Of the cells along a radius, for the whole revolution."""
    return np.diff(result["x_edges"] ** (curvature + 1)) * [1, np.pi, 4 * np.pi / 3][curvature]


def manufactured(geometry, inner, cells, **options):
    """The largest error of u = (1 + t) (2 + cos x) (2 + cos y) with w = u^2. Being linear in t,
    it has no error in time."""
    curvature = CURVATURES[geometry]

    def exact(x, t):
        return (1 + t) * (2 + np.cos(x)).prod(axis=0)

    def source(x, t, u):
        g, slope = 2 + np.cos(x), -np.sin(x)
        bends = 2 * (slope**2 - g * np.cos(x)) / g**2  # of w, over w
        bends[0] -= 2 * curvature * np.sinc(x[0] / np.pi) / g[0]
        return exact(x, 0) - exact(x, t) ** 2 * bends.sum(axis=0)

    problem = ddsnes.Problem(
        phi=lambda u: u**2,
        domain=(inner, 2),
        initial=lambda x: exact(x, 0),
        boundary={"all": ddsnes.Dirichlet(lambda x, t: exact(x, t) ** 2)},
        source=source,
        geometry=geometry,
    )
    result = ddsnes.solve(problem, cells=cells, dt=0.1, t_end=0.2, **options)
    assert mass_error(result) < 1e-7
    return np.abs(result["u", -1] - exact(points(result), 0.2)).max()


@pytest.mark.parametrize("inner", [0, 0.5])
@pytest.mark.parametrize("geometry", CURVATURES)
@pytest.mark.parametrize("spacing", [{"grading": 8}, {"refine": "x=1", "refine_ratio": 5}])
def test_order_two_along_one_axis(geometry, inner, spacing):
    sizes = [40, 80, 160]
    errors = [manufactured(geometry, inner, n, **spacing) for n in sizes]
    assert order(sizes, errors) == pytest.approx(2, abs=0.1)


def order_two_in_a_plane(geometry, solver):
    sizes, options = [16, 32], {"snes_type": solver, "snes_balance_tol": 1e-8}
    errors = [manufactured(geometry, 0, (n, n), grading=(4, 0.3), **options) for n in sizes]
    assert order(sizes, errors) == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("geometry", ["cartesian", "cylindrical"])
def test_order_two_in_a_plane(geometry, solver):
    order_two_in_a_plane(geometry, solver)


def barenblatt(geometry, cells, solver):
    """For m = 2 in d dimensions, u = (1 + t)^-a (1 - k r^2 / (1 + t)^(2 a / d)), where positive."""
    result = simulate(
        f"-pme_m 2 -geometry {geometry} -cells {cells} -grading 2 -dt 0.05 -dt_order 2 "
        f"-snes_type {solver} -snes_balance_tol 1e-8"
    )
    x = points(result)
    d = len(x) + CURVATURES[geometry]
    a = d / (d + 2)
    k = a / (4 * d)
    exact = 2**-a * np.maximum(1 - k * (x**2).sum(axis=0) / 2 ** (2 * a / d), 0)
    assert result["x_edges"][[0, -1]].tolist() == [0, 10]
    mass = {2: np.pi, 3: 2 * np.pi}[d] * k ** (-d / 2) * beta(d / 2, 2)
    assert result["steps/mass", -1] == pytest.approx(mass, rel=3e-3)
    return np.abs(result["u", -1] - exact).sum() / exact.sum()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("geometry", ["cylindrical", "spherical"])
def test_barenblatt_along_a_radius(geometry, solver):
    assert barenblatt(geometry, "200", solver) < 1e-3


def test_barenblatt_in_r_and_z():
    assert barenblatt("cylindrical", "40,80", "nested") < 1e-2


def uptake_by_a_sphere():
    """Of radius 1, held at 1: the share 1 - 6 / pi^2 sum of exp(-n^2 pi^2 t) / n^2."""
    problem = ddsnes.Problem(
        phi=lambda u: u, domain=(0, 1), initial=0.0, boundary={"all": ddsnes.Dirichlet(1)}
    )
    times = [0.001, 0.01, 0.1, 0.3]
    result = ddsnes.solve(
        problem, geometry="spherical", cells=100, refine="right", refine_ratio=20,
        dt_adapt=True, dt_tol=1e-5, t_end=0.3, output_times=times,
    )  # fmt: skip
    n = np.pi * np.arange(1, 1000)
    exact = [4 * np.pi / 3 * (1 - 6 * (np.exp(-(n**2) * t) / n**2).sum()) for t in times]
    np.testing.assert_allclose(result["u"][1:] @ volumes(result, 2), exact, rtol=1e-3)
    assert result["steps/inflow_right", -1] == pytest.approx(exact[-1], rel=1e-3)


def test_uptake_by_a_sphere():
    uptake_by_a_sphere()


def theis_well():
    """A saturated soil: the drawdown is Q / (4 pi K) E1(r^2 S / (4 K t)), per unit of depth."""
    ks, storage, rate, radius = 10.0, 1e-4, 50.0, 0.05
    soil = ddsnes.Gardner(theta_r=0.05, theta_s=0.3, ks=ks, alpha=1, specific_storage=storage)
    problem = ddsnes.SoilProblem(
        soil=soil,
        length_unit="m",
        initial_head=50,
        boundary={"left": ddsnes.Flux(-rate / (2 * np.pi * radius)), "right": ddsnes.Dirichlet(50)},
        geometry="cylindrical",
        edges_x=np.geomspace(radius, 5000, 151),
    )
    result = ddsnes.solve(problem, t_end=1, output_times=[0.01, 0.1], dt_tol=1e-5)
    for t, head in zip(result.t[1:], result["head"][1:], strict=True):
        exact = rate / (4 * np.pi * ks) * exp1(result["x"] ** 2 * storage / (4 * ks * t))
        np.testing.assert_allclose(50 - head, exact, atol=2e-3 * exact.max())
    assert result["steps/inflow_left", -1] == pytest.approx(-rate)


def test_theis_well():
    theis_well()


def evaporation(cells):
    line = f"-model soil -soil_class sand -initial_head -100 -bc_top atmospheric:0:0.5 {cells}"
    return simulate(f"{line} -t_end 10")["steps/evaporation", -1]


def test_a_hundred_graded_cells_give_the_evaporation_from_sand():
    converged = evaporation("-cells 1000 -grading 1e-4 -dt_tol 1e-5")
    assert abs(evaporation("-cells 100") / converged - 1) > 0.05
    assert evaporation("-cells 100 -refine top") == pytest.approx(converged, rel=5e-3)


def on_two_ranks():
    order_two_in_a_plane("cylindrical", "nested")
    assert barenblatt("spherical", "200", "madaptive") < 1e-3
    uptake_by_a_sphere()
    theis_well()


def test_on_two_ranks():
    on_ranks(2, on_two_ranks)
