"""The one reader of users' tables. It never guesses where a guess could change a number."""

import csv
import re
import unicodedata
from collections import Counter
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..errors import InputError, choose, nearest
from .text import read_text

NUMERIC = re.compile(r"[+-]?[.,]?\d[\d.,' ]*([eEdD][+-]?\d+)?|\d{1,4}[-/. ]\w{1,9}[-/. ]\d+.*")
MISSING = ("", "-", "na", "n/a", "#n/a", "nan", "null", "none")
# A number with each decimal mark, its thousands grouped or not.
SPELLINGS = {
    name: re.compile(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}([{group}' ]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)"
        r"([eEdD][+-]?\d+)?"
    )
    for name, mark, group in (("point", ".", ","), ("comma", ",", "."))
}
SPREADSHEET_ERROR = re.compile(r"#(\S+[!?]|N/?[ABDV])", re.IGNORECASE)
UNIT = re.compile(r"\s*[(\[](.*)[)\]]\s*$")


class Table:
    """`names` of the columns (empty without a header), `rows` of text, and each row's line."""

    def __init__(self, path: str | Path, decimal: str | None = None) -> None:
        self.path = Path(path)
        self._decimal = decimal and choose("decimal mark", decimal, SPELLINGS)
        lines = re.split(r"\r\n|\r|\n", read_text(self.path))
        self._delimiter = _delimiter(lines)
        numbered = [(n, self._split(n, line)) for n, line in enumerate(lines, 1) if line.strip()]
        numbered = [(n, row) for n, row in numbered if any(row) and not row[0].startswith("sep=")]
        start, self.names = _header([row for _, row in numbered], self.path)
        body = [(n, row) for n, row in numbered[start:] if not _is_comment(row)]
        self.lines, self.rows = [n for n, _ in body], [row for _, row in body]
        self.width = len(self.names) or Counter(map(len, self.rows)).most_common(1)[0][0]
        for index, row in enumerate(self.rows):
            if len(row) > self.width:
                raise self.error(
                    index,
                    f"{len(row)} values stand under {self.width} columns. With decimal commas, "
                    "separate the columns with semicolons.",
                )
            row += [""] * (self.width - len(row))

    def _split(self, number: int, line: str) -> list[str]:
        if not line.isascii():
            line = unicodedata.normalize("NFKC", line).replace("\u2212", "-")
        if self._delimiter == " ":
            line = " ".join(line.split())
        try:
            row = next(csv.reader([line], delimiter=self._delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"{self.path}, line {number}: {error}.") from None
        row = [cell.strip() for cell in row]
        while row and not row[-1]:
            row.pop()
        return row

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[row]}: {cause}")

    def find(self, name: str) -> list[int]:
        """The columns of that name, whatever their letter case; or else whatever their unit."""
        wanted = _plain(name)
        return [i for i, own in enumerate(self.names) if _plain(own) == wanted] or [
            i for i, own in enumerate(self.names) if _plain(UNIT.sub("", own)) == wanted
        ]

    def column(self, name: str) -> int:
        found = self.find(name)
        if len(found) > 1:
            raise InputError(f"{self.path} has {len(found)} columns named '{name}'.")
        if not found:
            known = ", ".join(f"'{own}'" for own in self.names if own)
            listing = f"Its columns are {known}." if known else "It has no header."
            hint = nearest(name, self.names)
            raise InputError(f"{self.path} has no column '{name}'.{hint} {listing}")
        return found[0]

    def unit(self, column: int) -> str | None:
        """What the header gives in brackets."""
        match = UNIT.search(self.names[column]) if self.names else None
        return match[1].strip() if match else None

    def label(self, column: int) -> str:
        named = self.names and self.names[column]
        return f"column '{named}'" if named else f"column {column + 1}"

    def numbers(self, column: int) -> Array:
        mark = self._decimal or self._find_decimal(column)
        spelling = SPELLINGS[mark]
        plain = str.maketrans("dD.," if mark == "point" else "dD,.", "ee. ")
        values = np.empty(len(self.rows))
        for index, row in enumerate(self.rows):
            cell = row[column]
            if cell.lower() in MISSING:
                raise self.error(index, f"a value is missing in {self.label(column)}.")
            if spelling.fullmatch(cell):
                values[index] = float(re.sub("[ ']", "", cell.translate(plain)))
            if not spelling.fullmatch(cell) or not np.isfinite(values[index]):
                wanted = f"a finite number with a decimal {mark}"
                raise self.error(index, f"'{cell}' in {self.label(column)} is not {wanted}.")
        return values

    def _find_decimal(self, column: int) -> str:
        """From the first number in the column, or else in the table, that allows only one mark."""
        doubt = None
        for columns in ([column], range(self.width)):
            for index, row in enumerate(self.rows):
                for cell in (row[c] for c in columns if "." in row[c] or "," in row[c]):
                    fits = [name for name, form in SPELLINGS.items() if form.fullmatch(cell)]
                    if len(fits) == 1:
                        return fits[0]
                    if fits and doubt is None and ("," in cell or self._delimiter == ";"):
                        doubt = (index, cell)
            if doubt is None:
                return "point"
        assert doubt is not None
        raise self.error(
            doubt[0],
            f"'{doubt[1]}' may have a decimal mark or a mark for thousands. "
            "Say which with -table_decimal point or -table_decimal comma.",
        )


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def _is_comment(row: list[str]) -> bool:
    overflowed = len(row) > 1 and set(row[0]) == {"#"} and len(row[0]) > 2
    return row[0].startswith("#") and not (SPREADSHEET_ERROR.fullmatch(row[0]) or overflowed)


def _delimiter(lines: list[str]) -> str:
    """The first candidate that most lines with a number hold outside quotes."""
    bare = (re.sub(r'"[^"]*"', "0", line).strip() for line in lines[-400:] + lines[:400])
    sample = [line for line in bare if re.search(r"\d", line) and not line.startswith("#")]
    for mark in "\t;|, ":
        if 2 * sum(mark in line for line in sample) > len(sample):
            header = next((line for line in lines if line.strip()), "")
            if mark == "," and not any(m in header for m in ", ") and not re.search(r"\d", header):
                # One name over lines such as 0,5 means one column with decimal commas.
                named_later = any(
                    "," in line and re.search("[a-zA-Z]", line) for line in lines[:50]
                )
                return "," if named_later or any("." in line for line in sample) else ";"
            return mark
    return ","


def _header(rows: list[list[str]], path: Path) -> tuple[int, list[str]]:
    """Where the data starts, and the names above it. Titles above the names are skipped."""
    counts = [
        0 if _is_comment(row) else sum(bool(NUMERIC.fullmatch(cell)) for cell in row)
        for row in rows[:1000]
    ]
    if not any(counts):
        raise InputError(f"{path} holds no numbers.")
    usual = Counter(count for count in counts[::-1] if count).most_common(1)[0][0]
    width = max(len(row) for row, count in zip(rows, counts, strict=False) if count == usual)
    # A title can hold a number too, but no row of names follows the first row of data.
    full = next(i for i, count in enumerate(counts) if count >= usual)
    wide = [
        i
        for i in range(full)
        if not counts[i]
        and len(_names(rows[i])) >= min(usual, width)
        and not all(cell.lower() in MISSING for cell in rows[i])
    ]
    if not wide:
        return next(i for i, count in enumerate(counts) if count), []
    names = _names(rows[wide[-1]])
    if wide[-1] - 1 in wide and all(UNIT.fullmatch(c) or "/" in c or not c for c in names[1:]):
        units = [cell.strip("()[]") for cell in names] + [""] * len(rows[wide[-1] - 1])
        above = _names(rows[wide[-1] - 1])
        names = [f"{n} ({u})" if u else n for n, u in zip(above, units, strict=False)]
    return wide[-1] + 1, names


def _names(row: list[str]) -> list[str]:
    """NumPy writes its header behind a '#'."""
    return row[1:] if row[0] == "#" else [row[0].lstrip("# "), *row[1:]]
