"""`ddsnes info`, `plot` and `export`, which need neither PETSc nor MPI."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from ..errors import InputError, nearest
from ..io.result import Result
from ..options import values
from ..options.given import Options
from ..options.sources import parse
from ..stepping.progress import say
from .help import EXPORT, PLOT


def require_among(command: str, words: Mapping[str, str], known: Iterable[str]) -> None:
    valid = [f"-{name}" for name in known]
    for option in (f"-{name}" for name in words):
        if option not in valid:
            raise InputError(f"ddsnes {command} has no option {option}.{nearest(option, valid)}")


def inspect(command: str, arguments: list[str]) -> None:
    if not arguments or arguments[0].startswith("-"):
        raise InputError(f"name the result first, as in `ddsnes {command} run.h5`.")
    words = parse(arguments[1:])
    require_among(command, words, {"plot": PLOT, "export": EXPORT}.get(command, ()))
    result = Result(arguments[0])
    if command == "info":
        from ..post.info import describe

        say(describe(result))
    elif command == "export":
        _export(result, Path(arguments[0]), words)
    else:
        _plot(result, Path(arguments[0]), words)


def _flag(words: Mapping[str, str], name: str) -> bool:
    try:
        return values.flag(words.get(name, "0"))
    except ValueError as wanted:
        raise InputError(f"-{name} needs {wanted}.") from None


def _export(result: Result, path: Path, words: Mapping[str, str]) -> None:
    from ..post.export import export

    options = Options(words)
    folder = Path(options.get("output") or path.with_suffix("" if path.suffix else ".tables"))
    for written in export(result, folder, options.get("overwrite", False), _flag(words, "vtk")):
        say(f"wrote {written}")


def _plot(result: Result, path: Path, words: Mapping[str, str]) -> None:
    from ..post.plot import plot

    try:
        time = values.number(words["time"]) if "time" in words else None
    except ValueError as wanted:
        raise InputError(f"-time needs {wanted}.") from None
    suffix = ".gif" if words.get("kind") == "animation" else ".png"
    output = Path(words.get("output") or path.with_suffix(suffix))
    plot(result, output, words.get("kind"), words.get("field"), time, _flag(words, "arrows"))
    print(f"wrote {output}")
