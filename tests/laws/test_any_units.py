"""No answer depends on the units in which its problem is stated."""

from dataclasses import replace
from typing import NamedTuple

import h5py
import numpy as np
import pytest
from support import on_ranks

import ddsnes as d
from ddsnes.petsc import MPI
from ddsnes.problem import InitialU


class Units(NamedTuple):
    u: float = 1.0
    w: float = 1.0
    x: float = 1.0
    t: float = 1.0

    @property
    def flux(self):
        return self.u * self.x / self.t


LAWS = {
    "power": lambda k: d.Phi(lambda u: k.w * (u / k.u) ** 7),
    "root": lambda k: d.Phi(lambda u: k.w * np.sqrt(u / k.u)),
    "exponential": lambda k: d.Phi(lambda u: k.w * np.expm1(2 * u / k.u) / 4),
    "flat": lambda k: d.Phi(lambda u: k.w * np.maximum(u / k.u - 0.5, 0)),
    "both_signs": lambda k: d.Phi(lambda u: k.w * (u / k.u) ** 3, (-np.inf, np.inf)),
    "blow_up": lambda k: d.Phi(lambda u: k.w * (u / (2 * k.u - u)) ** 3, (0, 2 * k.u)),
    "diffusivity": lambda k: d.Phi.from_diffusivity(lambda u: k.w / k.u * (0.1 + (u / k.u) ** 2)),
    "table": lambda k: d.Phi.from_table(
        k.u * np.array([0, 0.2, 0.6, 0.6, 5]), k.w * np.array([0, 0, 0.3, 0.5, 9])
    ),
}
DRIVES = {
    "held_w": lambda k: {"boundary": {"left": d.Dirichlet(k.w)}},
    "held_u": lambda k: {"boundary": {"left": d.Dirichlet(u=lambda x, t: k.u * (1 + t / k.t))}},
    "flux": lambda k: {"boundary": {"left": d.Flux(2 * k.flux)}},
    "series": lambda k: {
        "boundary": {"left": d.Flux(d.Series([0, 0.1 * k.t, 0.2 * k.t], [0, 3 * k.flux, 0]))}
    },
    "robin": lambda k: {"boundary": {"left": d.Robin(3 * k.flux / k.w, k.w)}},
    "robin_on_u": lambda k: {"boundary": {"left": d.Robin(3 * k.x / k.t, u=1.2 * k.u)}},
    "exchange": lambda k: {
        "boundary": {"left": d.Exchange(lambda x, t, u: k.flux * (2 - (u / k.u) ** 2))}
    },
    "bump": lambda k: {
        "initial": lambda x: k.u * np.maximum(1.2 - 9 * (x[0] / k.x) ** 2, 0),
        "boundary": {"all": d.Periodic()},
    },
    "source": lambda k: {
        "source": lambda x, t, u: (x[0] < 0.3 * k.x) * 9 * (1.5 * k.u - u) / k.t,
        "boundary": {"right": d.Dirichlet(0)},
    },
    "advection": lambda k: {
        "flux": lambda x, u: [k.flux * (u / k.u) ** 2],
        "boundary": {"left": d.Dirichlet(u=k.u), "right": d.FreeDrainage()},
    },
}


def plain(law, drive):
    def make(k):
        terms = {"initial": 0.0, "diffusion": k.flux * k.x / k.w} | DRIVES[drive](k)
        return d.Problem(phi=LAWS[law](k), domain=(0, k.x), **terms)

    return make


def ground(k):
    """Here `w` is the unit of temperature."""
    conductivity, capacity = k.flux * k.x / k.w, k.u / k.w

    def material(share, curve):
        return {
            "conductivity": (share * conductivity, 0.7 * share * conductivity),
            "capacity": (capacity, 1.5 * capacity),
            "latent_heat": 2 * k.u,
            "freezing_curve": curve,
        }

    return d.StefanProblem(
        **material(1, None),
        regions=[
            d.Region(d.Ground(**material(0.4, f"gauss:{0.2 * k.w}")), lambda x: x[0] < k.x / 5)
        ],
        domain=(0, k.x),
        initial_temperature=0.3 * k.w,
        boundary={"left": d.Robin(9 * k.flux / k.w, -2 * k.w)},
    )


def soil(k):
    speed = k.x / k.t
    return d.SoilProblem(
        soil=d.VanGenuchten(theta_r=0.1, theta_s=0.4, alpha=3 / k.x, n=1.4, ks=0.3 * speed),
        domain=(0, k.x),
        initial_head=-2 * k.x,
        boundary={"top": d.Atmospheric(0.5 * speed), "bottom": d.FreeDrainage()},
    )


