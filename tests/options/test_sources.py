from pathlib import Path

import numpy as np
import pytest
from support import simulate

import ddsnes
from ddsnes.options.sources import parse


def test_files_and_the_command_line_agree():
    Path("a.txt").write_text("# a comment\n-model toy -cells 9,7\n-t_end 5\n-snes_type mscheme\n")
    Path("a.yaml").write_text("model: toy\ncells: [9, 7]\nt_end: 5\nsnes:\n  type: mscheme\n")
    expected = simulate("-model toy -cells 9,7 -t_end 0.2 -snes_type mscheme")
    for option in ("-options_file a.txt", "-options_file_yaml a.yaml"):
        np.testing.assert_array_equal(simulate(f"-t_end 0.2 {option}")["u"], expected["u"])


def test_yaml_stays_text():
    Path("a.yaml").write_text("wall_time: 12:00:00\ndt: !!python/object/apply:os.getcwd []\n")
    assert parse(["-options_file_yaml", "a.yaml"]) == {"wall_time": "12:00:00", "dt": ""}


def test_file_that_includes_itself():
    Path("a.txt").write_text("-options_file a.txt")
    with pytest.raises(ddsnes.InputError, match="include itself"):
        parse(["-options_file", "a.txt"])
