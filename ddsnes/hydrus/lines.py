"""An input file of HYDRUS-1D: lines of labels, which are not read, between lines of values."""

import math
import re
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError
from ..io.text import read_text

NEWEST = 5  # the last version of the files whose layout is known
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?", re.IGNORECASE | re.ASCII)
FLAG = re.compile(r"\.?(t|f|true|false)\.?", re.IGNORECASE)
REPEAT = re.compile(r"(\d{1,3})\*(.+)")  # Fortran's 3*0.5
LARGEST = 3.5e38  # HYDRUS-1D holds its numbers in single precision
WANTED = {"": "a number", "#": "a whole number", "?": "t or f"}


class Place(NamedTuple):
    path: Path
    line: int

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}: {cause}.")

    def require(self, holds: object, cause: str) -> None:
        if not holds:
            raise self.error(cause)

    def lacking(self, *features: str) -> InputError:
        return self.error(
            f"the flow in this project depends on {', and on '.join(features)}, which ddsnes "
            "does not have. Nothing was imported"
        )


class Row(dict[str, Any]):
    """Values under the names that HYDRUS-1D gives them, and where they stand."""

    place: Place


def printable(text: str, most: int = 80) -> str:
    """One short line, which can neither end a comment nor steer a terminal."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())[:most]


class Lines:
    def __init__(self, folder: Path, name: str) -> None:
        self._path = _find(folder, name)
        self._lines = re.split(r"\r*\n|\r", read_text(self._path).rstrip())
        self._at = self.version = 0
        self.place.require(any(self._lines), "the file is empty")
        while not self._lines[self._at].strip():
            self._at += 1
        first = self._lines[self._at].strip()
        if found := re.fullmatch(r"(?i)Pcp_File_Version\s*=\s*(\d{1,3})", first):
            self._at, self.version = self._at + 1, int(found[1])
        self.place.require(
            self.version <= NEWEST,
            f"the file has version {self.version}, and only those up to {NEWEST} are known",
        )

    @property
    def place(self) -> Place:
        """Of the last line that was read."""
        return Place(self._path, max(self._at, 1))

    def text(self, what: str = "its last block") -> str:
        self.place.require(self._at < len(self._lines), f"the file ends before {what}")
        self._at += 1
        return self._lines[self._at - 1].strip()

    def ahead(self) -> list[str]:
        """The lines to come that are not empty."""
        return [line for line in map(str.strip, self._lines[self._at :]) if line]

    def seek(self, title: str, letter: str) -> None:
        """Go on after the heading of a block. Its letter varies, so its title counts first."""
        for mark in (title.upper(), f"BLOCK {letter}"):
            for at in range(self._at, len(self._lines)):
                if "*" in self._lines[at] and mark in self._lines[at].upper():
                    self._at = at + 1
                    return
        raise self.place.error(f"no block {letter}, of {title}, follows")

    def row(self, names: str, labels: int = 1, optional: str = "") -> Row:
        """One line's values, after some lines of labels. A name ends in ? for a flag, and in # for
        a whole number. Flags that are `optional` may be missing, and further values are ignored."""
        wanted = names.split()
        words = self._words(_spoken(wanted[0]), labels)
        # Else 0,5 would pass for two numbers, of which HYDRUS-1D would read the first.
        if re.search(r"\d,\d", line := self._lines[self._at - 1]):
            spaced = re.search(r"[\w.]\s+[\w.+-]", line)
            self.place.require(len(wanted) > 1 and not spaced, "numbers need a decimal point")
        row = Row({name.rstrip("?"): False for name in optional.split()})
        wanted += optional.split()[: max(len(words) - len(wanted), 0)]
        for index, name in enumerate(wanted):
            self.place.require(index < len(words), f"the line ends before {_spoken(name)}")
            row[name.rstrip("?#")] = self._value(words[index], name)
        row.place = self.place
        return row

    def count(self, name: str, labels: int = 1) -> int:
        found = self.row(f"{name}#", labels)[name]
        self.place.require(found >= 0, f"{_spoken(name)} must not be negative")
        return found

    def numbers(self, name: str, count: int, labels: int = 1) -> list[Any]:
        """A list, which may wrap over lines."""
        found: list[Any] = []
        while len(found) < count:
            words = self._words(_spoken(name), 0 if found else labels)
            found += [self._value(word, name) for word in words[: count - len(found)]]
        return found

    def _words(self, what: str, labels: int) -> list[str]:
        for _ in range(labels):
            self.text(what)
        while not (line := self.text(what)):
            pass
        words: list[str] = []
        for word in re.split(r"\s*,\s*|\s+", line.rstrip(", \t")):
            repeated = REPEAT.fullmatch(word)
            words += [repeated[2]] * int(repeated[1]) if repeated else [word]
        return words

    def _value(self, word: str, name: str) -> Any:
        kind = name[-1] if name[-1] in WANTED else ""
        if kind == "?" and FLAG.fullmatch(word):
            return "t" in word.lower()
        if kind != "?" and NUMBER.fullmatch(word):
            value = float(word.lower().replace("d", "e"))
            if abs(value) < LARGEST and (not kind or value == math.floor(value)):
                return int(value) if kind else value + 0.0
        shown = printable(word, 24)
        raise self.place.error(f"{_spoken(name)} must be {WANTED[kind]}, not '{shown}'")


def _spoken(name: str) -> str:
    return name.rstrip("?#").replace("_", " ")


def _find(folder: Path, name: str) -> Path:
    """In any letter case, as on Windows."""
    try:
        found = sorted(path for path in folder.iterdir() if path.name.upper() == name)
    except OSError as error:
        raise InputError(f"cannot read the project's folder {folder}: {error.strerror}.") from None
    if not found:
        raise InputError(f"{folder} has no {name}, which this HYDRUS-1D project needs.")
    if len(found) > 1:
        raise InputError(f"{folder} has both {found[0].name} and {found[1].name}. Remove one.")
    return found[0]
