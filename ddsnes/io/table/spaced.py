"""Tables with spaces between columns, where they may also be part of a name, or a blank."""

import re

from ... import units
from .labels import BRACKETS

Span = tuple[int, int]


def _spans(line: str, pattern: str = r'"[^"]*"|\S+') -> list[Span]:
    return [match.span() for match in re.finditer(pattern, line)]


def name_spans(line: str, wanted: int) -> list[Span]:
    """Where a header's names stand, each with its unit. The rows have `wanted` values."""
    spans = _spans(line, r'"[^"]*"|(?:\([^()]*\)|\[[^\]]*\]|\S)+')
    if all(BRACKETS.fullmatch(line[a:b]) for a, b in spans):
        return spans
    for belongs in (BRACKETS.fullmatch, units.parse):
        joined = spans[:1]
        for a, b in spans[1:]:
            if (
                b - a > 1
                and belongs(line[a:b])
                and a - joined[-1][1] <= 1 + (belongs is not units.parse)
            ):
                a = joined.pop()[0]
            joined.append((a, b))
        if belongs is not units.parse or len(joined) == wanted:
            spans = joined
    wide_apart = _spans(line, r"\S+(?: \S+)*")
    return wide_apart if len(spans) > wanted == len(wide_apart) else spans


class Ruler:
    """Where the columns stand, if the header and the full rows line up."""

    def __init__(self, names: list[Span], lines: list[str], width: int) -> None:
        full = [spans for spans in (names, *map(_spans, lines)) if len(spans) == width]
        self._columns = [
            (min(a for a, _ in column), max(b for _, b in column))
            for column in zip(*full, strict=True)
        ]
        pairs = zip(self._columns, self._columns[1:], strict=False)
        if any(left[1] > right[0] for left, right in pairs) or not any("  " in s for s in lines):
            self._columns = []

    def place(self, line: str) -> list[str] | None:
        """A row with blanks, if each of its values stands under one column of its own."""
        row = [""] * len(self._columns)
        for a, b in _spans(line):
            under = [i for i, (low, high) in enumerate(self._columns) if a < high and low < b]
            if len(under) != 1 or row[under[0]]:
                return None
            row[under[0]] = line[a:b].strip('"')
        return row
