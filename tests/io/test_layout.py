"""One file, read by h5py, xarray and VTK."""

import h5py
import numpy as np
import pytest
import xarray
from support import points, simulate
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkIOHDF import vtkHDFReader

import ddsnes

DOMAINS = {1: "1,2", 2: "1,2,-3,0", 3: "1,2,-3,0,5,9"}
GRIDS = [(6,), (6, 4), (6, 4, 5)]


def write(cells, soil=False):
    """A run from a start with no symmetry."""
    np.save("u.npy", np.random.default_rng(0).uniform(0.1, 0.4, cells[::-1]))
    return simulate(
        f"-model {'soil' if soil else 'pme'} -cells {','.join(map(str, cells))} -initial u.npy "
        f"-domain {DOMAINS[len(cells)]} -dt 0.25 -t_end 1 -dt_adapt 0 -output_times 0.3 "
        f"-observe {','.join(['1.5', '-1', '6'][: len(cells)])} -output run.h5"
    )


@pytest.mark.parametrize("soil", [False, True])
@pytest.mark.parametrize("cells", GRIDS)
def test_xarray_sees_named_dimensions_and_units(cells, soil):
    result = write(cells, soil)
    axes = "xy"[: len(cells) - 1] + "z" if soil else "xyz"[: len(cells)]
    with xarray.open_dataset("run.h5", engine="h5netcdf", decode_timedelta=False) as data:
        assert data["u"].dims == ("t", *axes[::-1])
        assert data["t"].values.tolist() == [0, 0.3, 1]
        np.testing.assert_allclose(data["u"].isel(t=0), np.load("u.npy"))
        np.testing.assert_allclose(data[axes[0]], 1 + (np.arange(6) + 0.5) / 6)
        if soil:
            assert (data["head"].units, data["z"].units, data["t"].units) == ("cm", "cm", "d")
    for group, name, dims in [
        ("steps", "mass", ("t",)),
        ("iterations", "e_lin", ("index",)),
        ("observations", "u", ("t", "point")),
        ("law", "w", ("material", "s")),
    ]:
        with xarray.open_dataset("run.h5", engine="h5netcdf", group=group) as data:
            assert data[name].dims == dims
            np.testing.assert_array_equal(data[name], result[f"{group}/{name}"])


@pytest.mark.parametrize("soil", [False, True])
@pytest.mark.parametrize("cells", GRIDS)
def test_vtk_sees_values_places_and_times(cells, soil):
    result = write(cells, soil)
    reader = vtkHDFReader()
    reader.SetFileName("run.h5")
    reader.UpdateInformation()
    assert reader.GetOutputInformation(0).Get(Pipeline.TIME_STEPS()) == (0, 0.3, 1)
    for index, time in enumerate(result.t):
        reader.UpdateTimeStep(time)
        image = reader.GetOutputDataObject(0)
        for name in ("u", "head" if soil else "w"):
            values = vtk_to_numpy(image.GetCellData().GetArray(name))
            np.testing.assert_array_equal(values, result[name, index].ravel())
    centres = vtkCellCenters()
    centres.SetInputData(image)
    centres.Update()
    found = vtk_to_numpy(centres.GetOutput().GetPoints().GetData())
    used = [index for index, axis in enumerate("xyz") if axis in result]
    np.testing.assert_allclose(found[:, used].T, points(result).reshape(len(cells), -1), rtol=1e-6)


def test_h5py_sees_the_fixed_names():
    write((6, 4))
    with h5py.File("run.h5") as file:
        assert (file.attrs["format_version"], file.attrs["status"]) == (1, "finished")
        assert "petsc 3." in file.attrs["versions"]
        assert {file[name].shape for name in "uws"} == {(3, 4, 6)}
        steps = file["steps"]
        np.testing.assert_allclose(steps["t"], [0.25, 0.3, 0.5, 0.75, 1])
        np.testing.assert_allclose(np.cumsum(steps["dt"]), steps["t"])
        assert steps["mass"][-1] == pytest.approx(file["u"][-1].mean() * 3)
        inflow = sum(steps[f"inflow_{side}"][-1] for side in ("left", "right", "bottom", "top"))
        assert inflow == pytest.approx(3 * (file["u"][-1] - file["u"][0]).mean(), rel=1e-7)
        assert sum(steps["iterations"]) == len(file["iterations/e_fix"])


def test_stored_options_repeat_the_run():
    first = write((6, 4), soil=True)
    again = simulate(f"{first.options} -output again.h5")
    np.testing.assert_array_equal(again["head"], first["head"])


def test_compression_and_a_choice_of_fields():
    whole = simulate("-cells 150,140 -output_every 1 -t_end 0.3 -output whole.h5")
    small = simulate(f"{whole.options} -output small.h5 -output_fields u -output_compression 4")
    np.testing.assert_array_equal(small["u"], whole["u"])
    assert "w" not in small
    with h5py.File("small.h5") as file:
        assert file["u"].compression == "gzip"
        assert file["u"].id.get_storage_size() < file["u"].nbytes / 2


def test_observation_points_interpolate():
    problem = ddsnes.Problem(
        phi=lambda u: 0 * u, domain=(0, 1), initial=lambda x: x[0] + 2 * x[1], source=1.0
    )
    result = ddsnes.solve(problem, cells=(7, 9), dt=0.5, t_end=1, observe=[(0.3, 0.6), (0.8, 0.2)])
    np.testing.assert_allclose(result["observations/u"], [[2, 1.7], [2.5, 2.2]])
