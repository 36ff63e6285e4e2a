"""Roots in 2D and 3D, on several ranks, and across a restart."""

import numpy as np
import pytest
from stepping.test_restart import run_in_pieces
from support import DATA, distance, mass_error, on_ranks, simulate

import ddsnes

COLUMN = "-model soil -initial_head -300 -transpiration 0.5 -root_depth 37 -root_density linear"
COLUMN += " -root_compensation 0.5 -dt_adapt 0 -dt_order 2 -dt 0.5 -t_end 10"


@pytest.mark.parametrize(
    ("grid", "area"),
    [
        ("-cells 3,20 -domain 0,6,0,100 -grading 3,0.5", 6),
        ("-cells 3,20 -domain 0,6,0,100 -grading 1,0.5 -geometry cylindrical", 36 * np.pi),
        ("-cells 2,3,20 -domain 0,2,0,5,0,100 -grading 1,2,0.5", 10),
    ],
)
def test_each_column_is_the_1d_one(grid, area):
    one, many = simulate(f"{COLUMN} -cells 20 -grading 0.5"), simulate(f"{COLUMN} {grid}")
    assert many["steps/potential_transpiration", -1] == pytest.approx(5 * area)
    np.testing.assert_allclose(many["steps/transpiration"] / area, one["steps/transpiration"], 1e-4)
    assert np.abs(many["theta", -1].T - one["theta", -1]).max() < 1e-5


def hill(comm=None, **options):
    """Steps of ground with a buried stone, and one column of air."""

    def ground(x):
        stone = (x[0] < 10) & (abs(x[1] - 25) < 5)
        return (x[1] < 40 + 20 * (x[0] // 10)) & ~stone & (x[0] < 40)

    problem = ddsnes.SoilProblem(
        soil="loam",
        domain=[(0, 50), (0, 100)],
        active=ground,
        initial_head=-300,
        ks_factor=0.0,
        roots=ddsnes.Roots(
            lambda x, t: 1e-4 * x[1], depth=60, density=lambda x: 1 + x[0], compensation=0.5
        ),
    )
    return ddsnes.solve(problem, cells=(5, 20), t_end=2, comm=comm, **options)


def test_each_column_takes_the_demand_of_its_own_surface():
    result = hill()
    lost, tops = 5 * np.nan_to_num(result["theta", 0] - result["theta", -1]), [40, 60, 80, 100, 0]
    np.testing.assert_allclose(lost.sum(axis=0), 2e-4 * np.array(tops), rtol=1e-6)
    assert ((lost > 1e-9).sum(axis=0) == [6, 12, 12, 12, 0]).all()
    assert result["steps/potential_transpiration", -1] == pytest.approx(2e-3 * sum(tops))


def compare_ranks():
    from ddsnes.petsc import MPI

    for line in (f"{COLUMN} -cells 40 -root_depth 90 -initial_head -2000", f"{COLUMN} -cells 20,4"):
        alone, shared = simulate(line, MPI.COMM_SELF), simulate(line)
        assert distance(shared["steps/transpiration"], alone["steps/transpiration"]) < 1e-5
        assert distance(shared["theta", -1], alone["theta", -1]) < 1e-6
        assert mass_error(shared) < 1e-8
    alone, shared = hill(MPI.COMM_SELF), hill(da_processors_y=2)
    np.testing.assert_allclose(shared["theta", -1], alone["theta", -1], rtol=1e-8)
    roots = ddsnes.Roots(lambda x, t: np.where(x[0] > 50, -1, 1), compensation=0.5)
    problem = ddsnes.SoilProblem(soil="loam", domain=(0, 100), initial_head=-99, roots=roots)
    with pytest.raises(ddsnes.InputError, match="transpiration must not be negative"):
        ddsnes.solve(problem, cells=(8, 8), t_end=1, da_processors_x=2)


def test_two_ranks_agree_with_one():
    on_ranks(2, compare_ranks)


def test_restart_is_exact():
    line = (
        f"-model soil -cells 30 -t_end 20 -weather {DATA}/weather.csv -weather_rain rain "
        "-weather_evaporation evaporation -bc_top atmospheric -bc_bottom deep_drainage:1:-0.02:100 "
        "-initial_theta 0.15 -leaf_area 3 -root_depth 50 -root_growth 1,18,5,0.4 "
        "-root_compensation 0.6"
    )
    whole = simulate(line)
    pieces, stops = run_in_pieces(line, "run.h5", len(whole["steps/t"]) // 5 + 1)
    assert stops >= 4
    for name in whole.keys():  # noqa: SIM118
        np.testing.assert_array_equal(pieces[name], whole[name], err_msg=name)


def test_restart_refuses_other_roots():
    np.save("density.npy", np.arange(10.0))
    simulate("-model soil -cells 10 -transpiration 0.1 -root_density density.npy -output run.h5")
    np.save("density.npy", np.ones(10))
    with pytest.raises(ddsnes.InputError, match="root density has changed"):
        simulate("-restart run.h5 -t_end 2")
