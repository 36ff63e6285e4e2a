import re
from pathlib import Path

import pytest
from support import cli, simulate

import ddsnes


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("-model pmee", "unknown model 'pmee'. Did you mean pme?"),
        ("-snes_type madaptiv", "Did you mean madaptive?"),
        ("-pc_type gamgg", "Did you mean gamg?"),
        ("-t_ned 2", "unknown option -t_ned. Did you mean -t_end?"),
        ("-snes_moniter", "Did you mean -snes_monitor?"),
        ("-ksp_rtoll 1e-3", "Did you mean -ksp_rtol?"),
        ("-snes_max_it many", "many"),
        ("-snes_max_it -5", "must not be negative"),
        ("-snes_type nasm", "needs callbacks"),
        ("-snes_python_type os.getcwd", "must be one of ddsnes.Nested"),
        ("-ksp_monitor ascii:none/a.txt", "cannot write none/a.txt"),
        ("-dt -1", "-dt needs a positive number"),
        ("-t_end inf", "-t_end needs a finite number"),
        ("-pme_m nan", "-pme_m needs a finite number"),
        ("-cells 10,0", "whole number of 1 or more"),
        ("-cells 2,2,2,2", "at most 3"),
        ("-cells 10 10", "'10' belongs to no option"),
        ("-cells 90000,90000,90000", "GB of memory"),
        ("-domain 1,0", "from a finite end to a larger one"),
        ("-model toy -initial 1.5", "the law has no u above 1"),
        ("-model toy -pme_m 2", "-pme_m does not apply to -model toy"),
        ("-model none.py", "no such file"),
        ("-model soil -soil_class lome", "Did you mean loam?"),
        ("-model soil -soil_class loam -soil_n 1", "-soil_n must be above 1"),
        ("-model soil -bc_top atmosferic", "Did you mean atmospheric?"),
        ("-model soil -bc_top free_drainage", "belongs on the bottom side"),
        ("-model soil -bc_left no_flow", "unknown side in 1D 'left'"),
        ("-output none/run.h5", "cannot write none/run.h5"),
        ("-output .", "not a regular file"),
        ("-output a.h5 -output_fields uu", "Did you mean u?"),
        ("-restart none.h5", "cannot read none.h5"),
    ],
)
def test_bad_input_names_its_cause(line, message):
    with pytest.raises(ddsnes.InputError, match=re.escape(message)):
        simulate(line)
    assert not list(Path().iterdir())


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("-snes_tpye nested", 2, "Did you mean -snes_type?"),
        ("-output old.h5", 2, "the output old.h5 exists"),
        ("-snes_monitor :none/a.txt", 2, "cannot write none/a.txt"),
        ("-log_view :none/a.txt", 2, "cannot write none/a.txt"),
        ("-snes_max_it 1 -snes_error_if_not_converged", 3, "step from t = 0"),
        ("-snes_max_it 1", 3, "DIVERGED_MAX_IT"),
    ],
)
def test_one_message_and_one_status(line, status, message, ranks):
    Path("old.h5").write_text("precious")
    done = cli(line, ranks, status)
    assert done.stderr.startswith("ddsnes: ")
    assert message in done.stderr
    assert done.stderr.count("\n") == 1
    assert Path("old.h5").read_text() == "precious"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("-cells 9,9 -bc_top head:0@x=500:600", "condition 1 on the top side covers no face"),
        ("-region1_class sand -region1_z -50,-10", "region 1 covers no cell"),
        ("-pc_gamg_threshold 0.1", "-pc_gamg_threshold had no effect"),
    ],
)
def test_what_has_no_effect_is_flagged(line, message):
    with pytest.warns(UserWarning, match=message):
        simulate(f"-model soil -t_end 1e-3 {line}")


def test_summary():
    done = cli("-cells 2000 -dt 0.01 -output run.h5", ranks=2)
    lines = dict(re.findall(r"^(.{11}) (.*)$", done.stdout, re.MULTILINE))
    lines = {name.strip(): text.split()[0] for name, text in lines.items()}
    assert lines["steps"] == "100"
    assert int(lines["iterations"]) == ddsnes.Result("run.h5")["steps/iterations"].sum()
    assert float(lines["mass error"]) < 1e-8
    assert 0 < float(lines["L1 error"]) < 1e-3
    assert done.stdout.count("finished") == 1
    assert "[#" not in done.stdout + done.stderr  # no bar in a log


def test_help_is_short_and_petscs_is_on_request():
    ours = cli("-help").stdout
    assert "-soil_class" in ours
    assert ours.count("\n") < 130
    assert "-ksp_max_it" not in ours
    assert "-ksp_max_it" in cli("-help petsc").stdout
