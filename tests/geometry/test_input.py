"""The ways to state a shape, and their mistakes."""

from pathlib import Path

import numpy as np
import pytest
from support import points, simulate

import ddsnes
from ddsnes.geometry.spacing import refined

BRIEF = "-t_end 1e-6"


def test_grading_is_geometric():
    result = simulate(f"-cells 7,5 -grading 100,0.5 {BRIEF}")
    np.testing.assert_allclose(np.diff(np.log(np.diff(result["x_edges"]))), np.log(100) / 6)
    widths = np.diff(result["y_edges"])
    assert (widths[-1] / widths[0], widths.sum()) == pytest.approx((0.5, 20))


def test_refinement_puts_fine_cells_and_an_edge_at_each_place():
    line = "-model soil -region1_class sand -region1_z 0,37.3 -refine top,layers -refine_ratio 20"
    edges = simulate(f"{line} {BRIEF}")["z_edges"]
    widths, seam = np.diff(edges), np.abs(edges - 37.3).argmin()
    assert (len(widths), edges[seam]) == (100, pytest.approx(37.3))
    np.testing.assert_allclose(widths[[seam - 1, seam, -1]], widths.max() / 20, rtol=0.15)
    assert np.abs(np.diff(np.log(widths))).max() < 0.1


def test_any_places_give_rising_edges():
    random = np.random.default_rng(0)
    for _ in range(200):
        places = [*random.uniform(-1, 3, random.integers(1, 5)), *[-1, 3][: random.integers(3)]]
        count = random.integers(5, 40)
        edges = refined(np.array([-1.0, 3]), count, places, random.choice([1, 3, 1e4]))
        assert (len(edges), edges[0], edges[-1]) == (count + 1, -1, 3)
        assert (np.diff(edges) > 0).all()
        assert set(places) <= set(edges)


@pytest.mark.parametrize("given", ["0,10,15,17.5", "edges.txt", "row", "edges.csv", "edges.npy"])
def test_edges_from_a_list_or_a_file(given):
    Path("edges.txt").write_text("0\n10\n15\n17.5\n")
    Path("row").write_text("0 10 15 17.5\n")
    Path("edges.csv").write_text("z (m),note\n0,rock\n0.1,clay\n0.15,silt\n0.175,top\n")
    np.save("edges.npy", [0, 10, 15, 17.5])
    np.testing.assert_allclose(simulate(f"-model soil -edges_z {given}")["z"], [5, 12.5, 16.25])


def test_a_spoilt_first_edge_is_not_dropped_in_silence():
    Path("edges.csv").write_text("z\n#DIV/0!\n10\n15\n")
    with pytest.warns(UserWarning, match="begin with 10 on line 3"):
        simulate("-model soil -edges_z edges.csv")


def test_edges_set_the_cells_and_the_ends_of_their_axis():
    assert simulate(f"-edges_x 0,1,3 -edges_y 2,3 {BRIEF}")["u"].shape == (2, 1, 2)
    result = simulate(f"-model soil -cells 3 -domain 0,6,0,9 -edges_z 0,1,9 {BRIEF}")
    assert (result["x"].tolist(), result["z"].tolist()) == ([1, 3, 5], [0.5, 5])
    with pytest.warns(UserWarning, match="overrules -cells and -domain"):
        assert simulate(f"-cells 5 -domain 0,1 -edges_x 0,1,3 {BRIEF}")["x"].tolist() == [0.5, 2]


def test_the_stored_options_repeat_a_run_and_bind_its_restart():
    np.save("body.npy", np.tri(4, 5, 1))
    shape = "-edges_x 1,2,4,7,8,9 -cells 5,4 -grading 3 -active body.npy -geometry cylindrical"
    first = simulate(f"-model soil {shape} -bc_exposed head:-5 -t_end 0.01 -output run.h5")
    again = simulate(f"{first.options} -output again.h5")
    np.testing.assert_array_equal(again["head"], first["head"])
    for change in ("-grading 2", "-geometry cartesian", "-edges_x 1,2,3,7,8,9", "-tilt 5"):
        with pytest.raises(ddsnes.InputError, match="contradicts"):
            simulate(f"-restart run.h5 -t_end 1 {change}")
    assert simulate(f"-restart run.h5 {shape} -t_end 0.02").t[-1] == 0.02
    np.save("body.npy", np.tri(4, 5, 2))
    with pytest.raises(ddsnes.InputError, match="has changed"):
        simulate("-restart run.h5 -t_end 1")


