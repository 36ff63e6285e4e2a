"""Cuts a command line, or the text of an options file, into names and values."""

import re
from collections.abc import Iterator, Sequence

from ..errors import InputError

Pair = tuple[str, str]

NAME = re.compile(r"--?([A-Za-z]\w*)(?:=(.*))?", re.DOTALL)
_PIECE = re.compile(r"""([^ \t\r\n'"\\#]+|#)|'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)""", re.DOTALL)


def split(text: str, comments: bool = False) -> list[str]:
    """Words as a shell finds them. shlex takes a time that is quadratic in a word's length."""
    words: list[list[str]] = [[]]
    at = 0
    while at < len(text) and not (comments and text[at] == "#"):
        if text[at] in " \t\r\n":
            words.append([])
            at += 1
        elif piece := _PIECE.match(text, at):
            part = piece[piece.lastindex or 0]
            words[-1].append(part if piece[3] is None else re.sub(r'\\(["\\])', r"\1", part))
            at = piece.end()
        else:
            raise ValueError("a quotation is not closed, or a backslash stands last")
    return ["".join(parts) for parts in words if parts]


def pairs(words: Sequence[str], place: str = "") -> Iterator[Pair]:
    """Each name without its dash, and the word after it unless that is a name too."""
    at = 0
    while at < len(words):
        if not (match := NAME.fullmatch(words[at])):
            raise InputError(
                f"{place}'{words[at]}' belongs to no option. Options start with a dash, and a "
                "list has commas but no spaces."
            )
        takes_next = match[2] is None and at + 1 < len(words) and not _is_name(words[at + 1])
        yield match[1], words[at + 1] if takes_next else match[2] or ""
        at += 1 + takes_next


def _is_name(word: str) -> bool:
    return bool(NAME.fullmatch(word)) and word.lower() not in ("-inf", "-infinity", "-nan")


def from_lines(text: str, source: str) -> Iterator[Pair]:
    """The options of a plain file. PETSc's line `alias -new -old` gives ("alias", "new old")."""
    for number, line in enumerate(text.splitlines(), 1):
        place = f"{source}, line {number}: "
        try:
            words = [] if line.lstrip().startswith(("!", "%")) else split(line, comments=True)
        except ValueError as error:
            raise InputError(f"{place}{error}.") from None
        if not words or words[0].lower() != "alias":
            yield from pairs(words, place)
        elif len(words) == 3 and all(map(_is_name, words[1:])):
            yield "alias", " ".join(word.lstrip("-") for word in words[1:])
        else:
            raise InputError(f"{place}an alias has the form `alias -new_name -old_name`.")
