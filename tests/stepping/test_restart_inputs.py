"""A restart knows its inputs again."""

import shutil
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, cli, simulate

import ddsnes

COLUMN = "-model soil -cells 12 -dt_adapt 0 -dt 0.25"
WEATHER = "-bc_top atmospheric -weather w.csv -weather_rain rain -weather_unit mm/d"


def table(values, name="w.csv", step=1):
    rows = [f"{step * day},{value}\n" for day, value in enumerate(values)]
    Path(name).write_text("".join(["day,rain\n", *rows]))


def assert_refused(message, line="-restart run.h5 -t_end 3"):
    before = Path("run.h5").read_bytes()
    with pytest.raises(ddsnes.InputError, match=message):
        simulate(line)
    assert Path("run.h5").read_bytes() == before


@pytest.mark.parametrize("use", [WEATHER, "-bc_top flux:w.csv", "-bc_bottom flux:w.csv"])
def test_series_that_has_changed_in_the_past_is_refused(use):
    table([1, 2, 0])
    simulate(f"{COLUMN} {use} -t_end 2 -output run.h5")
    table([2, 1, 0])  # the same total
    assert_refused("w.csv has changed in the part that run.h5 has run.*from t = 0 its")


def test_series_may_grow_change_in_the_future_and_move():
    table([10, 20, 30])
    simulate(f"{COLUMN} {WEATHER} -t_end 2 -output run.h5")
    table([10, 20, 5, 7])
    assert simulate("-restart run.h5 -t_end 3")["steps/rain", -1] == pytest.approx(3.5)
    table([10, 20, 30, 7], "other.csv")
    line = "-restart run.h5 -t_end 4 -weather other.csv"
    assert_refused("from t = 2 its rain was 0.5, and is now 3", line)
    table(np.repeat([10, 20, 5, 1], 2), "other.csv", step=0.5)
    assert simulate(line)["steps/rain", -1] == pytest.approx(3.6)


def test_weather_of_release_0_1_is_known_by_what_was_booked():
    folder = ROOT / "tests/io/release_0_1"
    shutil.copy(folder / "finished_adaptive.h5", "run.h5")
    Path("weather").write_text((folder / "weather").read_text().replace("3,5,3", "3,5,2"))
    assert_refused("its evaporation is not what was booked", "-restart run.h5 -t_end 7")


def test_cell_data_is_known_on_any_ranks():
    factor = np.random.default_rng(0).lognormal(0, 2, (9, 8))
    np.save("k.npy", factor)
    simulate("-cells 8,9 -diffusion k.npy -t_end 0.2 -output run.h5")
    cli("-restart run.h5 -t_end 0.3", ranks=3)
    nudged = factor.copy()
    nudged.flat[factor.argmin()] *= 1.001
    for other in (factor[::-1], 2 * factor, nudged):
        np.save("k.npy", other)
        assert_refused("the cells' coefficient along x has changed")


def test_root_profile_is_known_on_any_ranks():
    Path("p.csv").write_text("depth,density\n0,1\n20,0.5\n40,0\n")
    simulate(f"{COLUMN} -transpiration 0.2 -root_profile p.csv -t_end 1 -output run.h5")
    cli("-restart run.h5 -t_end 2", ranks=2)
    for middle in ("20,0.51", "21,0.5"):
        Path("p.csv").write_text(f"depth,density\n0,1\n{middle}\n40,0\n")
        assert_refused("root profile has changed")


RETENTION = "head,theta,conductivity\n0,0.4,10\n-10,0.35,1\n-100,0.2,0.01\n-1000,0.1,1e-5\n"
SOIL = f"{COLUMN} -initial_head -5"


@pytest.mark.parametrize(
    ("line", "text", "old", "new"),
    [
        (f"{SOIL} -soil_table", RETENTION, "0.01", "0.02"),
        (f"{SOIL} -soil_table", RETENTION, "-100,", "-110,"),
        (f"{SOIL} -region1_z 50,100 -region1_table", RETENTION, "0.2,", "0.21,"),
        (
            "-cells 12 -model tabulated -initial 0.1 -phi_file",
            "0,0\n1,1\n2,2\n3,4\n",
            "2,2",
            "2,2.1",
        ),
        (
            "-cells 12 -model stefan -dt 0.25 -stefan_freezing_curve",
            "temperature,liquid_fraction\n-9,0\n-5,0.1\n0,1\n",
            "0.1",
            "0.2",
        ),
    ],
)
def test_table_of_a_law_is_known_where_the_state_does_not_reach(line, text, old, new):
    Path("law.csv").write_text(text)
    simulate(f"{line} law.csv -t_end 0.25 -output run.h5")
    simulate("-restart run.h5 -t_end 0.5")
    Path("law.csv").write_text(text.replace(old, new))
    with pytest.warns(UserWarning, match="the law.* has changed"), suppress(ddsnes.InputError):
        simulate("-restart run.h5 -t_end 1")  # refused too, if the checkpoint has another mass


@pytest.mark.parametrize("other", [{"capacity": (1e6, 1e6)}, {"melting_point": -2}])
def test_law_that_keeps_the_mass_gets_one_warning(other):
    def ground(**law):
        return ddsnes.StefanProblem(domain=(0, 1), initial_temperature=5, **law)

    ddsnes.solve(ground(), cells=5, t_end=1, output="run.h5")
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        for t_end, law in enumerate([{}, other, other], 2):
            ddsnes.solve(ground(**law), restart="run.h5", t_end=t_end)
            assert len(given) == (t_end > 2)
    assert "the law has changed" in str(given[0].message)


@pytest.mark.parametrize("other", [{"t_end": 2}, {"dt": 0.25}, {"cells": 8}, {"domain": (0, 2)}])
def test_restart_says_what_it_does_not_take_from_the_problem(other):
    stated = {"phi": lambda u: u, "initial": 1, "domain": (0, 1), "cells": 4, "dt": 0.5, "t_end": 1}
    ddsnes.solve(ddsnes.Problem(**stated), output="run.h5")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ddsnes.solve(ddsnes.Problem(**stated), restart="run.h5", t_end=1.5)
    with pytest.warns(UserWarning, match=f"the problem's {next(iter(other))} has changed"):
        ddsnes.solve(ddsnes.Problem(**stated | other), restart="run.h5")


def test_what_a_program_replaced_in_mid_run_is_not_held_against_it():
    def problem(left, right):
        sides = {"left": ddsnes.Flux(left), "right": ddsnes.Flux(right)}
        return ddsnes.Problem(phi=lambda u: u, domain=(0, 1), initial=1.0, boundary=sides)

    low, high = (ddsnes.Series([0, 5], [value, 0]) for value in (1, 2))
    with ddsnes.Simulation(problem(low, low), cells=8, dt=0.5, t_end=3, output="run.h5") as run:
        run.advance(1)
        run.change(boundary={"left": ddsnes.Flux(high)})
        run.advance(2)
    with pytest.raises(ddsnes.InputError, match="has changed in the part"):
        ddsnes.solve(problem(high, high), restart="run.h5")
    assert ddsnes.solve(problem(high, low), restart="run.h5")["steps/mass", -1] == pytest.approx(9)
