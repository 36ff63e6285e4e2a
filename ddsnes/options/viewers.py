"""Checks the files that PETSc's viewers would write: it opens them on one rank, and late."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError

VIEWER = re.compile(r"\w*(monitor|view|converged_reason|converged_rate)\w*")


def require_writable(options: Mapping[str, str]) -> None:
    """A viewer is given as [type]:file[:format]."""
    for name, word in options.items():
        kind, file, *_ = *word.split(":"), ""
        to_file = kind in ("", "ascii", "binary") and file not in ("", "stdout", "stderr")
        if not (VIEWER.fullmatch(name) and to_file):
            continue
        path = Path(file)
        place = path if path.exists() else path.parent
        if place.is_dir() == (place is path) or not os.access(place, os.W_OK):
            raise InputError(f"-{name} cannot write {file}.")
