"""The roots of imported projects, against the formulas of HYDRUS-1D's manual."""

import math

import numpy as np
import pytest
from hydrus_projects import FEDDES, LOAM, solved, total
from pytest import approx

BRIEF = {"cosine": 0, "times": (0, 1e-5), "beta": 1}  # in which the heads hardly change
NO_STRESS = ["0 1", "0 -1e5 -1e5 -1e6 0.5 0.1", "0"]
# A soil so tight that each cell loses only what its roots take.
TIGHT = {"soils": ["0.05 0.45 0.01 2 1e-9 0.5"], "x": np.linspace(0, -100, 101), "h": -50}


@pytest.mark.parametrize("version", [0, 3, 4, 5])
@pytest.mark.parametrize(
    ("h", "demand", "share"), [(-16, 0.3, 0.4), (-100, 0.3, 1), (-4250, 0.3, 0.5), (-4100, 1, 0.5)]
)
def test_feddes(version, h, demand, share):
    result = solved(version=version, uptake=FEDDES, h=h, rates=f"0 0 {demand}", **BRIEF)
    assert total(result, "transpiration") == approx(share * demand * 1e-5, rel=1e-3)


def test_each_material_has_its_optimum():
    layers = {"soils": [LOAM, LOAM], "material": [2] * 5 + [1] * 6, "h": -20}
    result = solved(uptake=[*FEDDES[:2], "-15\n-50"], rates="0 0 1", **layers, **BRIEF)
    assert total(result, "transpiration") == approx((45 * 0.25 + 50) / 95 * 1e-5, rel=1e-3)


@pytest.mark.parametrize(("critical", "share"), [(1, 1 / 9), (0.5, 2 / 9), (0.1, 1)])
def test_s_shaped_stress_with_compensation_behind_two_solutes(critical, share):
    uptake = [f"1 0.2 0.3 {critical}", "-400 3", "f"]
    result = solved(on="lChem", solutes=2, uptake=uptake, h=-800, rates="0 0 1", **BRIEF)
    assert total(result, "transpiration") == approx(share * 1e-5, rel=1e-3)


def centre_of_uptake(result, first, last):
    taken = result["theta", first] - result["theta", last]
    widths = np.diff(np.loadtxt("case/edges.csv", skiprows=1))
    return -np.average(result["z"], weights=taken * widths)


def test_beta_places_the_roots():
    beta = np.maximum(1 + TIGHT["x"] / 60, 0)
    result = solved(uptake=NO_STRESS, beta=beta, rates="0 0 0.1", **TIGHT)
    assert total(result, "transpiration") == approx(0.1)
    assert centre_of_uptake(result, 0, 1) == approx(20, rel=1e-3)


@pytest.mark.parametrize(
    ("version", "growth"),
    [
        (0, ["0 100 120 150 10 50 80"]),
        (4, ["2", "1 100 0 140 10 0 90 365"]),
        (4, ["1", "3", "100 10\n130 70\n200 70"]),
        (5, ["0"]),
    ],
)
def test_growing_roots_are_50_cm_deep_on_day_120(version, growth):
    records = ["110 0 0 0.01 1e4 0 0 0 20", "130 0 0 0.01 1e4 0 0 0 50"]
    project = {"records": records, "times": (90, 125), "prints": [119.5, 120.5], "on": "TopInf"}
    result = solved(version=version, growth=growth, uptake=NO_STRESS, **project, **TIGHT)
    centroid = (0.2 * 0.1 + 0.4 * (0.2 + 0.8 / 3)) / 0.6  # of the trapezoid, over its depth
    assert centre_of_uptake(result, 1, 2) == approx(50 * centroid, rel=0.01)


def test_seasons_repeat_on_the_projects_clock():
    growth = ["2", "1 100 0 140 10 0 90 200"]
    project = {"rates": "0 0 0.01", "times": (130, 350), "prints": [140, 300, 340]}
    result = solved(growth=growth, uptake=NO_STRESS, **project, **TIGHT)
    assert total(result, "transpiration", [10, 170, 210, 220]) == approx([0.1, 0.1, 0.5, 0.5])


def test_leaf_area_divides_the_demand():
    result = solved(on="TopInf lLAI", uptake=FEDDES, beta=1, records=["1 0 0.1 2 1e4 0 0 0"])
    assert total(result, "potential_evaporation") == approx(0.1 * math.exp(-0.8))
    assert total(result, "transpiration") == approx(0.1 * (1 - math.exp(-0.8)))


def test_the_daily_course_and_showers():
    project = {"on": "TopInf DailyVar SinusVar", "units": ("cm", "hours"), "times": (3, 39)}
    records = ["11 0.1 0.001 0.002 1e4 0 0 0", "39 0 0.001 0.002 1e4 0 0 0"]
    result = solved(records=records, uptake=FEDDES, beta=1, **project)
    assert total(result, "rain", [2, 8]) == approx([0.2 - 0.4 / math.pi, 0.8])
    hours = np.arange(3, 39, 1e-4) + 5e-5
    s = hours / 24 % 1
    sums = 1e-4 * np.cumsum(np.where(abs(s - 0.5) < 0.236, -2.75 * np.cos(2 * np.pi * s), 0.24))
    for name, rate in (("potential_evaporation", 0.001), ("transpiration", 0.002)):
        exact = rate * np.interp([5, 12, 30, 39], hours, sums)
        assert total(result, name, [2, 9, 27, 36]) == approx(exact, rel=1e-4)
