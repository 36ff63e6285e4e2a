import shlex
import shutil
import sys
import zipfile
from pathlib import Path

import pytest
from support import ENVIRONMENT, ROOT, execute


@pytest.mark.slow
def test_wheel_runs_outside_the_checkout():
    shutil.copytree(ROOT / "ddsnes", "source/ddsnes", ignore=shutil.ignore_patterns("*.so"))
    for name in ("setup.cfg", "setup.py", "pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, "source")
    script = Path("source/setup.py")  # optimising would take most of a minute
    script.write_text(script.read_text().replace("-O3", "-O0"))
    build = [sys.executable, "-m", "pip", "wheel", "--no-deps", "--no-build-isolation", "./source"]
    execute(build)
    (wheel,) = Path().glob("ddsnes-*.whl")
    zipfile.ZipFile(wheel).extractall("installed")
    shutil.rmtree("source")
    program = "import sys, ddsnes.cli.main as cli; print(cli.__file__); sys.exit(cli.main())"
    words = [sys.executable, "-c", program, *shlex.split("-model soil -bc_top head:0 -output a.h5")]
    printed = execute(words, env=ENVIRONMENT | {"PYTHONPATH": "installed"}).stdout
    assert "installed/ddsnes/cli/main.py" in printed
    assert "finished" in printed
