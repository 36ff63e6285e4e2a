"""From a table's text to lines, and from lines to cells."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from ...errors import InputError
from .cells import COMMENT_MARKS

BLOCK = 1 << 17  # characters that are split at a time, which bounds the memory that cells take
MOST_COLUMNS = 1_000_000


def blocks(text: str) -> Iterator[list[str]]:
    """The lines, some at a time."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + BLOCK)
        end = len(text) if end < 0 else end
        block = text[start:end]
        if not block.isascii():
            block = unicodedata.normalize("NFKC", block).replace("\u2212", "-")
        yield block.split("\n")
        start = end + 1


def with_whole_names(head: str) -> str:
    """A spreadsheet's name may be broken over lines, within quotes. Join it, and keep the count."""
    broken = r'(?<![^,;\t\n])"[^"\n,;\t]{1,80}(\n[^"\n]{1,80}){1,3}"(?=[,;\t\n])'
    while '"' in head and (match := re.search(broken, head)):
        row, newline, rest = head[match.end() :].partition("\n")
        joined, breaks = match[0].replace("\n", " "), match[0].count("\n")
        head = head[: match.start()] + joined + row + newline * (breaks + 1) + rest
    return head


def split(lines: list[str], delimiter: str, path: Path) -> list[list[str]]:
    """One row for each line. A space as the delimiter stands for any run of white space."""
    if (longest := max(lines, key=len, default=""))[MOST_COLUMNS:]:
        if delimiter == " ":
            count = len(longest.split(None, MOST_COLUMNS))
        else:
            count = longest.count(delimiter) + 1
        if count > MOST_COLUMNS:
            raise InputError(
                f"{path} has over {MOST_COLUMNS:,} columns. Large cell data belongs in .npy."
            )
    if delimiter == " ":
        if not any('"' in line for line in lines):
            return [line.split() for line in lines]
        lines = [" ".join(line.split()) for line in lines]
    try:
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        if len(rows) == len(lines):
            return rows
    except csv.Error as error:
        if len(lines) == 1:
            raise InputError(f"{path}, at '{lines[0][:30]}': {error}.") from None
    # A quote that is never closed must not swallow the lines below it.
    return [split([line], delimiter, path)[0] for line in lines]


def find_delimiter(lines: list[str]) -> str:
    """The first candidate that most lines of data hold outside quotes."""
    bare = [re.sub(r'"[^"]*"', _stand_in, line[:2000]).strip(" ") for line in lines]
    sample = [s for s in bare if re.search(r"\d", s) and s[0] not in COMMENT_MARKS]
    # Prose may outnumber a short table's rows, but has more letters than digits.
    figures = [s for s in sample if sum(map(str.isdigit, s[:60])) >= sum(map(str.isalpha, s[:60]))]
    sample = figures if 8 * len(figures) >= len(sample) else sample
    for mark in "\t;|, ":
        if 2 * sum(mark in line for line in sample) > len(sample):
            return _if_not_decimal(bare, sample) if mark == "," else mark
    return ","


def _stand_in(quoted: re.Match[str]) -> str:
    return "0" if re.search(r"\d", quoted[0]) else "a"


def _if_not_decimal(lines: list[str], sample: list[str]) -> str:
    """Commas set columns apart, unless they stand only within numbers and never between names."""
    named = [line for line in lines if re.search("[a-zA-Z]{2}|^[a-zA-Z]", line)]
    words = (word for line in sample for word in line.split() if "," in word)
    if not all(re.fullmatch(r"[+-]?\d+,\d+([eE][+-]?\d+)?", word) for word in words):
        return ","
    if all(" " in line for line in sample):
        return "," if named and "," in named[-1] else " "
    if not named or any("," in line for line in named):
        return ","
    # One name over lines such as 0,5 means one column with decimal commas.
    return "," if " " in re.sub(r" *[(\[].*[)\]]", "", named[-1]) else ";"
