"""From cells to numbers, with either decimal mark."""

import math
import re
from contextlib import suppress

import numpy as np

from ...arrays import Array
from .cells import END, is_missing

# A number with each decimal mark, its thousands grouped or not.
SPELLINGS = {
    name: rf"[+-]?((\d+|[1-9]\d{{0,2}}([{group}' ]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)"
    r"([eEdD][+-]?\d+)?"
    for name, mark, group in (("point", ".", ","), ("comma", ",", "."))
}
# What a cell that holds no number is read as. NaN stands for a missing value.
TRACE, UNREADABLE = -math.inf, math.inf
_TO_PLAIN = {"point": str.maketrans("dD", "ee", ",' "), "comma": str.maketrans("dD,", "ee.", ".' ")}
_SIMPLE = {"point": b"0123456789eE+- \0.", "comma": b"0123456789eE+- \0,"}


def marks_of(cell: str) -> list[str]:
    """The decimal marks with which the cell is a number."""
    return [name for name, form in SPELLINGS.items() if re.fullmatch(form, cell.strip())]


def to_numbers(text: str, mark: str) -> Array:
    """Of cells that each end in END."""
    if not text.encode().translate(None, _SIMPLE[mark]):
        with suppress(ValueError):
            cells = text.replace(",", ".").split(END)[:-1]
            values = np.fromiter(map(float, cells), float, len(cells))
            return np.where(np.isfinite(values), values, UNREADABLE)
    cells = text.split(END)[:-1]
    known = {cell: _number(cell.strip(), mark) for cell in set(cells)}
    return np.fromiter(map(known.__getitem__, cells), float, len(cells))


def _number(cell: str, mark: str) -> float:
    if re.fullmatch(SPELLINGS[mark], cell):
        value = float(cell.translate(_TO_PLAIN[mark]))
        return value if math.isfinite(value) else UNREADABLE
    if is_missing(cell):
        return math.nan
    return TRACE if re.fullmatch(r"(?i)t|tr|trace|< ?0?[.,]\d+", cell) else UNREADABLE
