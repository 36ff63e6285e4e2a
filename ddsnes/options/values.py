"""From an option's text to its value. A parser raises ValueError with what it wanted."""

import math
import os
import re
from collections.abc import Callable
from typing import Any, NamedTuple

Parser = Callable[[str], Any]

ON = ("", "1", "true", "yes", "on")
OFF = ("0", "false", "no", "off")


class Option(NamedTuple):
    parse: Parser
    value: str
    help: str


def text(word: str) -> str:
    if not word:
        raise ValueError("a value")
    return word


def path(word: str) -> str:
    """Text that may name a file, which a stored option then names in full."""
    return text(word)


def number(word: str) -> float:
    try:
        value = float(word)
    except ValueError:
        raise ValueError("a number") from None
    if not math.isfinite(value):
        raise ValueError("a finite number")
    return value


def positive(word: str) -> float:
    if (value := number(word)) <= 0:
        raise ValueError("a positive number")
    return value


def not_negative(word: str) -> float:
    if (value := number(word)) < 0:
        raise ValueError("a number of 0 or more")
    return value


def whole(least: int, most: float = math.inf) -> Parser:
    def parse(word: str) -> int:
        if (value := number(word)) != int(value) or not least <= value <= most:
            limit = f"of {least} or more" if most == math.inf else f"from {least} to {most}"
            raise ValueError(f"a whole number {limit}")
        return int(value)

    return parse


def flag(word: str) -> bool:
    if word.lower() in ON:
        return True
    if word.lower() in OFF:
        return False
    raise ValueError("0 or 1")


def several(parser: Parser) -> Parser:
    def parse(word: str) -> list[Any]:
        try:
            return [parser(part.strip()) for part in word.split(",")]
        except ValueError as wanted:
            raise ValueError(f"a list with commas between, each entry {wanted}") from None

    return parse


def one_of(*names: str) -> Parser:
    def parse(word: str) -> str:
        if word.lower() not in names:
            raise ValueError(f"{', '.join(names[:-1])} or {names[-1]}")
        return word.lower()

    return parse


def numbers_or_file(word: str) -> list[float] | str:
    is_list = re.fullmatch(r"(?i)[-+,.\de\s]*|.*,.*", word)
    return several(number)(word) if is_list and not os.path.isfile(word) else word  # noqa: PTH113


def interval(word: str) -> list[float]:
    ends = several(number)(word)
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError("two numbers, the smaller first")
    return ends


def duration(word: str) -> float:
    """Seconds, from a number of them or a time as Slurm writes it, where 2:30 is 150 seconds."""
    if word.upper() in ("UNLIMITED", "INFINITE"):
        return math.inf
    try:
        days = re.fullmatch(r"(\d+)-(.+)", word)
        parts = [not_negative(part) for part in (days[2] if days else word).split(":")]
        if len(parts) > 3 or word.startswith("-"):
            raise ValueError
        zeros = [0.0] * (3 - len(parts))
        hours, minutes, seconds = parts + zeros if days else zeros + parts
        hours += 24 * number(days[1]) if days else 0
        return positive(str((hours * 60 + minutes) * 60 + seconds))
    except ValueError:
        raise ValueError(
            "a positive number of seconds, or HH:MM:SS, MM:SS or DAYS-HH[:MM[:SS]]"
        ) from None


def data(word: str) -> float | str:
    """A number, or else the name of a file. In a list, its , : and @ are %2C, %3A and %40."""
    try:
        float(word)
    except ValueError:
        if os.path.isfile(word):  # noqa: PTH113 - allows a long name
            return word
        return re.sub("%(2C|3A|40)", lambda code: chr(int(code[1], 16)), text(word))
    return number(word)
