from pathlib import Path

import numpy as np
import pytest
from support import simulate

import ddsnes

RUN = "-model soil -cells 20 -bc_top atmospheric -weather w.csv -weather_rain Rain"


def rain(rows, line="-t_end 3", header="date;rain (mm/d)"):
    Path("w.csv").write_text("\n".join([header, *rows]))
    result = simulate(f"{RUN} {line}")
    return np.interp([1, 2, 3], result["steps/t"], result["steps/rain"])


@pytest.mark.parametrize(
    "times",
    [
        ["2024-02-28", "2024-02-29", "2024-03-01"],
        ["28.02.2024", "29.02.2024", "01.03.2024"],
        ["2/28/2024", "2/29/2024", "3/1/2024"],
        ["28-Feb-2024", "29-Feb-2024", "01-Mar-2024"],
        ["2024-02-28T06:00:00Z", "2024-02-29T07:00:00+01:00", "2024-03-01 06:00"],
        ["0", "1", "2"],
    ],
)
def test_a_rows_rate_holds_until_the_next(times):
    rows = [f"{time};{rate}" for time, rate in zip(times, ("2,5", "0", "10"), strict=True)]
    assert rain(rows) == pytest.approx([0.25, 0.25, 1.25])


def test_units_are_converted():
    rows = ["0;1", "24;0", "48;2"]
    assert rain(rows, header="time (h);rain (mm/h)") == pytest.approx([2.4, 2.4, 7.2])
    assert rain(rows, "-t_end 3 -weather_unit cm/d", "time (h);rain") == pytest.approx([1, 1, 3])


AMBIGUOUS = ["01/02/2024;1", "02/02/2024;1", "03/02/2024;1"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([f"2024-01-0{day};1" for day in (1, 2, 3, 6, 7)], "line 5: there is a gap between"),
        (["2024-01-01;1", "2024-01-02;NA", "2024-01-03;1"], "line 3: a value is missing"),
        (["2024-01-01;1", "2024-01-02;-9999", "2024-01-03;1"], "line 3: -9999 .* is negative"),
        (["2024-01-02;1", "2024-01-01;1"], "line 3: .* is not later"),
        (["2024-02-29;1", "2024-02-30;1"], "line 3: '2024-02-30' is not a date"),
        (AMBIGUOUS, "line 2: the day and month .* ambiguous"),
        (["2024-01-01;1", "2024-01-02;1"], "ends at t = 2, before the run's end at t = 3"),
    ],
)
def test_faults_are_named(rows, message):
    with pytest.raises(ddsnes.InputError, match=message):
        rain(rows)


def test_date_order_can_be_given():
    assert rain(AMBIGUOUS, "-t_end 3 -weather_date_order dmy") == pytest.approx([0.1, 0.2, 0.3])
