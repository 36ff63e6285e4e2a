"""Inactive cells and tilted soils."""

import numpy as np
import pytest
from support import mass_error, on_ranks, points, simulate

import ddsnes

SOLVERS = ["nested", "madaptive", "newtonls"]
X, Z = np.r_[0, np.cumsum(np.linspace(4, 9, 12))], np.r_[0, np.cumsum(np.linspace(8, 3, 10))]
TIGHT = {"snes_balance_tol": 1e-11, "dt_adapt": False}


def wetting(**shape):
    return ddsnes.SoilProblem(
        soil="loam",
        regions=[ddsnes.Region("sandy_loam")],
        material_map=lambda x: x[-1] < 25,
        initial_head=lambda x: -60 - x[0] / 2,
        sink=ddsnes.Sink(0.01),
        dt=0.02,
        t_end=0.1,
        **shape,
    )


def spreading(**shape):
    return ddsnes.Problem(
        phi=lambda u: 100 * u**3,
        initial=lambda x: np.maximum(1 - ((x - 30) ** 2).sum(axis=0) / 400, 0),
        source=lambda x, t, u: 0.1 * u,
        flux=lambda x, u: [3 * u**2, -2 * u],
        dt=0.1,
        t_end=0.2,
        **shape,
    )


def freezing(**shape):
    return ddsnes.StefanProblem(initial_temperature=2, dt=1e8, t_end=4e8, **shape)


SIDES = {
    wetting: [ddsnes.Dirichlet(-20), ddsnes.FreeDrainage(), ddsnes.Atmospheric(40, 0.2)],
    spreading: [ddsnes.Dirichlet(1)],
    freezing: [ddsnes.Robin(1, -10)],
}


def masked_equals_smaller(name, geometry, solver):
    """The body lies within the box on every side, and one of two ranks holds little of it."""
    make = globals()[name]
    held, *ends = SIDES[make]
    sides = {"all": held} | dict(zip(("bottom", "top"), ends, strict=False))
    options = {"geometry": geometry, "snes_type": solver, **TIGHT}
    small = ddsnes.solve(make(edges_x=X[1:8], edges_z=Z[2:9], boundary=sides), **options)
    active = np.zeros((10, 12), bool)
    active[2:8, 1:7] = True
    problem = make(edges_x=X, edges_z=Z, active=active, boundary={"exposed": SIDES[make]})
    masked = ddsnes.solve(problem, **options)
    assert np.isnan(masked["u"][:, ~active]).all()
    np.testing.assert_allclose(masked["u"][:, 2:8, 1:7], small["u"], rtol=1e-7, atol=1e-9)
    inflow = sum(small[f"steps/inflow_{side}"] for side in ("left", "right", "bottom", "top"))
    np.testing.assert_allclose(masked["steps/inflow_exposed"], inflow, rtol=1e-6)
    np.testing.assert_allclose(masked["steps/mass"], small["steps/mass"], rtol=1e-8)
    if "steps/runoff" in small:
        assert masked["steps/runoff", -1] == pytest.approx(small["steps/runoff", -1], rel=1e-6)
        assert masked["steps/runoff", -1] > 0
    assert mass_error(masked) < 1e-9


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("name", "geometry"),
    [("wetting", "cylindrical"), ("spreading", "cartesian"), ("freezing", "cylindrical")],
)
def test_a_box_with_a_part_made_inactive_equals_the_smaller_box(name, geometry, solver):
    masked_equals_smaller(name, geometry, solver)


RESTING = {
    "tilted": {"cells": (9, 8), "tilt": 25},
    "tilted back, in 3D": {"cells": (4, 3, 5), "tilt": -40, "grading": 5},
    "a leaning column": {"cells": 30, "tilt": 60, "grading": 0.01},
    "horizontal": {"cells": 30, "tilt": 90},
    "graded": {"cells": (6, 20), "grading": (30, 0.001)},
    "r and z": {"cells": (6, 20), "geometry": "cylindrical", "refine": "left,top"},
    "masked": {"cells": (12, 10), "tilt": 10, "grading": 3},
}


def stays_at_rest(name, solver):
    shape = dict(RESTING[name])
    if name == "masked":
        shape["active"] = np.random.default_rng(3).random((10, 12)) < 0.7
    problem = ddsnes.SoilProblem(
        soil="loam",
        regions=[ddsnes.Region("sand")],
        material_map=lambda x: x[0] + x[-1] > 90,
        domain=(0, 100),
        initial_water_table=30,
        boundary={"all": ddsnes.Hydrostatic(30)},
        **shape,
    )
    result = ddsnes.solve(problem, dt=10, t_end=30, dt_adapt=False, snes_type=solver)
    x, angle = points(result), np.radians(shape.get("tilt", 0))
    height = x[-1] * np.cos(angle) + (len(x) > 1) * x[0] * np.sin(angle)
    head = result["head", -1]
    np.testing.assert_allclose(head, np.where(np.isnan(head), np.nan, 30 - height), atol=1e-7)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", RESTING)
def test_a_body_at_rest_stays_at_rest(name, solver):
    stays_at_rest(name, solver)


