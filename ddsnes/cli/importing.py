"""`ddsnes import`, which needs neither PETSc nor the compiled kernels."""

from pathlib import Path

from ..errors import InputError
from ..hydrus.convert import convert
from ..options.given import Options
from ..options.sources import parse
from ..stepping.progress import say
from .help import IMPORT
from .inspect import require_among

USAGE = "`ddsnes import FOLDER -output CASE`"


def import_project(arguments: list[str]) -> None:
    if not arguments or arguments[0].startswith("-"):
        raise InputError(f"name the project's folder first, as in {USAGE}.")
    words = parse(arguments[1:])
    require_among("import", words, IMPORT)
    if not words.get("output"):
        raise InputError(f"name a folder for the case, as in {USAGE}.")
    folder, options = Path(arguments[0]), Options(words)
    if folder.suffix.lower() == ".h1d":  # which lies beside the folder of the same name
        folder = folder.with_suffix("")
    report = convert(folder, Path(options.get("output")), options.get("overwrite", False))
    say("\n".join(f"{keyword:11} {text}" for keyword, text in report))
