"""An initial state's file means what its header, its units and its coordinates say."""

from pathlib import Path

import pytest
from support import simulate

import ddsnes

COLUMN = "-model soil -cells 2 -t_end 1e-6"


def start(option, header, values, more=""):
    Path("p.csv").write_text(f"z (m),{header}\n0.25,{values[0]}\n0.75,{values[1]}\n")
    return simulate(f"{COLUMN} -initial_{option} p.csv {more}")[option, 0]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("more", ["", "-initial_interpolate"])
@pytest.mark.parametrize(
    ("option", "header", "values", "expected"),
    [
        ("head", "suction (kPa)", (9.80665, 19.6133), (-100, -200)),
        ("head", "soil water tension (m)", (-1, -2), (-100, -200)),
        ("head", "pF", (2, 3), (-100, -1000)),
        ("head", "head (cm)", (-9999, -8000), (-9999, -8000)),
        ("theta", "theta (%)", (30, 20), (0.3, 0.2)),
        ("theta", "VWC (m3/m3)", (0.3, 0.2), (0.3, 0.2)),
    ],
)
def test_a_column_is_converted(option, header, values, expected, more):
    assert start(option, header, values, more) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("option", "header", "cure"), [("head", "theta", "theta"), ("theta", "suction", "head")]
)
def test_a_column_of_another_kind_is_refused(option, header, cure):
    with pytest.raises(ddsnes.InputError, match=f"Give it to -initial_{cure}"):
        start(option, header, (0.3, 0.2))


def test_a_code_among_the_heads_gets_a_warning():
    with pytest.warns(UserWarning, match="holds -9999"):
        start("head", "head", (-100, -9999))


@pytest.mark.filterwarnings("error")
def test_a_result_keeps_its_units_and_its_cells():
    simulate(f"{COLUMN} -initial_water_table 0 -output cm.h5")
    line = f"{COLUMN} -length_unit m -initial_head cm.h5"
    assert simulate(line)["head", 0] == pytest.approx([-0.25, -0.75])
    with pytest.warns(UserWarning, match="other cells along z.*-initial_interpolate"):
        simulate(f"{line} -grading 2")
