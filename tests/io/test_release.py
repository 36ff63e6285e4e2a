"""Results that release 0.1.0 wrote open whole, and restart."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import mass_error, simulate

import ddsnes

FOLDER = Path(__file__).with_name("release_0_1")
STATUS = {"finished": "finished", "stopped": "stopped", "killed": "running"}
# The states and the steps that the release itself finds in each.
COUNTS = {
    "finished_fixed": (6, 10),
    "stopped_fixed": (4, 5),
    "killed_fixed": (4, 6),
    "finished_adaptive": (7, 595),
    "stopped_adaptive": (2, 40),
    "killed_adaptive": (4, 523),
}


def copy(name):
    shutil.copy(FOLDER / f"{name}.h5", "run.h5")
    shutil.copy(FOLDER / "weather", ".")
    return ddsnes.Result("run.h5")


def finished(name):
    return h5py.File(FOLDER / f"finished_{name.partition('_')[2]}.h5")


@pytest.mark.parametrize("name", COUNTS)
def test_opens_whole(name):
    result = copy(name)
    assert result.status == STATUS[name.partition("_")[0]]
    assert (len(result.t), len(result["steps/t"])) == COUNTS[name]
    with finished(name) as whole:
        for key in result.keys():  # noqa: SIM118
            values = result[key]
            if name.startswith("stopped") and whole[key].maxshape[0] is None and "/" not in key:
                values = values[:-1]  # the provisional state
            np.testing.assert_array_equal(values, whole[key][: len(values)], err_msg=key)


@pytest.mark.parametrize("name", COUNTS)
def test_restarts(name):
    result, fixed = copy(name), name.endswith("fixed")
    options, steps = result.options, result["steps/t"]
    simulate("-restart run.h5 " + ("-t_end 1.2" if fixed else "-t_end 8 -output_times 1,2,3,4,5,6"))
    assert result.status == "finished"
    assert mass_error(result) < 1e-7
    np.testing.assert_array_equal(result["steps/t"][: len(steps)], steps)
    assert result["runs/first_step"].tolist() == [1, len(steps) + 1]
    assert result["runs/options", 0] == options
    with finished(name) as whole, h5py.File("run.h5") as file:
        assert len({len(column) for column in file["steps"].values()}) == 1
        at = np.searchsorted(result.t, whole["t"][:] - 1e-9)
        np.testing.assert_allclose(result.t[at], whole["t"])
        np.testing.assert_allclose(file["u"][at], whole["u"], atol=1e-7 if fixed else 3e-3)
    if not fixed:
        assert result["steps/rain", -1] == pytest.approx(46.7)
