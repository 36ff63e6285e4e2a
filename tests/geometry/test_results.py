"""What a result holds of graded, radial and masked grids, and of the flux."""

from xml.etree import ElementTree

import numpy as np
import pytest
import vtkmodules
import xarray
from support import DATA, on_ranks, points, simulate
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkIOHDF import vtkHDFReader
from vtkmodules.vtkIOXML import vtkXMLRectilinearGridReader

import ddsnes
from ddsnes.cli.main import main
from ddsnes.post import states

HILL = np.tri(6, 8, 2)[::-1]
SHAPES = {
    "column": "-model soil -edges_z 0,5,7,8",
    "sphere": "-geometry spherical -cells 7 -grading 3",
    "r and z": "-model soil -geometry cylindrical -cells 5,4 -domain 1,9,0,3 -refine left",
    "hill": "-model soil -cells 8,6 -domain 0,80,0,30 -grading 2,0.5 -active hill.npy",
    "even hill": "-model soil -cells 8,6 -domain 0,80,0,30 -active hill.npy",
    "block": "-cells 3,4,5 -grading 1,4,0.2",
}


def write(shape, more=""):
    np.save("hill.npy", HILL)
    return simulate(f"{SHAPES[shape]} -dt_adapt 0 -dt 0.5 -output_every 1 -output run.h5 {more}")


@pytest.mark.parametrize("shape", SHAPES)
def test_xarray_and_vtk_see_the_true_places(shape):
    result = write(shape, "-output_fields all,flux")
    axes = [axis for axis in "xyz" if axis in result]
    with xarray.open_dataset("run.h5", engine="h5netcdf", decode_timedelta=False) as data:
        for axis in axes:
            edges = data.coords[f"{axis}_edges"].values
            np.testing.assert_allclose(data[axis], (edges[1:] + edges[:-1]) / 2, atol=1e-14)
        assert data[f"flux_{axes[0]}"].dims == data["u"].dims == ("t", *axes[::-1])
    if shape != "even hill" and tuple(map(int, vtkmodules.__version__.split(".")[:2])) < (9, 7):
        pytest.skip("VTKHDF has graded cells from VTK 9.7 on")
    reader = vtkHDFReader()
    reader.SetFileName("run.h5")
    reader.UpdateInformation()
    for index, time in enumerate(result.t):
        reader.UpdateTimeStep(time)
        grid = reader.GetOutputDataObject(0)
        values = vtk_to_numpy(grid.GetCellData().GetArray("u"))
        np.testing.assert_array_equal(values, result["u", index].ravel())
    assert grid.IsA("vtkImageData") == (shape == "even hill")
    centres = vtkCellCenters()
    centres.SetInputData(grid)
    centres.Update()
    found = vtk_to_numpy(centres.GetOutput().GetPoints().GetData())[:, [*map("xyz".index, axes)]]
    np.testing.assert_allclose(found.T, points(result).reshape(len(axes), -1), atol=1e-5)


@pytest.mark.parametrize("shape", ["column", "hill", "block"])
def test_exported_states_open_in_vtk(shape):
    result = write(shape)
    assert main(["export", "run.h5", "-vtk"]) == 0
    entries = list(ElementTree.parse("run/states.pvd").iter("DataSet"))
    assert [float(entry.get("timestep")) for entry in entries] == result.t.tolist()
    reader = vtkXMLRectilinearGridReader()
    reader.SetFileName(f"run/{entries[-1].get('file')}")
    reader.Update()
    grid = reader.GetOutput()
    values = vtk_to_numpy(grid.GetCellData().GetArray("w"))
    np.testing.assert_array_equal(values, result["w", -1].ravel())
    np.testing.assert_array_equal(vtk_to_numpy(grid.GetZCoordinates()), result["z_edges"])


def test_info_tells_of_the_shape(capsys):
    write("hill", "-geometry cylindrical")
    assert main(["info", "run.h5"]) == 0
    text = capsys.readouterr().out
    assert f"{HILL.sum():.0f} of 48" in text
    assert "cylindrical, with x the radius" in text
    assert "cm3" in text
    assert "nan" not in text


@pytest.mark.parametrize("shape", ["hill", "even hill"])
def test_a_picture_is_to_scale_and_blank_outside(shape):
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    result = write(shape)
    picture = states.state(result, "head", None)
    canvas, panel = FigureCanvasAgg(picture), picture.axes[0]
    canvas.draw()
    assert (panel.get_xlim(), panel.get_ylim(), panel.get_aspect()) == ((0, 80), (0, 30), 1)
    x, y = panel.transData.transform(points(result).reshape(2, -1).T).T.astype(int)
    is_white = (np.array(canvas.buffer_rgba())[::-1][y, x] == 255).all(axis=1)
    np.testing.assert_array_equal(is_white, HILL.ravel() == 0)


