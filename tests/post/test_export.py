import csv
import sys
from pathlib import Path

import numpy as np
import pytest
from support import execute, simulate

from ddsnes.cli.main import main
from ddsnes.post import export

COLUMN = "-model soil -cells 5 -bc_top flux:1 -t_end 1 -output_times 0.5 -observe 10,90"


def columns(path):
    with Path(path).open() as file:
        titles, *rows = csv.reader(file)
    return {title: [row[k] for row in rows] for k, title in enumerate(titles)}


def numbers(cells):
    return np.array(cells, dtype=float).tolist()


def test_every_number_is_written_in_full(monkeypatch):
    result = simulate(f"{COLUMN} -output run.h5")
    monkeypatch.setattr(export, "PIECE", 7)
    assert main(["export", "run.h5", "-output", "a/b"]) == 0
    steps, seen, profiles = (columns(f"a/b/{n}.csv") for n in ("steps", "observations", "profiles"))
    assert numbers(steps["inflow_top (cm)"]) == result["steps/inflow_top"].tolist()
    assert steps["iterations"] == [str(count) for count in result["steps/iterations"]]
    assert numbers(seen["z (cm)"][:4]) == [10, 90, 10, 90]
    assert numbers(seen["head (cm)"]) == result["observations/head"].ravel().tolist()
    assert numbers(profiles["t (d)"]) == [0] * 5 + [0.5] * 5 + [1] * 5
    assert numbers(profiles["theta"]) == result["theta"].ravel().tolist()


def test_it_needs_no_petsc_and_has_no_profiles_in_2d():
    simulate("-cells 6,6 -t_end 0.1 -output run.h5")
    blocked = "import sys; sys.modules.update(petsc4py=None, mpi4py=None)"
    call = "from ddsnes.cli.main import main; sys.exit(main(['export', 'run.h5']))"
    execute([sys.executable, "-c", f"{blocked}; {call}"])
    assert [path.name for path in Path("run").iterdir()] == ["steps.csv"]


def test_measurements_are_not_overwritten(capsys):
    simulate(f"{COLUMN} -output run.h5")
    Path("observations.csv").write_text("precious")
    assert main(["export", "run.h5", "-output", "."]) == 2
    assert "-overwrite" in capsys.readouterr().err
    assert Path("observations.csv").read_text() == "precious"
    assert main(["export", "run.h5", "-output", ".", "-overwrite"]) == 0
    assert numbers(columns("observations.csv")["t (d)"])[-1] == pytest.approx(1)
