"""Finds a table's header among titles, blocks of metadata, comments and rows of units."""

import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from ...errors import InputError
from .cells import (
    BLANK,
    CLOCK,
    COMMENT_MARKS,
    DATE,
    NUMBER,
    TEXT,
    is_comment,
    is_void,
    look,
    trimmed,
)
from .labels import BRACKETS, is_unit_row
from .spaced import Span, name_spans
from .splitting import split

VALUES = (NUMBER, DATE, CLOCK)
SAMPLE = 20  # rows that show what the data looks like
LOOKED_AT = 200  # cells of a row


@dataclass
class Header:
    start: int  # the index of the first line of data
    looks: list[str]  # of each column's values
    width: int
    names: list[str] = field(default_factory=list)
    others: list[list[str]] = field(default_factory=list)  # more rows that may hold the names
    spans: list[Span] = field(default_factory=list)  # of the names, between spaces


class _Head:
    """The first lines of a table, each split only when it is asked for."""

    def __init__(self, lines: list[str], delimiter: str, path: Path) -> None:
        self.lines, self.delimiter, self.path = lines, delimiter, path
        self._rows: dict[int, list[str]] = {}

    def row(self, index: int) -> list[str]:
        if index not in self._rows:
            row = trimmed(split([self.lines[index]], self.delimiter, self.path)[0])
            self._rows[index] = [] if row and row[0].startswith("sep=") else row
        return self._rows[index]

    def looks(self, index: int) -> list[str]:
        row = self.row(index)
        return [] if not row or is_comment(row) else [look(cell) for cell in row[:LOOKED_AT]]

    def names(self, index: int, wanted: int) -> tuple[list[str], list[Span]]:
        """The line as a header, which may stand behind a comment mark."""
        line, row = self.lines[index], self.row(index)
        if self.delimiter != " ":
            return [row[0].lstrip(COMMENT_MARKS + "@/ ") or row[0], *row[1:]] if row else [], []
        text = line.lstrip(COMMENT_MARKS + "@/ ").rjust(len(line))
        spans = name_spans(text, wanted)
        return [text[a:b].strip('"') for a, b in spans], spans


def find_header(lines: list[str], delimiter: str, path: Path) -> Header:
    head = _Head(lines, delimiter, path)
    looks, width = _usual_row(head)
    typical = next(i for i in range(len(lines)) if _fits(head, i, looks, width))
    named = next((i for i in range(typical)[::-1] if _may_name(head, i, looks, width)), None)
    if named is None:
        start = next(i for i in range(typical + 1) if _holds_data(head, i, width))
        return Header(start, looks, width)
    start = next(i for i in range(named + 1, typical + 1) if _holds_data(head, i, None))
    block = [named]  # the neighbouring lines that may be names too, from the last upward
    for index in range(named)[::-1]:
        if _may_name(head, index, looks, width):
            block.append(index)
        elif head.looks(index):
            break
    return _from_block(head, block[:4], Header(start, looks, width))


def _usual_row(head: _Head) -> tuple[list[str], int]:
    """How each column's values look, and how many a row has, in the last of the first lines."""
    rows: list[tuple[list[str], int]] = []
    for index in range(len(head.lines))[::-1]:
        looks = head.looks(index)
        if any(each in VALUES for each in looks):
            rows.append((looks, len(head.row(index))))
        if len(rows) == SAMPLE:
            break
    if not rows:
        raise InputError(f"{head.path} holds no numbers.")
    # A short table may have more lines of metadata than of data, but those are mostly words.
    rows = [row for row in rows if row[0][0] != TEXT or rows[0][0][0] == TEXT] or rows
    width = Counter(length for _, length in rows).most_common(1)[0][0]
    alike = [looks for looks, length in rows if length == width]
    return list(Counter(map(tuple, alike)).most_common(1)[0][0]), width


def _fits(head: _Head, index: int, usual: list[str], width: int) -> bool:
    looks = head.looks(index)
    return (
        len(head.row(index)) == width
        and any(each in VALUES for each in looks)
        and all(a == b or BLANK in (a, b) for a, b in zip(looks, usual, strict=True))
    )


def _holds_data(head: _Head, index: int, width: int | None) -> bool:
    """Without a header, words in a row of another `width` are a title even beside a number."""
    row, looks = head.row(index), head.looks(index)
    if width and len(row) != width and TEXT in looks[:1]:
        return False
    return bool(looks) and (is_void(row) or any(each in VALUES for each in looks))


def _may_name(head: _Head, index: int, usual: list[str], width: int) -> bool:
    names = head.names(index, width)[0]
    looks = Counter(map(look, names[:LOOKED_AT]))
    wide = len(names) >= sum(each in (NUMBER, DATE) for each in usual)
    # A few names may be numbers, such as the depths of sensors, but not the first.
    worded = looks[TEXT] > 3 * looks[NUMBER] and look(names[0]) != NUMBER
    over_values = any(a in VALUES and look(b) == TEXT for a, b in zip(usual, names, strict=False))
    return wide and worded and over_values and not looks[DATE] and not is_void(names)


def _from_block(head: _Head, block: list[int], header: Header) -> Header:
    """Names stand over their units. Otherwise they are the last line that is no mere remark."""
    rows = {index: head.names(index, header.width)[0] for index in block}
    chosen, unit_row = block[0], []
    for index in block:
        below = next((i for i in range(index + 1, header.start) if head.row(i)), None)
        cells = [] if below is None else head.names(below, header.width)[0]
        if 0 < len(cells) <= len(rows[index]) and is_unit_row(cells):
            chosen, unit_row = index, cells
            break
    else:
        if is_comment(head.row(chosen)) and not any(map(_is_telling, rows[chosen])):
            fitting = [i for i in block if len(rows[i]) == header.width]
            chosen = next((i for i in fitting if any(map(_is_telling, rows[i]))), chosen)
    names, header.spans = head.names(chosen, header.width)
    if head.delimiter == " " and 0 < len(unit_row) < len(names):
        unit_row = _under(head, chosen, header, unit_row)
    bare_units = [c[1:-1] if BRACKETS.fullmatch(c) else c for c in unit_row] + [""] * len(names)
    header.names = [f"{n} ({u})" if u else n for n, u in zip(names, bare_units, strict=False)]
    if head.delimiter == " " and len(names) == header.width - 1 and CLOCK in header.looks:
        header.names.insert(header.looks.index(CLOCK), "")  # one name over a date and its time
    header.width = len(header.names)
    header.others = [row for i, row in rows.items() if i != chosen and len(row) == header.width]
    return header


def _is_telling(name: str) -> bool:
    return bool(BRACKETS.search(name) or re.fullmatch(r"(?i)date|time|day|year|[tuwxyz]", name))


def _under(head: _Head, named: int, header: Header, cells: list[str]) -> list[str]:
    """Fewer units than names, between spaces: each belongs to the name that it stands under."""
    below = next(i for i in range(named + 1, header.start) if head.row(i))
    row = [""] * len(header.spans)
    for cell, (a, b) in zip(cells, head.names(below, header.width)[1], strict=True):
        under = [i for i, (low, high) in enumerate(header.spans) if a < high and low < b]
        if len(under) != 1 or "  " not in head.lines[below]:
            raise InputError(
                f"{head.path}, line {below + 1}: '{cell}' stands under no one name. "
                "Write (-) for the columns without a unit."
            )
        row[under[0]] = cell
    return row