def test_the_problem_and_solve_take_the_same_arguments():
    shape = {"edges_x": np.geomspace(1, 9, 6), "edges_z": [0, 3, 4], "tilt": 20}
    shape["active"] = np.tri(2, 5, 2)
    soil = {"soil": "loam", "initial_head": -30, "t_end": 0.1}
    stated = ddsnes.solve(ddsnes.SoilProblem(**soil, **shape))
    given = ddsnes.solve(ddsnes.SoilProblem(**soil), **shape)
    np.testing.assert_array_equal(stated["head"], given["head"])
    assert "-tilt 20" in stated.options


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("-edges_x 0,2,1", "must rise strictly, but edge 3"),
        ("-edges_x 0,1,1,2", "must rise strictly"),
        ("-edges_x 3", "at least two edges"),
        ("-edges_x 0,nan,2", "finite"),
        ("-edges_x missing.csv", "missing.csv"),
        ("-edges_x none.npy", "one column"),
        ("-edges_x 0,1,2 -grading 2", "both space"),
        ("-grading 0", "positive"),
        ("-grading 1e300", "must rise"),
        ("-grading 1,2", "2 entries"),
        ("-refine up", "unknown place"),
        ("-refine x=11", "outside the domain"),
        ("-refine layers", "needs regions"),
        ("-refine_ratio 5", "needs -refine"),
        ("-geometry polar", "cylindrical or spherical"),
        ("-geometry spherical -domain -1,1", "cannot be negative"),
        ("-geometry spherical -cells 4,4", "a sphere has only r"),
        ("-geometry cylindrical -cells 4,4,4", "a cylinder has"),
        ("-geometry cylindrical -bc_left dirichlet:1", "is the axis"),
        ("-geometry cylindrical -domain 1,2 -bc_right periodic", "radius cannot be periodic"),
        ("-model soil -geometry cylindrical -cells 4,4 -tilt 10", "cannot be tilted"),
        ("-model richards -geometry spherical -richards_gravity 1", "vertical axis"),
        ("-model soil -tilt 150 -bc_bottom free_drainage", "turns it up"),
        ("-tilt 10", "applies to soils"),
        ("-cells 3,2 -active none.npy", "no cell is active"),
        ("-cells 4,4 -active none.npy", "shape"),
        ("-bc_exposed no_flow", "needs -active"),
        ("-initial_interpolate", "needs an initial state from"),
    ],
)
def test_mistakes_are_refused_with_their_cause(line, cause):
    np.save("none.npy", np.zeros((2, 3)))
    with pytest.raises(ddsnes.InputError, match=cause):
        simulate(line)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("model", ["toy", "biofilm", "richards", "stefan", "soil"])
def test_a_models_own_sides_leave_the_axis_out(model):
    result = simulate(f"-model {model} -geometry spherical -cells 20")
    assert result["x_edges", 0] == 0
    assert not result["steps/inflow_left"].any()


def test_a_soil_along_a_radius_has_no_gravity():
    result = simulate("-model soil -geometry cylindrical -cells 10 -bc_left no_flow")
    np.testing.assert_allclose(result["head"], -100)


def test_a_side_without_an_active_cell_is_told_of():
    np.save("low.npy", [1, 1, 0])
    with pytest.warns(UserWarning, match="top side's conditions cover no face"):
        simulate("-model soil -cells 3 -active low.npy -bc_top atmospheric:1:0")


def test_a_profile_is_interpolated_only_on_request():
    Path("head.csv").write_text("z (m),head (m)\n1,-3\n0,0\n0.4,-0.4\n")
    line = f"-model soil -initial_head head.csv -grading 0.1 {BRIEF}"
    for cells in ("20", "3,20"):
        result = simulate(f"{line} -cells {cells} -initial_interpolate")
        exact = np.interp(points(result)[-1], [0, 40, 100], [0, -40, -300])
        np.testing.assert_allclose(result["head", 0], exact)
    with pytest.raises(ddsnes.InputError, match="no cell's centre"):
        simulate(line)
    with pytest.raises(ddsnes.InputError, match="leaves out the cell"):
        simulate(f"{line} -domain -100,0 -initial_interpolate")


def test_a_result_starts_a_run_on_other_cells():
    np.save("coarse.npy", np.tri(8, 8, 3)[::-1])
    np.save("fine.npy", np.kron(np.load("coarse.npy"), np.ones((2, 2))))
    simulate("-model soil -cells 8,8 -active coarse.npy -initial_water_table 20 -output a.h5")
    line = "-model soil -cells 16,16 -initial_head a.h5 -initial_interpolate"
    result = simulate(f"{line} -active fine.npy {BRIEF}")
    miss = np.abs(result["head", 0] + points(result)[1] - 20)
    assert np.nanmax(miss) <= 100 / 16 / 2 + 1e-9  # beyond the last centres it is constant
    assert miss[1:7].max() < 1e-9
    with pytest.raises(ddsnes.InputError, match="not finite"):
        simulate(line)
