"""Chooses and saves a picture of a result."""

from pathlib import Path

from ..errors import InputError, choose
from ..io.result import Result
from . import histories, states
from .canvas import FORMATS, save
from .info import fields_of
from .maps import require_fluxes

HISTORIES = {
    "convergence": histories.convergence,
    "steps": histories.steps,
    "balance": histories.balance,
    "law": histories.law,
    "observations": histories.observations,
}


def plot(
    result: Result,
    path: Path,
    kind: str | None,
    field: str | None,
    time: float | None,
    arrows: bool = False,
) -> None:
    kind = kind or ("animation" if path.suffix == ".gif" else "state")
    choose("kind of picture", kind, ("state", "animation", *HISTORIES))
    formats = (".gif",) if kind == "animation" else FORMATS
    if path.suffix.lower() not in formats:
        raise InputError(f"the picture's name must end in {' or '.join(formats)}, unlike {path}.")
    fields = fields_of(result)
    usual = next(name for name in ("theta", "temperature", *fields) if name in fields)
    if kind == "observations":
        fields += [f"flux_{axis}" for axis in "xyz" if f"observations/flux_{axis}" in result]
    field = choose("field", field or usual, dict.fromkeys(fields))
    if arrows and kind in HISTORIES:
        raise InputError(f"-arrows belong on a state or an animation, and not on -kind {kind}.")
    if arrows:
        require_fluxes(result)
    if kind == "animation":
        states.animate(result, field, path, arrows)
    elif kind == "state":
        save(states.state(result, field, time, arrows), path)
    elif kind != "law" and not len(result["steps/t"]):
        raise InputError("this result holds no step yet.")
    else:
        save(HISTORIES[kind](result, field), path)
