"""Plants and the soil's bottom, from options and tables."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from support import DATA, mass_error, simulate

import ddsnes
from ddsnes.post.export import export
from ddsnes.post.info import describe, flows_of

SOIL = "-model soil -cells 20 -t_end 3"
WEATHER = """date,pet (mm),tp (mm),lai,roots (m),limit (m)
2024-05-01,4,1,0,0.1,-2
2024-05-02,-0.5,2,1,0.2,-2
2024-05-03,5,3,2,0.4,-5
"""


@pytest.fixture(autouse=True)
def tables(scratch_folder):
    Path("w.csv").write_text(WEATHER)
    Path("tp.csv").write_text("time (h),tp (mm/d)\n0,1\n24,2\n48,3\n")
    Path("lai.csv").write_text("date,lai\n2024-04-20,0\n2024-05-02,1\n2024-05-03,2\n2024-06-01,0\n")
    Path("p.csv").write_text("depth (m),density (cm/cm3)\n0,2\n0.4,2\n")


@pytest.mark.parametrize(
    "given",
    [
        "-weather w.csv -weather_transpiration tp -weather_root_depth roots",
        "-transpiration tp.csv -root_profile p.csv",
        "-transpiration 0.2 -root_density density.npy",
    ],
)
def test_demand_and_roots_from_tables(given):
    np.save("density.npy", np.arange(20) >= 12)
    result = simulate(f"{SOIL} {given} -ks_factor 0")
    assert result["steps/potential_transpiration", -1] == pytest.approx(0.6)
    assert result["steps/transpiration", -1] == pytest.approx(0.6)
    assert (result["theta", -1] < result["theta", 0] - 1e-6).sum() == 8


@pytest.mark.parametrize("leaves", ["-weather_leaf_area lai", "-leaf_area lai.csv -weather_uneven"])
def test_leaves_share_the_evapotranspiration_and_dew_goes_to_the_soil(leaves):
    line = f"{SOIL} -bc_top atmospheric -weather w.csv -weather_evaporation pet {leaves}"
    result = simulate(f"{line} -leaf_extinction 0.6")
    of_leaves = 0.5 * (1 - np.exp(-1.2))
    assert result["steps/potential_transpiration", -1] == pytest.approx(of_leaves)
    assert result["steps/potential_evaporation", -1] == pytest.approx(0.85 - of_leaves)


def test_other_units_give_the_same():
    line = "-model soil -cells 20 -root_density linear -root_compensation 0.8"
    one = simulate(f"{line} -transpiration 0.3 -t_end 40")
    other = simulate(f"{line} -length_unit mm -time_unit h -transpiration 0.125 -t_end 960")
    assert one["steps/transpiration", -1] < 11.5
    assert other["steps/transpiration", -1] == pytest.approx(10 * one["steps/transpiration", -1])


def test_transpiration_is_in_the_summary_and_the_tables():
    result = simulate(f"{SOIL} -transpiration 0.1 -output run.h5")
    assert flows_of(result) == ["potential_transpiration", "transpiration"]
    assert "\ntranspiration           0.3 cm" in describe(result)
    export(result, Path("tables"), False)
    assert "potential_transpiration (cm)" in Path("tables/steps.csv").read_text()
    both = simulate(f"{SOIL} -transpiration 0.1 -sink_rate 0.001")
    assert "source" in flows_of(both)
    assert both["steps/source", -1] == pytest.approx(-0.6)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("-root_depth 30", "needs a demand"),
        ("-transpiration -1", "0 or more"),
        ("-transpiration 1 -leaf_area 2", "either a potential transpiration or a leaf area"),
        ("-transpiration 1 -weather w.csv -weather_transpiration tp", "exclude each other"),
        ("-weather_transpiration tp", "-weather FILE"),
        ("-weather w.csv -weather_transpiration tp -weather_rain pet", "negative"),
        ("-weather w.csv -weather_transpiration tp -weather_rain tp", "-weather_rain does not"),
        ("-leaf_area 2", "one atmospheric condition"),
        ("-transpiration 1 -leaf_extinction 0.5", "needs a leaf area"),
        ("-transpiration 1 -root_heads 10,25,200,800,8000", "heads must fall"),
        ("-transpiration 1 -root_heads -10,-25,-200,-8000", "list of 5"),
        ("-transpiration 1 -root_demands 0.1,0.5", "the high one and then"),
        ("-transpiration 1 -root_optimum -20,-30", "2 heads"),
        ("-transpiration 1 -root_h50 -500", "belongs to the stress s_shaped"),
        ("-transpiration 1 -root_stress s_shaped", "needs h50"),
        ("-transpiration 1 -root_compensation 2", "between 0 and 1"),
        ("-transpiration 1 -root_density lineal", "linear"),
        ("-transpiration 1 -root_density linear -root_profile p.csv", "not both"),
        ("-transpiration 1 -root_profile w.csv", "depth and density"),
        ("-transpiration 1 -root_growth 0,5,1,1", "-root_depth"),
        ("-transpiration 1 -root_depth 50 -root_growth 100,250,5,1 -steady", "constant in time"),
        ("-transpiration 1 -root_depth -30", "0 or more"),
        ("-transpiration 1 -geometry spherical", "a radius alone"),
        ("-bc_bottom deep_drainage:-1:-0.02:0", "as an outflow"),
        ("-bc_top deep_drainage:1:-0.02:0", "bottom"),
        ("-initial_theta 0.5", "above 0.43"),
        ("-initial_theta 0.07", "below 0.078"),
        ("-initial_theta 0.3 -initial_head -10", "either"),
    ],
)
def test_bad_input_is_named(given, cause):
    with pytest.raises(ddsnes.InputError, match=cause):
        simulate(f"{SOIL} {given}")


@pytest.mark.parametrize("theta", [0.078, 0.3, 0.43])
def test_start_from_theta(theta):
    result = simulate(f"{SOIL} -initial_theta {theta}")
    np.testing.assert_allclose(result["theta", 0], theta, atol=1e-5)


def test_clay_cannot_be_as_dry_as_theta_r_and_says_so():
    with pytest.warns(UserWarning, match="raised to 0.116"):
        simulate(f"{SOIL} -soil_class clay -initial_theta 0.068")


@pytest.mark.parametrize("rain", [0.5, 0.05])
def test_deep_drainage_settles_where_its_law_carries_the_rain(rain):
    """Above the bottom, and below it. In Gardner's soil K - rain decays as exp(-alpha z)."""
    soil = "-soil_law gardner -soil_theta_r 0 -soil_theta_s 0.4 -soil_alpha 0.02 -soil_ks 10"
    sides = f"-bc_top flux:{rain} -bc_bottom deep_drainage:2:-0.02:100"
    result = simulate(f"-model soil -cells 50 -t_end 2e4 {soil} {sides}")
    bottom, z = 100 + np.log(rain / 2) / 0.02, result["z"]
    if bottom > 0:
        assert result["head", -1][0] == pytest.approx(bottom - z[0] * (1 - rain / 10), rel=1e-5)
    else:
        k = rain + (10 * np.exp(0.02 * bottom) - rain) * np.exp(-0.02 * z)
        np.testing.assert_allclose(result["head", -1], np.log(k / 10) / 0.02, rtol=1e-3)
    assert mass_error(result) < 1e-8


