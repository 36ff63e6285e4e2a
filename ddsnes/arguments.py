"""Checks of the numbers and functions that a user passes."""

import dis
import inspect
import re
from decimal import Decimal
from numbers import Real
from types import FunctionType, MethodType
from typing import Any

import numpy as np

from .arrays import Function
from .errors import InputError, require


def as_float(value: Any, what: str, wanted: str = "a number") -> float:
    """A finite real number of any kind. `wanted` is all that may be given in its place."""
    array = np.asarray(value, dtype=object)
    if array.size != 1:
        raise InputError(f"{what} must be {wanted}, not an array of shape {array.shape}.")
    if not isinstance(item := array.item(), Real | Decimal | np.bool_):
        raise InputError(f"{what} must be {wanted}, not a {type(item).__name__}.")
    require(what, result := float(item))  # type: ignore[arg-type]
    return result


def require_form(function: Any, what: str, *forms: str) -> str:
    """The first of the `forms`, such as "x, t", in which the function can be called."""
    wanted = " or ".join(f"({form})" for form in forms)
    advice = f"{what} must be a function of {wanted}, as in `lambda {forms[0]}: ...`"
    if not callable(function):
        raise InputError(f"{advice}, not a {type(function).__name__}.")
    signature = _signature(function)
    if signature is None:
        return forms[0]
    for form in forms:
        try:
            bound = signature.bind(*form.split(", "))
        except TypeError:
            continue
        # The right names in another order, or (x, y, t), would be wrong in silence.
        names = bound.arguments
        shuffled = set(names) == set(bound.args) and tuple(names) != bound.args
        misplaced = "t" in bound.args and names.get("t", "t") != "t"
        # So would (x, u, k=1) for (x, t, u), or D(u) for D(x).
        mistaken = "x" in bound.args and any(
            name in ("t", "u") and role != name and reads(function, position)
            for position, (name, role) in enumerate(names.items())
        )
        if not (shuffled or misplaced or mistaken):
            return form
    takes = ", ".join(signature.parameters)
    hint = " A D(u) goes into Phi.from_diffusivity." * (takes == "u" and "diffusion" in what)
    raise InputError(f"{advice}, but it takes ({takes}).{hint}")


def _signature(function: Function) -> inspect.Signature | None:
    """None if it cannot be told. Further arguments of a ufunc are where it writes its result."""
    if isinstance(function, np.vectorize):
        return _signature(function.pyfunc)
    if isinstance(function, np.ufunc):
        kind = inspect.Parameter.POSITIONAL_ONLY
        return inspect.Signature(
            [inspect.Parameter(f"x{i + 1}", kind) for i in range(function.nin)]
        )
    try:
        return inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):
        return None


def reads(function: Function, position: int) -> bool:
    """False only if the function is sure to ignore its argument at that position."""
    if isinstance(function, MethodType):
        return reads(function.__func__, position + 1)
    if not isinstance(function, FunctionType) or position >= function.__code__.co_argcount:
        return True
    code = function.__code__
    name = code.co_varnames[position]
    if name in code.co_cellvars or {"locals", "vars", "eval", "evaluate"} & set(code.co_names):
        return True
    for instruction in dis.get_instructions(code):
        # A text counts too, since packages such as numexpr look its names up in the caller.
        for word in _flat(instruction.argval):
            if isinstance(word, str) and re.search(rf"\b{name}\b", word):
                return True
    return False


def _flat(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)