def test_a_horizontal_column_takes_up_water_as_the_root_of_time():
    line = "-model soil -cells 400 -initial_head -300 -output_times 0.01 -t_end 0.16 -tilt 90"
    up, down = (simulate(f"{line} -bc_{side} head:0") for side in ("bottom", "top"))
    gained = up["theta"].sum(axis=1) - up["theta", 0].sum()
    assert gained[2] / gained[1] == pytest.approx(4, rel=0.01)
    np.testing.assert_allclose(up["theta", -1], down["theta", -1][::-1], atol=1e-6)


@pytest.mark.parametrize("tilt", [0, 35, -70])
def test_an_endless_slope_carries_k_times_the_sine(tilt):
    """Saturated, and at rest across the slab."""
    result = simulate(
        f"-model soil -soil_class sand -cells 4,6 -tilt {tilt} -bc_left periodic -initial_head 200 "
        "-bc_top head:200 -t_end 0.01 -output_fields flux"
    )
    np.testing.assert_allclose(result["flux_x", -1], -712.8 * np.sin(np.radians(tilt)), atol=1e-4)
    np.testing.assert_allclose(result["flux_z", -1], 0, atol=1e-4)


def test_rain_on_a_hill_falls_once_on_each_length_of_ground():
    hill = ddsnes.SoilProblem(
        soil="loam",
        domain=(0, 100),
        initial_head=-100,
        active=lambda x: x[1] < 40 + x[0],
        boundary={side: ddsnes.Atmospheric(2) for side in ("top", "exposed")},
    )
    result = ddsnes.solve(hill, cells=(10, 10), t_end=1)
    assert result["steps/rain", -1] == pytest.approx(200)
    assert result["steps/inflow_exposed", -1] + result["steps/inflow_top", -1] == pytest.approx(200)


def a_rank_without_an_active_cell():
    line = {"observe": 10, "output_fields": ["theta", "flux"], "t_end": 0.02, "dt": 0.01, **TIGHT}
    soil = {"soil": "loam", "initial_head": -50, "boundary": {"all": ddsnes.Dirichlet(0)}}
    small = ddsnes.solve(ddsnes.SoilProblem(domain=(0, 30), cells=6, **soil), **line)
    problem = ddsnes.SoilProblem(domain=(0, 100), cells=20, active=lambda x: x[0] < 30, **soil)
    masked = ddsnes.solve(problem, **line)
    np.testing.assert_allclose(masked["flux_z"][:, :6], small["flux_z"], rtol=1e-7)
    np.testing.assert_allclose(masked["observations/head"], small["observations/head"], rtol=1e-7)
    head = ddsnes.solve(problem, steady=True)["head", -1]
    np.testing.assert_allclose(head[:6], 0, atol=1e-6)


def on_two_ranks():
    masked_equals_smaller("wetting", "cylindrical", "nested")
    masked_equals_smaller("freezing", "cartesian", "newtonls")
    a_rank_without_an_active_cell()
    for name in RESTING:
        stays_at_rest(name, "nested")


@pytest.mark.slow
def test_on_two_ranks():
    on_ranks(2, on_two_ranks)


def tunnel_stays_dry():
    rain = ddsnes.Atmospheric(1.0)
    problem = ddsnes.SoilProblem(
        soil="loam",
        domain=[(0, 40), (0, 100)],
        initial_head=-100,
        active=lambda x: (x[0] > 20) | (np.abs(x[1] - 30) > 10) & ((x[1] < 80) | (x[0] > 10)),
        boundary={"top": rain, "exposed": [ddsnes.Seepage(), rain]},
    )
    assert ddsnes.solve(problem, cells=(4, 10), t_end=0.5)["steps/rain", -1] == pytest.approx(20)


def test_no_rain_falls_under_cover():
    tunnel_stays_dry()
    on_ranks(2, tunnel_stays_dry)


def test_leaves_need_the_weather_on_all_of_the_surface():
    def potentials(*sides):
        problem = ddsnes.SoilProblem(
            soil="loam",
            domain=[(0, 40), (0, 100)],
            initial_head=-100,
            active=lambda x: x[1] < 70 + x[0],
            roots=ddsnes.Roots(leaf_area=2, depth=30),
            boundary=dict.fromkeys(sides, ddsnes.Atmospheric(0, 0.5)),
        )
        result = ddsnes.solve(problem, cells=(4, 10), t_end=0.1)
        return sum(result[f"steps/potential_{n}", -1] for n in ("evaporation", "transpiration"))

    assert potentials("top", "exposed") == pytest.approx(2)
    with pytest.raises(ddsnes.InputError, match="the exposed side is not atmospheric"):
        potentials("top")


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("-geometry cylindrical -domain 5,5000 -bc_left head:0", "99.9 times as wide as the inner"),
        ("-sink_rate 0.01 -sink_z -50,-10", "the sink covers no cell"),
    ],
)
def test_what_the_cells_cannot_hold_gets_a_warning(line, text):
    with pytest.warns(UserWarning, match=text):
        simulate(f"-model soil -cells 10 -t_end 1e-4 {line}")
