"""u = (1 + t) g(x) solves u_t = Laplace(u^2) + f. It is linear in t, so only h makes an error."""

import numpy as np
import pytest
from support import distance, mass_error, on_ranks, order, points

import ddsnes

K = 2 * np.pi


def g(x):
    return 2 + np.sin(K * x[0] + 1) * np.cos(K * x[1] + 0.5)


def gradient(x):
    a, b = K * x[0] + 1, K * x[1] + 0.5
    return K * np.array([np.cos(a) * np.cos(b), -np.sin(a) * np.sin(b)])


def w(x, t):
    return ((1 + t) * g(x)) ** 2


def source(x, t, u):
    return g(x) - 2 * (1 + t) ** 2 * ((gradient(x) ** 2).sum(axis=0) - 2 * K**2 * g(x) * (g(x) - 2))


def condition(kind, axis, outward):
    def inflow(x, t):
        return outward * 2 * (1 + t) ** 2 * g(x) * gradient(x)[axis]

    def transfer(x, t):
        return 3 + t + x[1 - axis]

    return {
        "dirichlet": ddsnes.Dirichlet(w),
        "flux": ddsnes.Flux(inflow),
        "robin": ddsnes.Robin(transfer, lambda x, t: w(x, t) + inflow(x, t) / transfer(x, t)),
        "periodic": ddsnes.Periodic(),
        "parts": [ddsnes.Flux(inflow), ddsnes.Dirichlet(w, where=lambda x: x[1 - axis] < 0.5)],
    }[kind]


KINDS = ["dirichlet", "flux", "robin", "periodic", "parts"]
SIDES = {"left": (0, -1), "right": (0, 1), "bottom": (1, -1), "top": (1, 1)}


def check_order(kind, scheme):
    problem = ddsnes.Problem(
        phi=lambda u: u**2,
        domain=(0, 1),
        initial=g,
        source=source,
        boundary={name: condition(kind, *side) for name, side in SIDES.items()},
    )
    meshes, errors = (16, 32, 64), []
    for n in meshes:
        result = ddsnes.solve(problem, cells=(n, n + n // 4), dt=0.01, t_end=0.02, snes_type=scheme)
        errors.append(distance(result["u", -1], 1.02 * g(points(result))))
        assert mass_error(result) < (1e-8 if scheme == "nested" else 1e-5)
    assert order(meshes, errors) > 1.8, (kind, scheme)


@pytest.mark.parametrize("scheme", ["nested", "madaptive", "mscheme", "lscheme"])
@pytest.mark.parametrize("kind", KINDS)
def test_second_order(kind, scheme):
    check_order(kind, scheme)


def check_all():
    for kind in KINDS:
        check_order(kind, "nested")
        check_order(kind, "madaptive")


@pytest.mark.slow
def test_second_order_on_two_ranks():
    on_ranks(2, check_all)


@pytest.mark.parametrize("cells", [(60,), (61, 3), (2, 1, 33)])
def test_periodic_solution_moves_with_its_start(cells):
    def solved(initial):
        problem = ddsnes.Problem(
            phi=lambda u: u**3, domain=(0, 5), initial=initial, boundary={"all": ddsnes.Periodic()}
        )
        return ddsnes.solve(problem, cells=cells, dt=0.1, t_end=0.5)["u", -1]

    initial, axis = np.zeros(cells[::-1]), np.argmax(cells[::-1])
    np.moveaxis(initial, axis, 0)[:8] = 1
    np.testing.assert_allclose(
        solved(np.roll(initial, 14, axis)), np.roll(solved(initial), 14, axis), atol=1e-7
    )


def test_series_is_integrated_exactly_by_steps_that_straddle_its_changes():
    inflow = ddsnes.Flux(ddsnes.Series([0, 0.25, 0.3], [1, 8, 0.5], end=1))
    problem = ddsnes.Problem(
        phi=lambda u: u**2, domain=(0, 3), initial=0, boundary={"left": inflow}
    )
    result = ddsnes.solve(problem, cells=30, dt=0.2, t_end=1)
    assert result["u", -1].sum() / 10 == pytest.approx(0.25 + 0.4 + 0.35, rel=1e-8)
