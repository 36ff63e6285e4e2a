"""Cases on which solvers of Richards' equation are known to stall. All use default options."""

from pathlib import Path

import numpy as np
import pytest
from support import mass_error, simulate

import ddsnes

WET = "-bc_top head:1 -bc_bottom free_drainage"


def soil(line):
    result = simulate(f"-model soil {line}")
    assert mass_error(result) < 1e-7
    return result


@pytest.mark.parametrize("name", ["sand", "loam", "clay"])
def test_saturated_column_drains(name):
    result = soil(f"-soil_class {name} -initial_head 0 -bc_bottom free_drainage -t_end 10")
    assert (result["theta", -1] < result["theta", 0]).all()


@pytest.mark.parametrize(("name", "t_end"), [("sand", 0.01), ("clay", 1)])
def test_start_at_a_million_centimetres(name, t_end):
    result = soil(f"-soil_class {name} -initial_head -1e6 {WET} -t_end {t_end}")
    assert result["head", -1, -1] > -1
    assert result["head", -1, 0] < -1e5


@pytest.mark.parametrize(("upper", "lower"), [("sand", "clay"), ("clay", "sand")])
def test_sand_and_clay_in_layers(upper, lower):
    result = soil(
        f"-soil_class {lower} -region1_class {upper} -region1_z 50,100 -initial_head -1000 "
        f"{WET} -t_end 8"
    )
    assert result["steps/flux_bottom", -1] == pytest.approx(-result["steps/flux_top", -1], rel=0.01)


@pytest.mark.parametrize("name", ["sand", "clay"])
def test_drought_and_then_a_storm(name):
    Path("w.csv").write_text("t,rain,pet\n0,0,6\n120,900,0\n120.1,0,4\n125,0,4\n")
    result = soil(
        f"-soil_class {name} -bc_top atmospheric -bc_bottom free_drainage -t_end 125 "
        "-weather w.csv -weather_rain rain -weather_evaporation pet -weather_unit mm/d"
    )
    end = {key: result[f"steps/{key}", -1] for key in ("rain", "runoff", "evaporation")}
    assert {120, 120.1} <= set(result["steps/t"])
    assert end["rain"] == pytest.approx(9)
    assert 0 < end["evaporation"] < result["steps/potential_evaporation", -1] / 2
    assert (end["runoff"] > 1) == (name == "clay")
    net = end["rain"] - end["runoff"] - end["evaporation"]
    assert result["steps/inflow_top", -1] == pytest.approx(net, abs=1e-9)


@pytest.mark.parametrize("pond", [0, 2])
def test_rain_fills_a_closed_column(pond):
    result = soil(f"-soil_class loam -bc_top atmospheric:60:0 -max_ponding {pond} -t_end 2")
    room = (0.43 - result["theta", 0]).sum()
    assert result["steps/ponding", -1] == pytest.approx(pond)
    assert result["steps/runoff", -1] == pytest.approx(120 - room - pond, rel=1e-7)
    np.testing.assert_allclose(result["head", -1], 100 + pond - result["z"], atol=1e-5)


def test_very_small_fixed_step():
    result = soil(f"-soil_class clay -initial_head -15000 {WET} -dt_adapt 0 -dt 1e-12 -t_end 1e-10")
    assert len(result["steps/t"]) == 100
    assert (np.diff(result["steps/inflow_top"]) > 0).all()


@pytest.mark.parametrize(("flux", "words"), [(50, "cannot take"), (-5, "cannot give")])
def test_impossible_flux_is_named(flux, words):
    with pytest.raises(ddsnes.SolverError, match=f"top side, the soil {words} the flux {flux}"):
        simulate(f"-model soil -bc_top flux:{flux} -t_end 30")


def test_trickle_into_a_full_column_is_not_hidden_in_short_steps():
    with pytest.raises(ddsnes.SolverError, match="the soil cannot take the flux 0.0001"):
        simulate("-model soil -bc_top flux:0.0001 -initial_water_table 100 -t_end 100")


def test_seepage_face_lets_water_out_and_never_in():
    result = soil("-initial_water_table 50 -bc_bottom seepage -t_end 1e4")
    np.testing.assert_allclose(result["head", -1], -result["z"], atol=0.05)
    assert not soil("-initial_head -200 -bc_bottom seepage")["steps/inflow_bottom"].any()


def test_sink_takes_its_rate_and_stops_in_dry_soil():
    line = "-initial_water_table 0 -sink_rate 0.001 -sink_z 80,100"
    assert soil(f"{line} -t_end 2")["steps/source", -1] == pytest.approx(-0.001 * 20 * 2)
    assert soil("-sink_rate 0.01 -t_end 500")["head", -1].min() > -15001


def test_lone_saturated_cell_gives_water():
    result = soil("-cells 1 -initial_head 20 -bc_top flux:-0.01")
    assert result["steps/mass", -1] == pytest.approx(43 - 0.01, rel=1e-9)
