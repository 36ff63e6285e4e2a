"""The first release, to run beside the present code."""

import os
import subprocess
from functools import cache
from pathlib import Path

COMMIT = "9fc3489"
ROOT = Path(__file__).resolve().parents[2]


@cache
def baseline(given: str | None) -> str:
    """Its command: the given one, or one that is built from this repository's history, once."""
    if given:
        return given
    folder = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"), "ddsnes", COMMIT)
    if not (folder / "scripts/setup").exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", COMMIT])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return f"{subprocess.check_output([folder / 'scripts/setup'], text=True).strip()}/bin/ddsnes"
