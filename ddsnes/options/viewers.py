"""Checks the files that PETSc's viewers would write: it opens them on one rank, and late."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError

VIEWER = re.compile(r"(\w+_)?(monitor|view|converged_reason|converged_rate)(_\w+)?")
TO_FILE = ("", "ascii", "binary", "hdf5", "vtk")


def require_writable(options: Mapping[str, str]) -> None:
    """A viewer is given as [type]:file[:format]. It must not overwrite the result."""
    results = [Path(options[name]).resolve() for name in ("output", "restart") if name in options]
    for name, word in options.items():
        kind, file, *_ = *word.split(":"), ""
        if not VIEWER.fullmatch(name) or kind not in TO_FILE or file in ("", "stdout", "stderr"):
            continue
        path = Path(file)
        place = path if os.path.exists(path) else path.parent  # noqa: PTH110 - any length
        if place.is_dir() == (place is path) or not os.access(place, os.W_OK):
            raise InputError(f"-{name} cannot write {file}.")
        if path.resolve() in results:
            raise InputError(f"-{name} would overwrite the result {file}. Give it another file.")
