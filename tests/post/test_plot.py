import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from support import ROOT, execute, simulate

import ddsnes
from ddsnes.cli.main import main
from ddsnes.post import histories, states

WITHOUT_PETSC = """
import sys
sys.modules.update(petsc4py=None, mpi4py=None)
import ddsnes
from ddsnes.cli.main import main
assert ddsnes.Result(sys.argv[1])["theta"].shape[1] == 12
assert main(["info", sys.argv[1]]) == main(["plot", sys.argv[1], "-output", "a.png"]) == 0
assert main(["-model", "pme"]) == 2
"""


def test_reading_needs_neither_petsc_nor_mpi():
    done = execute([sys.executable, "-c", WITHOUT_PETSC, ROOT / "tests/io/format1.h5"])
    assert "status          stopped" in done.stdout
    assert "solving needs petsc4py" in done.stderr
    assert np.array(Image.open("a.png")).std() > 0


@pytest.mark.parametrize("kind", ["convergence", "steps", "balance", "law", "observations"])
def test_histories_have_labelled_axes(kind):
    result = ddsnes.Result(ROOT / "tests/io/format1.h5")
    picture = getattr(histories, kind)(result, "head")
    assert all(panel.get_ylabel() and panel.lines for panel in picture.axes)
    assert picture.axes[-1].get_xlabel()
    assert main(["plot", str(result._path), "-kind", kind, "-output", "a.svg"]) == 0


@pytest.mark.parametrize(("cells", "panels"), [("8", 1), ("8,6", 1), ("8,6,5", 3)])
def test_states_and_animation(cells, panels):
    result = simulate(
        f"-model soil -cells {cells} -bc_top head:0 -t_end 0.1 -output_times 0.05 -output run.h5"
    )
    panel = states.state(result, "head", None).axes[panels - 1]
    assert panel.get_ylabel() == "z (cm)"
    drawn = panel.images[0].get_array() if panel.images else panel.lines[-1].get_xdata()
    head = result["head", -1]
    np.testing.assert_array_equal(drawn, head[..., 4] if panels == 3 else head)
    assert main(["plot", "run.h5", "-kind", "animation"]) == 0
    assert Image.open("run.gif").n_frames == 3


def test_picture_never_replaces_the_result(capsys):
    simulate("-cells 9 -output run.h5")
    before = Path("run.h5").read_bytes()
    assert main(["plot", "run.h5", "-output", "run.h5"]) == 2
    assert "must end in .png" in capsys.readouterr().err
    assert Path("run.h5").read_bytes() == before


def test_a_time_that_is_not_stored_is_named(capsys):
    simulate("-cells 8 -t_end 0.2 -output run.h5")
    assert main(["plot", "run.h5", "-time", "300", "-output", "a.png"]) == 0
    assert "warning: no state is stored at t = 300" in capsys.readouterr().err
