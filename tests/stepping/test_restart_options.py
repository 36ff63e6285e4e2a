"""What becomes of the stored options on a restart, and what the file then says of them."""

import math
from pathlib import Path

import numpy as np
import pytest
from support import cli, distance, simulate

import ddsnes
from ddsnes.options.restart import resolve
from ddsnes.options.values import duration


def test_record_tells_which_options_gave_which_steps():
    first = simulate("-cells 20 -dt 0.1 -t_end 0.3 -output run.h5").options
    with pytest.raises(ddsnes.SolverError):
        simulate("-restart run.h5 -t_end 0.5 -snes_max_it 1")
    assert ddsnes.Result("run.h5").options == first
    result = simulate("-restart run.h5 -t_end 0.5 -dt 0.05")
    assert result["runs/first_step"].tolist() == [1, 4]
    assert result["runs/options"].tolist() == [first, result.options]
    assert "-dt 0.05" in result.options
    np.testing.assert_allclose(result["steps/dt"], [0.1] * 3 + [0.05] * 4)


def test_options_that_compute_nothing_are_named_and_not_recorded():
    first = simulate("-cells 20 -dt 0.1 -output run.h5").options
    with pytest.raises(ddsnes.InputError, match="-dt 0.05 would compute nothing"):
        simulate("-restart run.h5 -cells 20 -dt 0.05 -overwrite")
    with pytest.warns(UserWarning, match="run.h5 is finished, so -dt 0.05 has no effect"):
        result = simulate("-restart run.h5 -cells 20 -dt 0.05")
    assert (result.status, result.options) == ("finished", first)
    assert result["runs/options"].tolist() == [first]


def test_options_for_one_rank_do_not_block_two():
    line = "-cells 12,12 -ksp_type gmres -pc_type ilu -pc_factor_levels 1"
    line += " -da_processors_x 1 -da_processors_y 1"
    simulate(f"{line} -t_end 0.2 -output run.h5")
    errors = cli("-restart run.h5 -t_end 0.4", ranks=2).stderr
    assert errors.count("warning") == errors.count("cannot serve on 2 ranks") == 1
    result = ddsnes.Result("run.h5")
    assert result["runs/ranks"].tolist() == [1, 2]
    assert distance(result["u", -1], simulate(f"{line} -t_end 0.4")["u", -1]) < 1e-6


def test_split_for_two_ranks_is_kept_only_where_it_fits():
    cli("-cells 12,12 -t_end 0.2 -da_processors_x 2 -output run.h5", ranks=2)
    assert "da_processors_x" in resolve({"restart": "run.h5"}, ranks=4)
    with pytest.warns(UserWarning, match="-da_processors_x 2, .* cannot serve on 1 rank"):
        assert simulate("-restart run.h5 -t_end 0.4").t[-1] == 0.4


@pytest.mark.parametrize("off", ["0", "false", "off"])
def test_stored_monitor_can_be_turned_off(off):
    simulate("-cells 20 -t_end 0.2 -snes_monitor :log.txt -output run.h5")
    Path("log.txt").unlink()
    assert "monitor" not in simulate(f"-restart run.h5 -t_end 0.4 -snes_monitor {off}").options
    assert [path.name for path in Path().iterdir()] == ["run.h5"]


@pytest.mark.parametrize(
    ("word", "seconds"),
    [
        ("90", 90),
        ("1e-3", 0.001),
        ("2:30", 150),
        ("01:02:03", 3723),
        ("2-3", 183600),
        ("2-03:04", 183840),
        ("2-03:04:05", 183845),
        ("UNLIMITED", math.inf),
    ],
)
def test_time_in_each_of_slurms_forms(word, seconds):
    assert duration(word) == seconds


@pytest.mark.parametrize("word", ["", "0:00", "-1:00", "1:2:3:4", "1-", "1--2", "1:-2", "nan"])
def test_other_times_are_refused(word):
    with pytest.raises(ValueError, match="a positive number of seconds"):
        duration(word)


def test_python_turns_a_stored_monitor_off_with_false():
    problem = ddsnes.Problem(phi=lambda u: u**2, domain=(0, 1), initial=lambda x: x[0])
    ddsnes.solve(problem, cells=8, dt=0.1, t_end=0.2, snes_monitor=":log.txt", output="run.h5")
    Path("log.txt").unlink()
    ddsnes.solve(problem, restart="run.h5", t_end=0.4, snes_monitor=False)
    assert not Path("log.txt").exists()
