from pathlib import Path

import h5py
import numpy as np
import pytest
from support import simulate

import ddsnes

VALUES = np.arange(12.0).reshape(3, 4) / 20
RUN = "-cells 4,3 -domain 0,4,0,3 -t_end 0.1 -initial"


@pytest.mark.parametrize("name", ["u.npy", "u.h5", "u.h5:start", "rows.csv", "points.csv"])
def test_every_form_has_the_same_orientation(name):
    np.save("u.npy", VALUES)
    with h5py.File("u.h5", "w") as file:
        file["start"] = VALUES
    np.savetxt("rows.csv", VALUES, delimiter=",")
    rows = [f"{VALUES[j, i]},{j + 0.5},{i + 0.5}" for i in range(4) for j in range(3)]
    Path("points.csv").write_text("\n".join(["u,y,x", *rows]))
    np.testing.assert_allclose(simulate(f"{RUN} {name}")["u", 0], VALUES, atol=1e-14)


def test_a_result_starts_the_next_run():
    first = simulate(f"{RUN} 0.9 -output first.h5")
    np.testing.assert_allclose(simulate(f"{RUN} first.h5")["u", 0], first["u", -1])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (VALUES.T, r"shape \(4, 3\), but the grid needs \(3, 4\)"),
        (np.where(VALUES == 0.3, np.nan, VALUES), "not finite at x = 2.5, 1.5"),
        (-1 - VALUES, "the law has no u below 0"),
        (VALUES.astype(object), "cannot read"),  # a pickle
    ],
)
def test_bad_data_is_refused(values, message):
    np.save("u.npy", values)
    with pytest.raises(ddsnes.InputError, match=message):
        simulate(f"{RUN} u.npy")