def test_arrows_point_along_the_flow(capsys):
    result = write("hill", "-output_fields theta,flux")
    (arrows,) = states.state(result, "theta", 0, True).axes[0].collections[1:]
    assert (arrows.V < 0).all()
    assert not arrows.U.any()
    assert main(["plot", "run.h5", "-arrows"]) == 0
    write("hill", "-overwrite")
    assert main(["plot", "run.h5", "-arrows"]) == 2
    assert "-output_fields all,flux" in capsys.readouterr().err


def the_faces_balance_each_cell():
    active = np.random.default_rng(1).random((7, 6)) < 0.8
    problem = ddsnes.SoilProblem(
        soil="loam",
        initial_head=-80,
        domain=(0, 30),
        boundary={"all": ddsnes.Dirichlet(-10)},
        active=active,
    )
    result = ddsnes.solve(
        problem, geometry="cylindrical", cells=(6, 7), grading=3, dt=0.01, t_end=0.01,
        dt_adapt=False, output_fields=["theta", "face_flux"],
    )  # fmt: skip
    r, height = result["x_edges"], np.diff(result["z_edges"])[:, None]
    net = 2 * (r[:-1] * result["flux_x_lower", 1] - r[1:] * result["flux_x_upper", 1])
    net = net / np.diff(r**2) + (result["flux_z_lower", 1] - result["flux_z_upper", 1]) / height
    np.testing.assert_allclose(0.01 * net, np.diff(result["theta"], axis=0)[0], atol=1e-8)
    assert np.isnan(net[~active]).all()
    assert result.units("flux_x_lower") == "cm d-1"


def probes_beside_inactive_cells():
    """u = 1 + 2 x stays as it is, with the flux -2."""
    problem = ddsnes.Problem(
        phi=lambda u: u,
        initial=lambda x: 1 + 2 * x[0],
        boundary={"all": ddsnes.Dirichlet(lambda x, t: 1 + 2 * x[0])},
        edges_x=[0, 1, 3, 4, 8],
        edges_y=[0, 1, 2, 3, 4],
        active=lambda x: (x[0] < 4) & (x[1] < 2),
        dt=1,
        t_end=1,
    )
    result = ddsnes.solve(problem, observe=[(1.2, 1.9), (2.5, 2), (4, 0), (0, 1)])
    np.testing.assert_allclose(result["observations/u", 0], [3.4, 6, 8, 2])
    np.testing.assert_allclose(result["observations/flux_x"], -2)
    np.testing.assert_allclose(result["observations/flux_y"], 0, atol=1e-12)
    with pytest.raises(ddsnes.InputError, match=r"\[1.0, 2.1\] lies in an inactive cell"):
        ddsnes.solve(problem, observe=[(1, 1), (1, 2.1)])


@pytest.mark.parametrize("check", [the_faces_balance_each_cell, probes_beside_inactive_cells])
def test_on_one_rank(check):
    check()


def on_two_ranks():
    the_faces_balance_each_cell()
    probes_beside_inactive_cells()


def test_on_two_ranks():
    on_ranks(2, on_two_ranks)


def test_the_flux_at_a_side_is_the_ledgers_and_storing_it_changes_nothing():
    line = "-model soil -cells 30 -refine top -bc_top atmospheric:2:0 -bc_bottom free_drainage"
    plain, result = simulate(line), simulate(f"{line} -observe 0,100 -output_fields all,face_flux")
    np.testing.assert_array_equal(plain["head"], result["head"])
    bottom, top = result["observations/flux_z"].T
    np.testing.assert_allclose(top, -2)
    np.testing.assert_allclose(bottom, result["steps/flux_bottom"], rtol=1e-3)
    np.testing.assert_allclose(result["flux_z_upper"][:, -1], -2)
    # The first state has a uniform head, so gravity alone drives the flux.
    np.testing.assert_allclose(result["flux_z_lower", 0], bottom[0], rtol=1e-6)


def test_the_examples_keep_their_water():
    bulb = simulate(f"-options_file_yaml {DATA}/drip_bulb.yaml -cells 12,15")
    assert bulb["steps/inflow_top", -1] == pytest.approx(2000 * 24, rel=1e-4)
    hill = simulate(f"-model {DATA}/hillslope.py -cells 16,12 -steady")
    runoff = np.diff(hill["steps/runoff"])[-1] / hill["steps/dt", -1]
    assert runoff - hill["steps/flux_left", -1] == pytest.approx(0.12 * 16)
