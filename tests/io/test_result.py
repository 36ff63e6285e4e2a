import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import ROOT, mass_error, simulate

import ddsnes

FORMAT_1 = ROOT / "tests/io/format1.h5"


def test_format_1_opens_whole():
    """The file never changes. It is a layered column under a pond, stopped on its way to t = 1."""
    result = ddsnes.Result(FORMAT_1)
    assert result.status == "stopped"
    with h5py.File(FORMAT_1) as file:
        for name in result.keys():  # noqa: SIM118
            np.testing.assert_array_equal(result[name], file[name])
    np.testing.assert_allclose(result["head", 0], -100)
    assert result["steps/rain", -1] == pytest.approx(80 * result.t[-1])
    assert result["steps/ponding", -1] > 0
    assert result["theta", -1].sum() * 100 / 12 == pytest.approx(result["steps/mass", -1])


def test_format_1_restarts():
    shutil.copy(FORMAT_1, "run.h5")
    resumed = simulate("-restart run.h5")
    fresh = simulate(f"{resumed.options} -output fresh.h5")
    assert resumed.t[-1] == 1
    assert mass_error(resumed) < 1e-7
    for name in ("theta", "steps/runoff"):
        np.testing.assert_allclose(resumed[name, -1], fresh[name, -1], rtol=2e-3)


def truncate():
    Path("run.h5").write_bytes(FORMAT_1.read_bytes()[:-3000])


def foreign():
    with h5py.File("run.h5", "w") as file:
        file["t"] = [1, 2]


def newer():
    shutil.copy(FORMAT_1, "run.h5")
    with h5py.File("run.h5", "r+") as file:
        file.attrs["format_version"] = 99


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (truncate, "is truncated"),
        (foreign, "an HDF5 file, but not a ddsnes result"),
        (newer, "newer format 99"),
        (lambda: Path("run.h5").write_text("t,u\n"), "no HDF5 file"),
    ],
)
def test_wrong_file_is_refused_and_left_alone(spoil, message):
    spoil()
    before = Path("run.h5").read_bytes()
    for use in (lambda: ddsnes.Result("run.h5"), lambda: simulate("-restart run.h5")):
        with pytest.raises(ddsnes.InputError, match=message):
            use()
    assert Path("run.h5").read_bytes() == before
