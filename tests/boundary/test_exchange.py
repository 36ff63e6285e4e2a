"""Inflows that depend on the face's own state, against steady states and the method of lines."""

import warnings

import numpy as np
import pytest
from scipy.optimize import brentq
from support import distance, mass_error, order, points, simulate

import ddsnes

pytestmark = pytest.mark.filterwarnings("error")
WOOD = ddsnes.Phi.from_diffusivity(lambda u: 1e-10 * np.exp(4 * u), bounds=(0, 1))


def board(side, phi=WOOD, initial=0.8, **options):
    problem = ddsnes.Problem(phi=phi, domain=(0, 0.018), initial=initial, boundary={"left": side})
    return ddsnes.solve(problem, **{"cells": 100, "dt": 1e3, "t_end": 2e5} | options)


@pytest.mark.parametrize(
    "side", [ddsnes.Robin(2e-7, u=0.08), ddsnes.Exchange(lambda x, t, u: 2e-7 * (0.08 - u))]
)
def test_a_board_dries_as_the_method_of_lines_says(side):
    result = board(side)
    assert result["u", -1].mean() == pytest.approx(0.4181, rel=2e-3)
    assert mass_error(result) < 1e-7


@pytest.mark.parametrize(
    ("side", "phi", "initial", "form"),
    [
        (ddsnes.Robin(2e-7, 0.08), WOOD, 0.8, r"Robin\(C, u=0.08\)"),
        (ddsnes.Dirichlet(0.08), WOOD, 0.8, r"Dirichlet\(u=0.08\)"),
        (ddsnes.Dirichlet(lambda x, t: 0.5), WOOD, 0, r"Dirichlet\(u=0.5\)"),
        (ddsnes.Dirichlet(ddsnes.Series([0], [80])), lambda u: 1e-5 * u, 20, "u:80"),
        (ddsnes.Dirichlet(80), lambda u: 1e5 * u, 20, "u:80"),
    ],
)
def test_a_bare_value_that_is_absurd_as_a_w_is_told_the_form_in_u(side, phi, initial, form):
    with pytest.warns(UserWarning, match=form):
        board(side, phi, initial, t_end=1e3)


@pytest.mark.parametrize(
    ("value", "phi", "initial"),
    [(1e-10, WOOD, 0.8), (0, WOOD, 0.8), (1, lambda u: u**4, 1e-3), (8e-4, lambda u: 1e-5 * u, 20)],
)
def test_a_sound_w_gets_no_warning(value, phi, initial):
    with warnings.catch_warnings(record=True) as caught:
        board(ddsnes.Dirichlet(value), phi, initial, t_end=1e3)
    assert not caught


@pytest.mark.parametrize("scheme", ["nested", "madaptive", "newtonls"])
def test_second_order_with_a_nonlinear_inflow(scheme):
    """u = (1 + t) (1 + x^2 + y) and w = u^2."""

    def exact(x, t):
        return (1 + t) * (1 + x[0] ** 2 + x[1])

    def side(axis, outward):
        def inflow(x, t, u):
            true = exact(x, t)
            return outward * 2 * true * (1 + t) * (2 * x[0], 1)[axis] + true**3 - u**3

        return ddsnes.Exchange(inflow)

    problem = ddsnes.Problem(
        phi=lambda u: u**2,
        domain=(0, 1),
        initial=lambda x: exact(x, 0),
        source=lambda x, t, u: (
            exact(x, 0) - 2 * (1 + t) ** 2 * (4 * x[0] ** 2 + 1 + 2 * exact(x, 0))
        ),
        boundary={
            "left": side(0, -1),
            "right": side(0, 1),
            "bottom": side(1, -1),
            "top": side(1, 1),
        },
    )
    meshes, errors = (8, 16, 32), []
    for n in meshes:
        result = ddsnes.solve(problem, cells=(n, n), dt=0.05, t_end=0.1, snes_type=scheme)
        errors.append(distance(result["u", -1], exact(points(result), 0.1)))
    assert order(meshes, errors) > 1.9


