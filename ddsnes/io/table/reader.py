"""A table's columns, by name and as numbers."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ... import units
from ...arrays import Array
from ...errors import InputError, choose, nearest
from ..text import read_text
from . import labels
from .advice import advice
from .body import Body
from .cells import END, is_missing
from .header import find_header
from .numbers import SPELLINGS, marks_of, to_numbers
from .splitting import blocks, find_delimiter, with_whole_names

HEAD, HEAD_SIZE = 2000, 100_000  # the lines and characters within which the data must begin
NAMES_SIZE = 10_000  # characters within which a name may be broken over lines
WORKBOOK = r"(?is)(.*\.xls[xm])(?::(.+))?"


class Table:
    """`names` of the columns (empty without a header), and how their values `look`.

    A workbook's sheet is named as in `book.xlsx:SHEET`.
    """

    def __init__(self, path: str | os.PathLike[str], decimal: str | None = None) -> None:
        self.path = Path(path)
        self._decimal = decimal and choose("decimal mark", decimal, SPELLINGS)
        if book := re.fullmatch(WORKBOOK, os.fspath(path)):
            from .workbook import sheet_text

            text = sheet_text(book[1], book[2])
        else:
            text = read_text(self.path).replace("\r\n", "\n").replace("\r", "\n")
            text = with_whole_names(text[:NAMES_SIZE]) + text[NAMES_SIZE:]
        head = _first_lines(text)
        filled = [line for line in head if line.strip()]
        self._delimiter = "\t" if book else find_delimiter(filled[:-30][:30] + filled[-30:])
        header = find_header(head, self._delimiter, self.path)
        self.names, self.width = header.names, header.width
        self.looks = (header.looks + [""] * self.width)[: self.width]
        self._other_names, self._legend = header.others, head[: header.start]
        self._body = Body(text, header, self._delimiter, self.path)

    def __len__(self) -> int:
        return len(self._body.lines)

    def line(self, row: int) -> int:
        return int(self._body.lines[row])

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.line(row)}: {cause}")

    def find(self, name: str) -> list[int]:
        """The columns of that name, whatever their letter case; or else whatever their unit."""
        wanted = labels.plain(name)
        for names in (self.names, *self._other_names):
            for form in (labels.plain, labels.bare):
                if found := [i for i, own in enumerate(names) if form(own) == wanted]:
                    return found
        return []

    def column(self, name: str) -> int:
        """The one column of that name, or else of that number, counted from 1."""
        found = self.find(name)
        if not found and name.isdecimal() and 0 < int(name) <= self.width:
            return int(name) - 1
        if len(found) > 1:
            numbers = " or ".join(str(column + 1) for column in found)
            raise InputError(
                f"{self.path} has {len(found)} columns named '{name}'. Give a number: {numbers}."
            )
        if not found:
            known = ", ".join(f"'{own}'" for own in self.names[:100] if own)
            unnamed = f"It has no header, so give a number from 1 to {self.width}."
            listing = f"Its columns are {known}." if known else unnamed
            hint = nearest(name, self.names[:100])
            raise InputError(f"{self.path} has no column '{name}'.{hint} {listing}")
        return found[0]

    def name(self, column: int) -> str:
        return self.names[column] if self.names else ""

    def label(self, column: int) -> str:
        return f"column '{self.name(column)}'" if self.name(column) else f"column {column + 1}"

    def short_name(self, column: int) -> str:
        name = labels.BRACKETS.sub("", self.name(column)).partition(",")[0]
        return f"'{name}'" if name else f"column {column + 1}"

    def legend(self, column: int) -> str:
        """What the lines above the header say of the column."""
        return labels.legend_entry(labels.BRACKETS.sub("", self.name(column)), self._legend[:-1])

    def unit(self, column: int) -> str | None:
        """What the header or the legend gives as the unit. A bracket may also hold a remark."""
        own = labels.unit_in_name(self.name(column))
        return (
            own if own and units.parse(own) else labels.unit_in_legend(self.legend(column)) or own
        )

    def texts(self, columns: Sequence[int] | None) -> Iterator[str]:
        """For some rows at a time, the cells of those columns or of all, each ending in END."""
        return self._body.texts(columns)

    def row(self, row: int) -> list[str]:
        return self._body.row(row)

    def holds(self, column: int, text: str) -> Array:
        """Whether each of the column's cells is that text, in any letter case."""
        cells = (cell for part in self.texts([column]) for cell in part.split(END)[:-1])
        wanted = text.strip().casefold()
        return np.fromiter((c.strip(" '").casefold() == wanted for c in cells), bool, len(self))

    def readings(self, column: int | None) -> Array:
        """The numbers of a column or of all, with NaN, TRACE or UNREADABLE for other cells."""
        mark = self._decimal or self._find_decimal(column)
        values, filled = np.empty(len(self) * (self.width if column is None else 1)), 0
        for text in self.texts(None if column is None else [column]):
            part = to_numbers(text, mark)
            values[filled : filled + part.size] = part
            filled += part.size
        return values

    def numbers(self, column: int | None = None) -> Array:
        """A column, or by default the whole table. Each cell must hold a number."""
        values = self.readings(column)
        if not (finite := np.isfinite(values)).all():
            first = int(finite.argmin())
            raise self.no_number(
                *(divmod(first, self.width) if column is None else (first, column))
            )
        return values.reshape(-1, self.width) if column is None else values

    def no_number(self, row: int, column: int, cures: str = "") -> InputError:
        if is_missing(cell := self.row(row)[column]):
            return self.error(row, f"a value is missing in {self.label(column)}.{cures}")
        wanted = f"a finite number with a decimal {self._decimal or self._find_decimal(column)}"
        return self.error(row, f"'{cell[:60]}' in {self.label(column)} is not {wanted}.{cures}")

    def _find_decimal(self, column: int | None) -> str:
        """From the first number in the column, or else in the table, that allows only one mark."""
        doubt = None
        for where in dict.fromkeys((column, None)):
            passed = 0
            for text in self.texts(None if where is None else [where]):
                cells = text.split(END) if "." in text or "," in text else []
                for cell in (c for c in dict.fromkeys(cells) if "." in c or "," in c):
                    if len(fits := marks_of(cell)) == 1:
                        return fits[0]
                    if fits and doubt is None and ("," in cell or self._delimiter in ";\t"):
                        place = passed + cells.index(cell)
                        doubt = (place // self.width if where is None else place, cell.strip())
                passed += text.count(END)
            if doubt is None:
                return "point"
        assert doubt is not None
        if "," not in doubt[1] and self._delimiter == "\t":
            return "point"
        raise self.error(
            doubt[0],
            f"'{doubt[1]}' may have a decimal mark or a mark for thousands."
            + advice({f"-table_decimal {m}": f"if the decimal mark is a {m}" for m in SPELLINGS}),
        )


def _first_lines(text: str) -> list[str]:
    """Enough lines to hold the header and some data."""
    lines: list[str] = []
    for block in blocks(text):
        lines += block[: HEAD - len(lines)]
        if len(lines) == HEAD or (sum(map(len, lines)) > HEAD_SIZE and len(lines) > 3):
            break
    return lines
