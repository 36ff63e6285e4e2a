from pathlib import Path

import pytest

import ddsnes
from ddsnes.options.ambient import gather


@pytest.fixture(autouse=True)
def own_home(monkeypatch, tmp_path):
    (tmp_path / "home").mkdir()
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    for name in ("PETSC_OPTIONS", "PETSC_OPTIONS_YAML"):
        monkeypatch.delenv(name, raising=False)


def test_sources_win_in_petscs_order(monkeypatch):
    names = ["cells", "dt", "t_end", "dt_tol", "dt_max", "output_every"]
    for number, file in enumerate(("home/.petscrc", ".petscrc", "petscrc")):
        Path(file).write_text("".join(f"-{name} {number}\n" for name in names[number:]))
    monkeypatch.setenv("PETSC_OPTIONS", " ".join(f"-{name} 3" for name in names[3:]))
    monkeypatch.setenv("PETSC_OPTIONS_YAML", "dt: {max: 4}\noutput_every: 4")
    expected = {name: str(number) for number, name in enumerate(names)}
    assert gather(["-output_every", "5"]) == gather({"output_every": 5}) == expected
    assert "cells" not in gather(["-skip_petscrc"])


def test_alias_reaches_the_command_line():
    Path(".petscrc").write_text("alias -end -t_end\n-prefix_push soil_\n-n 2\n-prefix_pop\n")
    assert gather(["-end", "3"]) == {"soil_n": "2", "t_end": "3"}


def test_restart_keeps_to_the_stored_run(monkeypatch):
    Path(".petscrc").write_text("-cells 50\n-wall_time 60\n")
    monkeypatch.setenv("PETSC_OPTIONS", "-t_end 5")
    assert set(gather(["-restart", "run.h5"])) == {"restart", "wall_time", "t_end"}


def test_unreadable_surroundings(monkeypatch):
    monkeypatch.setenv("PETSC_OPTIONS", "-cells 4 4")
    with pytest.raises(ddsnes.InputError, match="PETSC_OPTIONS: '4' belongs to no option"):
        gather([])
    with pytest.warns(UserWarning, match="takes nothing from PETSC_OPTIONS"):
        assert gather({"dt": 1, "t_end": None}) == {"dt": "1"}
