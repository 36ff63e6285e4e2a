import math
from pathlib import Path

import numpy as np
import pytest
from support import mass_error, simulate

import ddsnes

PEAT = {"conductivity": (1.2, 0.35), "capacity": (1.7e6, 3.5e6), "latent_heat": 2.5e8}
LAYERS = (
    "-model stefan -domain -12,0 -cells 120 -initial_temperature -10 -bc_right temperature:-10 "
    "-bc_left flux:0.5 -region1_x -1,0 -region1_conductivity 1.2,0.35 -t_end 3e10"
)


def layered(top, surface=-10, **terms):
    return ddsnes.StefanProblem(
        domain=(-12, 0),
        initial_temperature=surface,
        regions=[ddsnes.Region(top, lambda x: x[0] > -1)],
        boundary={"top": ddsnes.Dirichlet(surface), "bottom": ddsnes.Flux(0.5)},
        **terms,
    )


def in_series(x, surface, upper, lower):
    return surface + 0.5 * (np.minimum(-x, 1) / upper + np.maximum(-x - 1, 0) / lower)


@pytest.mark.parametrize(("surface", "upper", "lower"), [(-10, 1.2, 2.324), (5, 0.35, 1.86)])
def test_resistances_of_layers_add_up(surface, upper, lower):
    result = ddsnes.solve(layered(ddsnes.Ground(**PEAT), surface), cells=120, t_end=3e10)
    exact = in_series(result["x"], surface, upper, lower)
    np.testing.assert_allclose(result["temperature", -1], exact, atol=1e-4)


def test_layers_from_options():
    result = simulate(LAYERS)
    assert result["temperature", -1][0] == pytest.approx(-7.23, abs=0.005)


def test_phi_in_ground_is_refused_with_the_form_that_works():
    with pytest.raises(ddsnes.InputError, match=r"Region\(Ground\(conductivity="):
        ddsnes.solve(layered(ddsnes.Phi(lambda u: u)), cells=12, t_end=1)


def explicit_frost(materials, which, days, width):
    """Forward Euler on the enthalpy, with harmonic means of k, from 2 degrees under -10."""
    grid = np.r_[np.linspace(-12, -1e-7, 24_001), 0, 3]
    curves = []
    for (kf, ku), (cf, cu), latent, share in materials:
        f = np.where(grid < 0, share(np.minimum(grid, -1e-9)), 1)
        heat = np.r_[0, np.cumsum(np.diff(grid) * (cf + (cu - cf) * (f[1:] + f[:-1]) / 2))]
        curves.append((latent * f + heat, kf + (ku - kf) * f))
    u = np.array([np.interp(2, grid, curves[i][0]) for i in which])
    t, k, steps = np.empty(u.size), np.empty(u.size), round(days * 86400 / (2e5 * width**2))
    for _ in range(steps):
        for i, (heat, conductivity) in enumerate(curves):
            mine = which == i
            t[mine], k[mine] = (np.interp(u[mine], heat, y) for y in (grid, conductivity))
        flux = np.r_[2 * k[0] * (-10 - t[0]), -2 * np.diff(t) / (1 / k[1:] + 1 / k[:-1]), 0]
        u -= days * 86400 / steps * np.diff(flux) / width**2
    return t


def test_separate_solver_converges_to_frost_through_layers_with_curves():
    materials = [
        ((2.324, 1.86), (1.966e6, 2.862e6), 1.1045e8, lambda t: np.minimum((-t / 0.2) ** -0.6, 1)),
        (*PEAT.values(), lambda t: np.exp(-(t**2))),
    ]
    problem = ddsnes.StefanProblem(
        freezing_curve="power:0.2:0.6",
        regions=[
            ddsnes.Region(ddsnes.Ground(**PEAT, freezing_curve="gauss:1"), lambda x: x[0] < 0.2)
        ],
        domain=(0, 1),
        initial_temperature=2,
        boundary={"left": ddsnes.Dirichlet(-10)},
    )
    result = ddsnes.solve(problem, cells=100, t_end=20 * 86400)
    gaps = []
    for cells in (25, 50):
        x = (np.arange(cells) + 0.5) / cells
        separate = explicit_frost(materials, (x < 0.2).astype(int), 20, 1 / cells)
        gaps.append(np.abs(separate - np.interp(x, result["x"], result["temperature", -1])).max())
    assert gaps[1] < gaps[0] / 2 < 0.1
    assert mass_error(result) < 1e-8


def test_narrow_curve_gives_neumanns_front():
    result = simulate("-model stefan -stefan_freezing_curve linear:0.001")
    front = (1 - result["liquid_fraction", -1]).sum() * 10 / 500
    assert front == pytest.approx(1.3640, rel=0.005)


def test_dry_rock_conducts_as_the_error_function_says():
    result = simulate(
        "-model stefan -stefan_latent_heat 0 -stefan_conductivity 2,2 -stefan_capacity 2e6,2e6 "
        "-t_end 1e6"
    )
    exact = [-10 + 12 * math.erf(x / 2) for x in result["x"]]
    np.testing.assert_allclose(result["temperature", -1], exact, atol=0.01)


def test_curve_from_a_file_in_other_units_and_a_region_without_one():
    Path("curve.csv").write_text("temperature (K),liquid_fraction (%)\n273.15,100\n253.15,20\n")
    result = simulate(f"{LAYERS} -stefan_freezing_curve curve.csv -region1_freezing_curve none")
    liquid, exact = result["liquid_fraction", -1], 1 + 0.04 * result["temperature", -1]
    np.testing.assert_allclose(liquid, np.where(result["x"] < -1, exact, 0), atol=1e-8)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"{LAYERS} -region1_capacity 2e6", "region1: capacity needs two values"),
        (f"{LAYERS} -region1_alpha 1", "-region1_alpha does not apply"),
        ("-model soil -region1_class sand -region1_latent_heat 1", "latent_heat does not apply"),
        ("-model stefan -stefan_freezing_curve gauss", "must be gauss:WIDTH"),
        ("-model stefan -stefan_freezing_curve gone.csv", "gone.csv"),
    ],
)
def test_bad_options_are_named(line, words):
    with pytest.raises(ddsnes.InputError, match=words):
        simulate(line)
