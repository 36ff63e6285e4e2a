"""Conditions, sinks and layers whose borders lie within cells."""

import numpy as np
import pytest
from support import distance, on_ranks, simulate

import ddsnes

pytestmark = pytest.mark.filterwarnings("error")
BOX = "-model soil -domain 0,150,0,100 -cells 10,10 -t_end 1"


@pytest.mark.parametrize(
    ("sides", "inflow"),
    [
        ("flux:1@x=0:8", 8),
        ("flux:1@x=16:17", 1),
        ("flux:0.1,flux:1@x=20:50,no_flow@x=40:41", 12 + 29),
        ("atmospheric:1:0@x=0:8,atmospheric:2:0@x=8:20", 8 + 24),
    ],
)
def test_a_side_takes_in_over_just_its_extent(sides, inflow):
    result = simulate(f"{BOX} -bc_top {sides}")
    assert result["steps/inflow_top", -1] == pytest.approx(inflow, rel=1e-8)


def test_a_sink_takes_from_just_its_depth():
    result = simulate("-model soil -cells 7 -sink_rate 0.001 -sink_z 67,100")
    assert result["steps/source", -1] == pytest.approx(-0.033, rel=1e-8)


def check_a_disc_across_ranks():
    lamp = ddsnes.Flux(2, where=lambda x: np.hypot(x[0] - 0.52, x[1] - 0.47) < 0.2)
    problem = ddsnes.Problem(phi=lambda u: u, domain=(0, 1), initial=0, boundary={"top": lamp})
    result = ddsnes.solve(problem, cells=(6, 6, 2), dt=1, t_end=1)
    assert result["steps/mass", -1] == pytest.approx(2 * np.pi * 0.04, rel=1e-4)


def check_layers_resist_by_their_true_thickness(border):
    result = simulate(
        "-model soil -cells 10 -initial_water_table 110 -bc_top head:10 -bc_bottom head:100 "
        f"-region1_class sand -region1_z 0,{border}"
    )
    expected = 10 / (border / 712.8 + (100 - border) / 24.96)
    assert result["steps/flux_top", -1] == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("border", [47, 54])
def test_layers_resist_by_their_true_thickness(border):
    with pytest.warns(UserWarning, match=f"region 1 cuts .* near z = .* by {abs(border - 50)};"):
        check_layers_resist_by_their_true_thickness(border)


def check_across_ranks():
    check_a_disc_across_ranks()
    check_layers_resist_by_their_true_thickness(47)


@pytest.mark.slow
def test_parts_and_borders_across_two_ranks():
    on_ranks(2, check_across_ranks)


def test_a_layer_that_is_shifted_as_a_whole_is_noticed():
    with pytest.warns(UserWarning, match="by 3; the region gets 100.0%"):
        simulate("-model soil -cells 10 -region1_class sand -region1_z 23,53")


def test_a_thin_cut_needs_no_warning_and_leaves_the_steady_state_exact():
    def column(cells):
        peat = ddsnes.Ground(conductivity=(0.4, 0.3))
        problem = ddsnes.StefanProblem(
            domain=(0, 1),
            initial_temperature=-5,
            regions=[ddsnes.Region(peat, lambda x: x[0] < 0.4037)],
            boundary={"left": ddsnes.Dirichlet(-10), "right": ddsnes.Flux(2)},
        )
        return ddsnes.solve(problem, cells=cells, t_end=1e9)

    result = column(100)
    x = result["x"]
    exact = 2 * (np.minimum(x, 0.4037) / 0.4 + np.maximum(x - 0.4037, 0) / 2.324)
    assert distance(result["temperature", -1] + 10, exact) < 1e-5
