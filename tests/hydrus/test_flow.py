"""Imported projects against what Darcy's law and the published formulas give."""

import math

import numpy as np
import pytest
from hydrus_projects import LOAM, imported, solved, total
from pytest import approx

SAND = "0.045 0.43 0.145 2.68 712.8 0.5"


def mode(h, alpha, n):
    """Van Genuchten's Se, and Mualem's integral."""
    m = 1 - 1 / n
    se = (1 + (-alpha * h) ** n) ** -m
    return se, 1 - (1 - se ** (1 / m)) ** m


def curves(model, h):
    """The row of a material, and its theta and K at that head."""
    se, pores = mode(h, 0.02, 1.6)
    row, top, low = "0.02 1.6 10 0.5", 0.4, 0.05
    k = math.sqrt(se) * pores**2
    if model == 1:
        top, low, row = 0.41, 0.03, f"{row} 0.41 0.03 0.38 7"
        knee = (0.38 - low) / (top - low)
        k *= 0.7 / math.sqrt(knee) / (1 - (1 - knee ** (1 / 0.375)) ** 0.375) ** 2
    elif model == 2:
        se, row = (-0.05 * h) ** -0.4, "0.05 0.4 10 1"
        k = se ** (2 / 0.4 + 3)
    elif model == 3:
        se, pores = np.divide((se, pores), mode(-2, 0.02, 1.6))
        k = math.sqrt(se) * pores**2
    elif model == 4:
        z, row = math.log(-h / 60) / 1.2, "60 1.2 10 0.5"
        se = math.erfc(z / math.sqrt(2)) / 2
        k = math.sqrt(se) * (math.erfc((z + 1.2) / math.sqrt(2)) / 2) ** 2
    elif model == 5:
        (se2, pores2), row = mode(h, 0.1, 2.5), f"{row} 0.3 0.1 2.5"
        se = 0.7 * se + 0.3 * se2
        k = math.sqrt(se) * ((0.014 * pores + 0.03 * pores2) / 0.044) ** 2
    return f"0.05 0.4 {row}", low + (top - low) * se, 10 * k


@pytest.mark.parametrize("version", [0, 3, 4, 5])
def test_darcys_law_in_tilted_layers_on_uneven_nodes(version):
    x, material = np.array([7, 5, 0, -13, -23, -60, -93]), [1, 1, 1, 1, 2, 2, 2]
    result = solved(
        **{"version": version, "units": ("cm", "hours"), "top": 1, "bottom": 1, "cosine": 0.5},
        **{"soils": [LOAM, SAND], "x": x, "material": material, "h": [130, 9, 9, 9, 9, 9, 110]},
        **{"times": (2, 5), "prints": [3], "observed": [3]},
    )
    flow = (130 - 110 + 0.5 * 100) / (25 / 24.96 + 75 / 712.8)
    assert total(result, "inflow_top") == approx(3 * flow, rel=1e-6)
    assert total(result, "inflow_bottom") == approx(-3 * flow, rel=1e-6)
    assert result["t"].tolist() == [0, 1, 3] and result.units("t") == "h"
    assert result["observations/head", -1] == approx(130 + 7 * (0.5 - flow / 24.96), rel=1e-5)


@pytest.mark.parametrize("model", range(6))
@pytest.mark.parametrize("as_theta", [False, True])
def test_each_soil_drains_at_its_conductivity(model, as_theta):
    row, theta, k = curves(model, -70)
    start = {"on": "FreeD InitCond", "h": theta} if as_theta else {"on": "FreeD", "h": -70}
    result = solved(model=f"{model} 0", soils=[row], top=1, **start)
    assert result["theta", -1] == approx(theta, rel=1e-6)
    assert result["head", -1] == approx(-70, rel=1e-5)
    assert total(result, "inflow_bottom") == approx(-k, rel=1e-5)


@pytest.mark.parametrize("model", range(6))
def test_scaling_factors(model):
    row, theta, k = curves(model, -70)
    result = solved(model=f"{model} 0", soils=[row], top=1, on="FreeD", h=-140, scaling="2 3 0.5")
    assert result["theta", -1] == approx(0.05 + (theta - 0.05) / 2, rel=1e-6)
    assert total(result, "inflow_top") == approx(3 * k, rel=1e-5)


def test_the_air_entry_of_model_3_is_2_cm_in_any_unit():
    assert "air_entry: -0.02," in imported(model="3 0", units=("m", "days"))


def test_many_layers_and_print_times_leave_the_case_short():
    project = {"x": np.linspace(0, -100, 21), "h": 500, "top": 1, "bottom": 1}
    project |= {
        "scaling": [f"1 {k} 1" for k in range(1, 22)],
        "prints": np.arange(1, 160) / 1600 / 0.17,
    }
    assert len(imported(**project).splitlines()) < 45
    result = solved(**project)
    resistance = (np.r_[2.5, [5] * 19, 2.5] / np.arange(1, 22) / 24.96).sum()
    assert total(result, "inflow_top") == approx(100 / resistance, rel=1e-6)
    assert len(result["t"]) == 161


def test_a_held_head_does_not_wet_the_initial_soil():
    result = solved(top=1, h=[0] + [-300] * 10, times=(0, 0.01))
    assert result["head", 0] == approx(-300)
    assert total(result, "inflow_top") > 0.5


def test_water_contents_stay_within_their_layers():
    dense, theta = "0.02 0.2 0.02 1.5 1 0.5", [0.42] * 4 + [0.25] * 7
    result = solved(on="InitCond", soils=[LOAM, dense], material=[1] * 4 + [2] * 7, h=theta)
    assert result["theta", 0] == approx(np.where(result["z"] > -35, 0.42, 0.2))