def require_same(make, k, tolerance=1e-6, **options):
    def run(k):
        cells = options.get("cells", 40)
        steps = {"dt_adapt": False, "dt": 0.05 * k.t, "t_end": 0.3 * k.t}
        result = d.solve(make(k), **steps | options | {"cells": cells})
        return result["u", -1] / k.u, result["steps/iterations"].sum()

    (right, needed), (found, iterations) = run(Units()), run(k)
    assert np.ptp(right) > 1e-3
    np.testing.assert_allclose(found, right, rtol=0, atol=tolerance * np.abs(right).max())
    assert iterations <= 2 * needed


def random_units(seed):
    return Units(*10 ** np.random.default_rng(seed).uniform(-20, 20, 4))


@pytest.mark.parametrize(
    ("law", "drive", "seed"),
    [
        pytest.param(law, drive, (i, j), marks=[pytest.mark.slow] * bool((i + j) % 4))
        for i, law in enumerate(LAWS)
        for j, drive in enumerate(DRIVES)
    ],
)
def test_any_law_and_side_in_any_units(law, drive, seed):
    cells = (40, 300, (16, 6))[sum(seed) % (2 if drive == "advection" else 3)]
    require_same(plain(law, drive), random_units(seed), cells=cells)


@pytest.mark.parametrize(
    ("law", "drive"), [("power", "flux"), ("root", "robin"), ("table", "series")]
)
def test_steps_that_adapt_in_any_units(law, drive):
    """By default they are solved only as well as their own error, which differs with the table."""
    options = {"dt_adapt": True, "dt": None, "snes_balance_tol": 1e-9}
    require_same(plain(law, drive), random_units(7), **options)


@pytest.mark.parametrize("seed", range(3))
def test_ground_and_soil_in_any_units(seed):
    require_same(ground, random_units(seed))
    require_same(soil, random_units(seed)._replace(u=1.0))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("scheme", ["madaptive", "mscheme"])
def test_papers_schemes_in_any_units(scheme, seed):
    """They stop on E_lin, which leaves an error far above that of the default solver."""
    require_same(plain("diffusivity", "held_w"), random_units(seed), 1e-4, snes_type=scheme)


def uptake(m, size, **options):
    problem = d.Problem(
        phi=lambda u: size * (u / size) ** m,
        domain=(0, 1),
        initial=0.0,
        boundary={"left": d.Dirichlet(u=size)},
    )
    return d.solve(problem, **{"cells": 100, "dt": 0.01, "t_end": 0.1} | options)


@pytest.mark.parametrize(("m", "size", "right"), [(7, 1e-5, 1.3625), (4, 1e-10, 1.3258)])
def test_power_law_in_small_units(m, size, right):
    assert uptake(m, size)["steps/mass", -1] / size / 0.1**0.5 == pytest.approx(right, rel=1e-4)


def test_dopant_needs_no_bounds():
    phi = d.Phi.from_diffusivity(lambda c: 3e-16 * (1 + (c / 1e19) ** 2))
    problem = d.Problem(phi=phi, domain=(0, 2e-4), initial=0.0, boundary={"left": d.Flux(1e12)})
    peak = d.solve(problem, cells=1000, dt=10, t_end=3600)["u", -1].max()
    assert peak == pytest.approx(2.47e20, rel=0.005)


def test_data_of_order_1_keep_the_laws_own_s():
    result = uptake(3, 0.2)
    phi = d.Phi(lambda u: 0.2 * (u / 0.2) ** 3)
    np.testing.assert_array_equal(phi.evaluate(result["s", -1])[0], result["u", -1])


def test_restart_keeps_the_scales_of_its_s():
    def run(**options):
        problem = plain("power", "flux")(Units(1e-9, 1e5))
        return d.solve(problem, cells=40, dt=0.01, **options)

    run(t_end=0.02, output="run.h5")
    np.testing.assert_allclose(run(t_end=1, restart="run.h5")["u", -1], run(t_end=1)["u", -1])


@pytest.mark.parametrize("shift", [True, False])
def test_checkpoint_without_scales_is_of_the_first_release(shift):
    """There a Phi had its own scales, and a soil's s always counted from its dry end."""
    if shift:
        soil = d.VanGenuchten(theta_r=0.1, theta_s=0.4, ks=7, alpha=0.03, n=2, l=-3.5)
        problem, s, u = (
            d.SoilProblem(soil=soil, domain=(0, 1e-3), initial_head=-9),
            15810.9,
            0.29554002736,
        )
    else:
        problem, s, u = d.Problem(phi=lambda u: u**2, domain=(0, 1), initial=1e-6), 1e-6, 1e-6
    problem.initial = InitialU(u)
    d.solve(problem, cells=4, dt=1, t_end=1, dt_adapt=False, output="old.h5")
    with h5py.File("old.h5", "r+") as file:
        values = file["checkpoint/values"]
        values.attrs["names"] = values.attrs["names"].replace("_scale", "_unknown")
        file["s"][-1] = s
    assert d.solve(problem, t_end=2, restart="old.h5")["u", -1].mean() == pytest.approx(u)


