import csv
from pathlib import Path

import h5py
import pytest
from support import cli

from ddsnes.study.measure import rates

CASE = """
import ddsnes
problem = ddsnes.Problem(
    phi=lambda u: u**4, domain=(0, 1), initial=0, boundary={"left": ddsnes.Dirichlet(1)}, t_end=3)
"""


def test_rates_of_known_sequences():
    assert rates([0.3**i for i in range(9)]) == pytest.approx((0.3, 1))
    assert rates([0.5 ** (2**i) for i in range(5)])[1] == pytest.approx(2)


@pytest.mark.slow
def test_study_of_a_users_problem_is_stopped_and_resumed():
    Path("=case.py").write_text(CASE)
    line = "study -quick -model =case.py -output out"
    assert "The same command resumes" in cli(f"{line} -wall_time 0.1", status=75).stderr
    kept = len(list(Path("out/cases").glob("*.json")))
    printed = cli(line, ranks=2).stdout
    with Path("out/cases.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert kept > 0
    assert f"{len(rows)} cases ({len(rows) - kept} run now" in printed
    assert {row["scheme"] for row in rows} == {"Newton", "M", "adaptive M", "nested"}
    assert not any(cell.startswith(("=", "+", "@")) for row in rows for cell in row.values())
    diverged = [row for row in rows if row["status"] == "diverged"]
    assert diverged
    assert all(row["scheme"] != "nested" and row["iterations"] == "" for row in diverged)
    with h5py.File("out/study.h5") as file:
        assert len(file["cases/iterations"]) == len(rows)
    assert len(list(Path("out").glob("*.png"))) == 5