def test_deep_drainage_takes_from_dry_soil_only_what_it_can_give():
    line = f"{SOIL} -soil_class sandy_loam -bc_bottom"
    deep, dry = simulate(f"{line} deep_drainage:50:0:0"), simulate(f"{line} head:-1e9")
    assert deep["steps/inflow_bottom", -1] == pytest.approx(dry["steps/inflow_bottom", -1], 1e-3)


@pytest.mark.parametrize(("start", "table"), [(80, -30), (-60, -60)])
def test_seepage_opens_at_its_threshold(start, table):
    result = simulate(f"{SOIL} -t_end 1e4 -initial_water_table {start} -bc_bottom seepage:-30")
    np.testing.assert_allclose(result["head", -1], table - result["z"], atol=0.01)


def test_limiting_head_follows_its_table():
    line = "-model soil -cells 10 -domain 0,1 -initial_head -50 -t_end 3 -output_times 2"
    result = simulate(f"{line} -bc_top atmospheric:0:5 -weather w.csv -weather_limiting_head limit")
    np.testing.assert_allclose(result["head"][1:, -1], [-200, -500], rtol=0.02)


@pytest.mark.slow
def test_fit_recovers_the_soil():
    fitted = runpy.run_path(str(DATA / "fit_soil.py"))["fitted"]
    assert fitted == pytest.approx({"alpha": 0.045, "n": 1.7, "ks": 35}, rel=0.02)


def test_no_season_comes_before_the_first():
    line = f"{SOIL} -transpiration 0.2 -root_depth 50 -ks_factor 0 -root_growth"
    taken = [
        simulate(f"{line} {start},{start + 1},5,1,2")["steps/transpiration", -1] for start in (2, 0)
    ]
    assert taken == pytest.approx([0.2, 0.4], rel=1e-3)
