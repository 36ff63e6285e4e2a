"""The `ddsnes` command."""

import os
import sys
import warnings
from collections.abc import Sequence
from itertools import takewhile

from ..errors import InputError, nearest
from ..launch import lasting_imports
from ..stepping.progress import say

COMMANDS = ("info", "plot", "export", "import", "study")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    # BLAS threads would fight the ranks for the cores. This must precede NumPy's import.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    try:
        return _dispatch(words)
    except InputError as error:
        print(f"ddsnes: {error}", file=sys.stderr)
        return 2


def _show(message: object, *where: object) -> None:
    print(f"ddsnes: warning: {message}", file=sys.stderr)


def _dispatch(words: list[str]) -> int:
    command = words[0] if words and not words[0].startswith("-") else None
    if command is not None and command not in COMMANDS:
        raise InputError(f"unknown command '{command}'.{nearest(command, COMMANDS)} See -help.")
    asks_help = {"-h", "-help", "--help"} & set(words)
    if not words or asks_help and "petsc" not in words:
        from .help import text

        after = words[min(map(words.index, asks_help)) + 1 :] if asks_help else []
        say(text(command, list(takewhile(lambda word: not word.startswith("-"), after))))
    elif words in (["-version"], ["--version"]):
        from .. import __version__

        print(f"ddsnes {__version__}")
    elif command in ("info", "plot", "export"):
        from .inspect import inspect

        with warnings.catch_warnings():
            warnings.showwarning = _show  # type: ignore[assignment]
            inspect(command, words[1:])
    elif command == "import":
        from .importing import import_project

        import_project(words[1:])
    else:
        with lasting_imports():
            from .job import job

        if words[1:] == ["petsc"]:  # PETSc lists the options that a run reads
            words += ["-cells", "4,4"]
        return job(words[1:], study=True) if command else job(words)
    return 0
