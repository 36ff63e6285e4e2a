"""A table's rows of data, kept as blocks of text so that they take no more room than the file."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ..text import SIZE_LIMIT
from .cells import COMMENT_MARKS, DATE, END, NUMBER, TEXT, is_comment, is_void, look, trimmed
from .header import Header
from .spaced import Ruler
from .splitting import MOST_COLUMNS, blocks, split

DOUBTFUL = f"{COMMENT_MARKS}/"  # a row that begins so may be a comment
SUMMARY = r"(?i)(totals?|sum|mean|average|avg|min(imum)?|max(imum)?):?"


def _bounds(data: Array) -> Array:
    """Where each cell of a block begins, and where the last one ends."""
    return np.concatenate([[0], np.flatnonzero(data == 0) + 1])


class Body:
    """`lines` holds each row's line number."""

    def __init__(self, text: str, header: Header, delimiter: str, path: Path) -> None:
        self._header, self._delimiter, self._path = header, delimiter, path
        self._ruler: Ruler | None = None
        self._blocks: list[bytes] = []
        self._blanks = 0
        numbers, first = [], 1
        for lines in blocks(text[: self._end_of_data(text)]):
            skipped = min(max(header.start + 1 - first, 0), len(lines))
            lines, first = lines[skipped:], first + skipped
            block, kept = self._at_once(lines) or self._line_by_line(lines, first)
            if kept.size:
                numbers.append((first + kept).astype(np.int32))
                self._blocks.append(block)
            first += len(lines)
        self.lines = np.concatenate(numbers)
        self._counts = [len(part) for part in numbers]

    def texts(self, columns: Sequence[int] | None) -> Iterator[str]:
        """For some rows at a time, the cells of those columns or of all, each ending in END."""
        width = self._header.width
        for block in self._blocks:
            if columns is None:
                yield block.decode()
                continue
            data = np.frombuffer(block, np.uint8)
            bounds = _bounds(data)
            starts = bounds[:-1].reshape(-1, width)[:, columns].ravel()
            lengths = bounds[1:].reshape(-1, width)[:, columns].ravel() - starts
            places = np.cumsum(lengths)
            shifts = np.repeat(starts - (places - lengths), lengths)
            yield data[shifts + np.arange(places[-1])].tobytes().decode()

    def row(self, row: int) -> list[str]:
        width = self._header.width
        for block, count in zip(self._blocks, self._counts, strict=True):
            if row < count:
                bounds = _bounds(np.frombuffer(block, np.uint8))[row * width :]
                cells = block[bounds[0] : bounds[width] - 1].decode().split(END)
                return [cell.strip() for cell in cells]
            row -= count
        raise IndexError(row)

    def _at_once(self, lines: list[str]) -> tuple[bytes, Array] | None:
        """The block and its rows' places, if each line is a full row with no mark within quotes."""
        text, width, mark = "\n".join(["", *lines, ""]), self._header.width, self._delimiter
        if mark == " " or width > MOST_COLUMNS or re.search(rf"\n[ \"]*[{DOUBTFUL}\n{mark}]", text):
            return None
        data = np.frombuffer(text[1:].encode(), np.uint8).copy()
        ends = np.flatnonzero((data == ord(mark)) | (data == ord("\n")))
        if ends.size != width * len(lines) or (data[ends[width - 1 :: width]] != ord("\n")).any():
            return None
        data[ends] = 0
        if '"' in text:
            quotes = np.flatnonzero(data == ord('"'))
            opening, closing = quotes[::2], quotes[1::2]
            if not np.array_equal(np.searchsorted(ends, opening), np.searchsorted(ends, closing)):
                return None
            if data[opening - 1].any() or data[closing + 1].any():
                return None
            data = np.delete(data, quotes)
        return data.tobytes(), np.arange(len(lines))

    def _line_by_line(self, lines: list[str], first: int) -> tuple[bytes, Array]:
        rows, width = split(lines, self._delimiter, self._path), self._header.width
        for index, row in enumerate(rows):
            if row and (len(row) != width or row[0][:1] in f" \t{DOUBTFUL}"):
                rows[index] = self._mended(row, lines, index, first)
        text = END.join(chain.from_iterable([*rows, [""]]))
        return text.encode(), np.flatnonzero(list(map(len, rows)))

    def _end_of_data(self, text: str) -> int:
        """Words below the last row, and a row of totals, are no data."""
        end = len(text)
        while self._header.width > 1 and self._header.looks[0] in (NUMBER, DATE):
            while end and text[end - 1].isspace():
                end -= 1
            start = text.rfind("\n", 0, end) + 1
            row = trimmed(split([text[start:end][:2000]], self._delimiter, self._path)[0])
            prose = row and look(row[0]) == TEXT and not is_void(row[:1])
            valued = any(look(cell) == NUMBER for cell in row[1:2])
            if not start or row and not (prose and (not valued or re.fullmatch(SUMMARY, row[0]))):
                break
            end = start
        return end

    def _mended(self, row: list[str], lines: list[str], index: int, first: int) -> list[str]:
        """The row with a cell for each column; or none, if it is no data."""
        row, header = trimmed(row), self._header
        if not row or is_comment(row):
            return []
        fault = f"{self._path}, line {first + index}: {len(row)} values stand under"
        if len(row) > header.width:
            advice = " With decimal commas, separate the columns with semicolons."
            raise InputError(f"{fault} {header.width} columns.{advice * (self._delimiter == ',')}")
        if len(row) < header.width and self._delimiter == " ":
            self._ruler = self._ruler or Ruler(header.spans, lines[:400], header.width)
            if placed := self._ruler.place(lines[index]):
                return placed
            # Only a remark at the end can be left out without shifting a value.
            if any(each != TEXT for each in header.looks[len(row) :]):
                raise InputError(
                    f"{fault} {header.width} columns, and nothing shows which is missing. "
                    "Write NA in its place."
                )
        self._blanks += header.width - len(row)
        if self._blanks > SIZE_LIMIT // 2:  # as many as the largest file has numbers
            raise InputError(f"{fault} {header.width} columns, and so do too many other lines.")
        return row + [""] * (header.width - len(row))
