"""The options of a run that may continue a stored one."""

import shlex
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError
from .given import Options
from .sources import parse


def resolve(words: Mapping[str, str]) -> Options:
    options = Options(words)
    if not (name := options.get("restart")):
        return options
    from ..io.result import Result

    if Path(options.get("output", name)).resolve() != Path(name).resolve():
        raise InputError(
            f"-restart continues in {name}. To keep that file as it is, copy it first."
        )
    return options.over(Options(parse(shlex.split(Result(name).options))), name)
