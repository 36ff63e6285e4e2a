"""No answer depends on the units in which its problem is stated."""

from typing import NamedTuple

import numpy as np
import pytest

import ddsnes as d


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


def require_same(make, k, **options):
    def run(k):
        cells = options.get("cells", 40)
        steps = {"dt_adapt": False, "dt": 0.05 * k.t, "t_end": 0.3 * k.t}
        result = d.solve(make(k), **steps | options | {"cells": cells})
        return result["u", -1] / k.u, result["steps/iterations"].sum()

    (right, needed), (found, iterations) = run(Units()), run(k)
    assert np.ptp(right) > 1e-3
    np.testing.assert_allclose(found, right, rtol=0, atol=1e-6 * np.abs(right).max())
    assert iterations <= 2 * needed


def random_units(seed):
    return Units(*10 ** np.random.default_rng(seed).uniform(-20, 20, 4))


@pytest.mark.parametrize("drive", DRIVES)
@pytest.mark.parametrize("law", LAWS)
def test_any_law_and_side_in_any_units(law, drive):
    seed = [list(LAWS).index(law), list(DRIVES).index(drive)]
    cells = (40, 300, (16, 6))[sum(seed) % (2 if drive == "advection" else 3)]
    require_same(plain(law, drive), random_units(seed), cells=cells)


@pytest.mark.parametrize("seed", range(3))
def test_ground_and_soil_in_any_units(seed):
    require_same(ground, random_units(seed))
    require_same(soil, random_units(seed)._replace(u=1.0))