def test_seed_grows_far_beyond_its_scale():
    def final(seed, t_end):
        problem = d.Problem(
            phi=lambda u: u**4,
            domain=(0, 4),
            initial=lambda x: seed * np.maximum(1 - x[0] ** 2, 0),
            source=lambda x, t, u: u,
        )
        return d.solve(problem, cells=40, dt=0.2, t_end=t_end)["u", -1]

    # A step of 0.2 multiplies u by 1.25, and diffusion is nothing until u is near 1.
    np.testing.assert_allclose(final(1.25**-200, 41), final(1.25**-20, 5), atol=1e-5)


def test_decay_over_many_decades():
    problem = d.Problem(
        phi=lambda u: u**7, domain=(0, 1), initial=1.0, boundary={"all": d.Dirichlet(0)}
    )
    times = [1e30, 1e36]
    result = d.solve(problem, cells=20, dt=1e-3, dt_adapt=True, t_end=1e36, output_times=times)
    assert result["u", -1].max() / result["u", -2].max() == pytest.approx(0.1, rel=0.02)
    assert result["steps/iterations"].mean() < 3  # though the start is 1e25 times the scale of w


def test_pulse_long_after_the_start_sets_the_scale():
    def make(k):
        pulse = d.Flux(lambda x, t: 9 * k.flux * (0.14 < t / k.t < 0.16))
        return replace(plain("power", "flux")(k), boundary={"left": pulse})

    require_same(make, random_units(1))


def test_very_short_pulse_sets_the_scale():
    def spread_of_pulse(k):
        pulse = d.Flux(lambda x, t: 2e3 * k.flux * (0.1234 < t / k.t < 0.1236))
        problem = replace(plain("power", "flux")(k), boundary={"left": pulse})
        return d.solve(problem, cells=20, t_end=k.t, dt_adapt=True)["u", -1] / k.u

    np.testing.assert_allclose(spread_of_pulse(Units(1e-9)), spread_of_pulse(Units()), atol=0.005)


def test_function_that_has_changed_is_not_tabulated_again():
    rate = 1.0
    problem = d.Problem(phi=lambda u: rate * u, domain=(0, 1), initial=lambda x: 1e-9 * x[0])
    right, rate = d.solve(problem, cells=10, dt=0.1, t_end=0.1)["u", -1], 5.0
    with pytest.warns(UserWarning, match="other values now"):
        np.testing.assert_allclose(d.solve(problem, cells=10, dt=0.1, t_end=0.1)["u", -1], right)


def scales_agree():
    k = Units(1e-12, 1e7)
    drive = {"boundary": {"right": d.Flux(2 * k.flux)}, "source": lambda x, t, u: -u}
    problem = replace(plain("power", "flux")(k), **drive)
    alone, shared = (
        d.solve(problem, cells=40, dt=0.05, t_end=0.3, comm=comm)["s", -1]
        for comm in (MPI.COMM_SELF, MPI.COMM_WORLD)
    )
    np.testing.assert_allclose(shared, alone, atol=1e-7)


def test_ranks_agree_on_scales_that_only_one_of_them_sees():
    on_ranks(2, scales_agree)


@pytest.mark.parametrize("scheme", ["nested", "madaptive"])
@pytest.mark.parametrize("how", ["u", "w", "boundary", "source", "over a larger start"])
def test_data_that_a_program_gives_later_set_the_scales(how, scheme):
    def final(k):
        problem = replace(plain("power", "flux")(k), boundary={}, initial=1e5 * k.u * (" " in how))
        with d.Simulation(problem, cells=200, dt=0.05, t_end=0.3, snes_type=scheme) as run:
            run.advance(0 if " " in how else 0.1)
            bump = np.maximum(1 - 9 * run.x[0] ** 2, 0)
            if how == "boundary":
                run.change(boundary={"left": d.Flux(2 * k.u)})
            elif how == "source":
                run.change(source=9 * k.u * bump)
            else:
                run["w" if how == "w" else "u"] = (k.w if how == "w" else k.u) * bump
            run.advance()
            return run["u"] / k.u

    right = final(Units())
    atol = 1e-6 if scheme == "nested" else 1e-3
    np.testing.assert_allclose(final(Units(1e-9, 1e-7)), right, atol=atol)