def test_a_porous_plate_stays_saturated_until_the_sample_is_at_rest():
    x, plate = np.linspace(0, -5, 21), "0 1 1e-020 1.001 0.1 0.5"
    layers = {"soils": [LOAM, plate], "material": [1] * 18 + [2] * 3}
    result = solved(x=x, h=[-1] * 20 + [-50], bottom=1, times=(0, 50), **layers)
    z = np.linspace(-4.375, 0, 1001)
    drained = 4.375 * 0.352 * (mode(-1, 0.036, 1.56)[0] - mode(-55 - z, 0.036, 1.56)[0].mean())
    assert total(result, "inflow_bottom") == approx(-drained, rel=1e-3)


def test_constant_fluxes_count_upward():
    result = solved(rates="-0.5 0.2 0", times=(0, 2))
    assert [total(result, f"inflow_{side}") for side in ("top", "bottom")] == approx([1, 0.4])


@pytest.mark.parametrize("version", [0, 3, 4, 5])
def test_a_record_ends_its_interval(version):
    records = ["89 9 0 0 1e4 9 0 0", "91 1 0 0 1e4 0.1 0 0", "91.5 -2 0.1 0 1e4 0 0 0"]
    records += ["97 0 -0.01 0 2e4 -0.002 0 0", "120 0.2 0 0 1e4 0 0 0"]
    result = solved(version=version, on="TopInf BotInf", records=records, times=(90, 100))
    assert total(result, "rain", [1, 1.5, 7, 10]) == approx([1, 2, 2, 2.6])
    assert total(result, "inflow_top") == approx(2.6 - 0.05 - 0.055)
    assert total(result, "inflow_bottom") == approx(0.1 - 0.011)


def test_the_run_ends_with_the_records():
    project = {"on": "TopInf", "records": ["2 1 0 0 1e4 0 0 0"], "times": (0, 9)}
    assert "ends with the records, at 2" in imported(**project)
    assert total(solved(**project), "rain") == approx(2)


def test_heads_from_records():
    records = ["1 0 0 0 1e4 0 110 20", "3 0 0 0 1e4 0 999 5"]
    result = solved(on="TopInf BotInf", top=1, bottom=1, h=50, records=records, times=(0, 3))
    flows = 24.96 * np.array([10, 10 + 2 * (105 - 999)]) / 100
    assert total(result, "inflow_top", [1, 3]) == approx(flows, rel=1e-6)


@pytest.mark.parametrize("code", [0, -1])
def test_records_that_choose_have_a_signed_flux(code):
    records = [f"1 -1.5 {code} 0 1e4 0 0 0", f"2 0.1 {code} 0 1e4 0 0 0"]
    result = solved(on="TopInf", top=0, records=records, times=(0, 2))
    assert total(result, "inflow_top", [1, 2]) == approx([1.5, 1.4])


@pytest.mark.parametrize(
    ("on", "start", "runoff"), [("", 0, 5), ("WLayer", 0, 3), ("WLayer", 1, 4)]
)
def test_rain_on_a_full_column_ponds_only_in_a_surface_layer(on, start, runoff):
    heads = start + np.linspace(0, 100, 11)
    result = solved(on=f"TopInf {on}", h=heads, pond=2, records=["1 5 0 0 1e4 0 0 0"])
    assert total(result, "runoff") == approx(runoff, rel=1e-5)


def test_evaporation_from_a_water_table_meets_the_steady_integral():
    # In steady flow, the height above the table is the integral of K / (K + q) over the head.
    h = -np.geomspace(1e-4, 1e4, 20001)
    se, pores = mode(h, 0.036, 1.56)
    k = 24.96 * np.sqrt(se) * pores**2
    shares = k / (k + 0.1)
    depth = -np.diff(h) @ (shares[1:] + shares[:-1]) / 2
    x = np.linspace(0, -depth, 21)
    project = {"on": "TopInf", "bottom": 1, "x": x, "h": -depth - x, "times": (0, 300)}
    result = solved(records=["300 0 5 0 1e4 0 0 0"], prints=[299], **project)
    assert np.diff(total(result, "evaporation", [299, 300])) == approx(0.1, rel=0.01)


def test_deep_drainage_follows_the_water_table():
    heads = np.linspace(-40, 60, 11)
    result = solved(on="qGWLF", drainage="100 -0.2 -0.03", h=heads, times=(0, 1e-3))
    assert total(result, "inflow_bottom") == approx(-2e-4 * math.exp(-0.03 * 40), rel=0.01)


def test_a_seepage_face_drains_down_to_its_head():
    result = solved(on="SeepF FreeD", seep=-20, x=np.linspace(0, -10, 11), h=-2, times=(0, 20))
    assert result["head", -1] == approx(-30 - result["z"], abs=0.01)


def test_an_initial_pond_falls_as_in_a_permeameter():
    x = np.linspace(0, -100, 11)
    project = {"on": "TopInf WLayer", "bottom": 1, "h": 10 - 0.9 * x, "pond": 20, "times": (0, 4)}
    result = solved("-dt_max 0.01", records=["4 0 0 0 1e4 0 0 0"], **project)
    assert total(result, "ponding") == approx(10 * math.exp(-24.96 * 4 / 100), rel=1e-3)
    assert total(result, "rain") == 0


def test_a_constant_top_over_a_changing_bottom():
    project = {"on": "BotInf", "rates": "-0.5 0 0", "records": ["1 3 0 0 1e4 0.1 0 0"]}
    assert "constant rTop" in imported(**project)
    assert total(solved(**project), "inflow_top") == approx(0.5)
