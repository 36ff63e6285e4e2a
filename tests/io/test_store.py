"""What a commit holds may change from one commit to the next, and from release to release."""

import h5py
import numpy as np
import xarray
from support import simulate

import ddsnes
from ddsnes.io.store import Store


def test_table_gains_columns_and_keeps_those_that_get_no_values():
    before = simulate("-cells 8 -t_end 0.3 -output run.h5")["steps/mass"]
    store = Store.resume("run.h5")
    store.add_rows({"steps/t": [0.4, 0.5], "steps/new": [7, 8]})
    store.commit()
    store.close()
    result = ddsnes.Result("run.h5")
    np.testing.assert_array_equal(result["steps/new"], [np.nan] * 3 + [7, 8])
    np.testing.assert_array_equal(result["steps/mass"], [*before, np.nan, np.nan])
    assert result["steps/iterations"][3:].tolist() == [0, 0]
    with xarray.open_dataset("run.h5", engine="h5netcdf", group="steps") as data:
        assert data["new"].dims == ("t",)


def test_checkpoint_gains_numbers():
    simulate("-cells 8 -output run.h5")
    store = Store.resume("run.h5")
    numbers = {"new_2": 5.0} | store.numbers()
    store.set_numbers(numbers)
    store.commit()
    store.close()
    with h5py.File("run.h5") as file:
        values = file["checkpoint/values"]
        assert dict(zip(values.attrs["names"].split(), values, strict=True)) == numbers
