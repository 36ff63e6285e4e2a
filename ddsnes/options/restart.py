"""The options of a run that may continue a stored one."""

import math
import re
import shlex
import warnings
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError
from .given import NOT_STORED, Options, lookup
from .sources import parse
from .values import OFF
from .viewers import VIEWER
from .words import split

# Solvers under these prefixes work on one rank's part, however many ranks there are.
ON_ONE_RANK = re.compile(r"(^|_)(sub|redundant|telescope)_")
PARALLEL_PACKAGES = ("mumps", "superlu_dist", "pastix", "strumpack", "mkl_cpardiso")


def resolve(words: Mapping[str, str], ranks: int | None = None) -> Options:
    """The given options, over those that -restart finds. `ranks` is by default the world's."""
    options = Options(words)
    if name := options.get("restart"):
        options = _over_stored(options, name, ranks)
    # PETSc would take such a value for the name of a file.
    off = [n for n, w in options.words.items() if VIEWER.fullmatch(n) and w.lower() in OFF]
    return _without(options, [name for name in off if not lookup(name)])


def _without(options: Options, names: list[str]) -> Options:
    return Options({name: word for name, word in options.words.items() if name not in names})


def _over_stored(given: Options, name: str, ranks: int | None) -> Options:
    from ..io.result import Result
    from ..petsc import MPI

    if Path(given.get("output", name)).resolve() != Path(name).resolve():
        raise InputError(
            f"-restart continues in {name}. To keep that file as it is, copy it first."
        )
    result, ranks = Result(name), ranks or MPI.COMM_WORLD.size
    stored = Options(parse(split(result.options)))
    if "weather" in stored and "weather" in given:  # the result knows that table by its values
        stored = Options(stored.words | {"weather": given.words["weather"]})
    unfit = [each for each in _unfit(stored, given, ranks) if each not in given]
    if unfit:
        warnings.warn(
            f"{_line(stored, unfit)}, which {name} was run with, cannot serve on {ranks} "
            f"rank{'s' * (ranks > 1)}, and is left out.",
            stacklevel=2,
        )
    options = given.over(_without(stored, unfit), name)
    if changed := _changed(given, stored):
        at_end = result.status == "finished" and not {"t_end", "weather_end"} & set(changed)
        if at_end and given.get("overwrite"):
            raise InputError(
                f"{name} is finished, so {_line(given, changed)} would compute nothing. -overwrite "
                f"starts afresh with -output {shlex.quote(name)}, and not with -restart."
            )
        if at_end:
            warnings.warn(
                f"{name} is finished, so {_line(given, changed)} has no effect. Give a later "
                f"-t_end to go on, or -output {shlex.quote(name)} -overwrite to start afresh.",
                stacklevel=2,
            )
        elif given.get("overwrite"):
            warnings.warn(f"-restart continues {name}, so -overwrite has no effect.", stacklevel=2)
    return options


def _line(options: Options, names: list[str]) -> str:
    return Options({name: options.words[name] for name in names}).command_line()


def _changed(given: Options, stored: Options) -> list[str]:
    """The given options that would alter the steps or the stored states."""

    def differs(name: str) -> bool:
        if lookup(name):
            return given.get(name) != stored.get(name)
        return not VIEWER.fullmatch(name) and given.words[name] != stored.words.get(name)

    idle = (*NOT_STORED, "output", "model", "checkpoint_interval")
    return [name for name in given.words if name not in idle and differs(name)]


def _unfit(stored: Options, given: Options, ranks: int) -> list[str]:
    """PETSc's stored options that were meant for another number of ranks."""
    words = stored.words | given.words
    unfit: list[str] = []
    parts = {
        n: int(w)
        for n, w in words.items()
        if re.fullmatch("da_processors_[xyz] [1-9][0-9]*", f"{n} {w}")
    }
    product, is_whole = math.prod(parts.values()), len(parts) == len(stored.get("cells", []))
    if ranks % product or (is_whole and product != ranks):
        unfit += parts
    for name, word in words.items() if ranks > 1 else ():
        if ON_ONE_RANK.search(name):
            continue
        if name.endswith(("mat_type", "vec_type")) and word.startswith("seq"):
            unfit.append(name)
        elif name.endswith("pc_type") and word in ("ilu", "icc", "lu", "cholesky"):
            factor = name.removesuffix("type") + "factor_"
            if not _factors_in_parallel(word, words.get(f"{factor}mat_solver_type")):
                unfit += [name, *(other for other in words if other.startswith(factor))]
    return unfit


def _factors_in_parallel(kind: str, package: str | None) -> bool:
    from ..petsc import PETSc

    if package is None and kind in ("lu", "cholesky"):
        return bool(PETSc.Sys.hasExternalPackage("mumps"))
    return package in PARALLEL_PACKAGES