def steady(side, phi=lambda u: u**2, initial=0.0, **more):
    boundary = {"left": side, "right": ddsnes.Dirichlet(u=1)}
    problem = ddsnes.Problem(phi=phi, domain=(0, 1), initial=initial, boundary=boundary, **more)
    return ddsnes.solve(problem, cells=20, dt=10, t_end=200)["steps/flux_left", -1]


@pytest.mark.parametrize(
    ("inflow", "expected"),
    [
        (lambda x, t, u: 2 * (3 - u), 2 * (3 - (8**0.5 - 1))),  # u^2 - 1 = 2 (3 - u)
        (lambda x, t, u: -1.5 * np.sqrt(u), None),
        (lambda x, t, u: -5.0 * (u > 0.5), -0.75),  # the face stays at the jump
        (lambda x, t, u: -5.0, -1),  # the face dries out
    ],
)
def test_steady_inflows_from_a_dry_start(inflow, expected):
    expected = expected or brentq(lambda u: u**2 - 1 + 1.5 * u**0.5, 0, 1) ** 2 - 1
    assert steady(ddsnes.Exchange(inflow)) == pytest.approx(expected, rel=1e-6)


def test_the_face_may_lie_on_a_jump_of_phi():
    phi = ddsnes.Phi.from_table([0, 0.5, 0.5, 1], [0, 1, 3, 4])
    assert steady(ddsnes.Robin(4, u=0), phi) == pytest.approx(-2, rel=1e-6)


def test_an_outflow_that_only_the_flux_brings():
    outflow = steady(ddsnes.Robin(5, u=0), flux=lambda x, u: -2 * u, diffusion=0)
    assert outflow == pytest.approx(-2, rel=1e-6)


@pytest.mark.parametrize("zero", [0, 273.15])
def test_frozen_ground_radiates_to_the_sky(zero):
    result = simulate(
        f"-model stefan -stefan_melting_point {zero} -initial_temperature {zero + 2} -domain 0,1 "
        f"-cells 20 -t_end 1e9 -bc_left radiation:0.9:3:{zero - 40} "
        f"-bc_right temperature:{zero - 1}"
    )

    def miss(t):
        return 0.9 * 5.670374419e-8 * (233.15**4 - t**4) + 3 * (233.15 - t) - 2.324 * (t - 272.15)

    expected = 2.324 * (brentq(miss, 200, 300) - 272.15)
    assert result["steps/flux_left", -1] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("side", "drives"), [("robin:0.1:30", -80), ("robin:0.1:150", 40), ("drain:0.1:30", -80)]
)
def test_a_leaky_bed_and_saturated_soil_resist_in_series(side, drives):
    result = simulate(
        f"-model soil -cells 20 -initial_water_table 110 -bc_top head:10 -bc_bottom {side}"
    )
    assert result["steps/flux_bottom", -1] == pytest.approx(drives / (10 + 100 / 24.96), rel=1e-6)


def test_a_drain_lowers_the_water_table_to_its_level_and_never_raises_it():
    for start, end in ((80, 30), (10, 10)):
        result = simulate(
            f"-model soil -soil_class sand -cells 50 -initial_water_table {start} -t_end 1e4 "
            "-bc_bottom drain:0.5:30"
        )
        assert result["head", -1][0] == pytest.approx(end - 1, abs=0.05)


@pytest.mark.parametrize(
    ("side", "name", "value"),
    [
        (ddsnes.Robin(5, u=0.2), "u", 0.2),
        (ddsnes.Exchange(lambda x, t, h: -0.01 * (200 + h)), "head", -200),
    ],
)
def test_a_soil_dries_by_its_water_content_or_by_its_head(side, name, value):
    top = {"top": side}
    problem = ddsnes.SoilProblem(soil="loam", domain=(0, 2), initial_head=-20, boundary=top)
    result = ddsnes.solve(problem, cells=20, t_end=100)
    assert result[name, -1][-1] == pytest.approx(value, rel=1e-3)


def test_robin_takes_one_ambient_value():
    for arguments in ({}, {"ambient": 1, "u": 1}):
        with pytest.raises(ddsnes.InputError, match="either"):
            ddsnes.Robin(1, **arguments)
