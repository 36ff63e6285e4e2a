"""What a cell or a row of a table is, by its look."""

import re

NUMBER, DATE, CLOCK, TEXT, BLANK = "number", "date", "clock", "text", "blank"
MISSING = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "m", "missing", "nd"}
END = "\0"  # follows each cell where many are kept as one text; no text file holds it
COMMENT_MARKS = "#*!%"
_LOOKS = re.compile(
    r"(?P<date>\d{1,4}([-/.])\w{1,9}\2\d+(?![\d.,]).*|\d\d?[- ][a-z]{3,9}[- ]\d\d.*"
    r"|[a-z]{3,9}\.? \d\d?,? \d{4}.*|\d{4}-(w?\d{2,3})|\d{8}[t :]\d.*)"
    r"|(?P<number>[+-]?[.,]?\d[\d.,' ]*([ed][+-]?\d+)?)"
    r"|(?P<clock>\d\d?:\d\d.{0,13})"
)
_SPREADSHEET_ERROR = re.compile(r"#(\S+[!?]|N/?[ABDV])", re.IGNORECASE)


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or holds a word or a run of signs that says so."""
    return cell.lower() in MISSING or not cell.strip("-*/?.")


def look(cell: str) -> str:
    if is_missing(cell):
        return BLANK
    match = _LOOKS.fullmatch(cell[:80].lower())
    return str(match.lastgroup) if match else TEXT


def is_comment(row: list[str]) -> bool:
    """A value too wide for its column shows as #### or ****, and is no comment."""
    first = row[0]
    overflowed = len(row) > 1 and len(first) > 2 and set(first) in ({"#"}, {"*"})
    if overflowed and any(look(cell) != TEXT for cell in row[1:]):
        return False
    return first.startswith((*COMMENT_MARKS, "//")) and not _SPREADSHEET_ERROR.fullmatch(first)


def is_void(row: list[str]) -> bool:
    """Whether the row stands for values although it holds none."""
    missing = (cell.lower() in MISSING or _SPREADSHEET_ERROR.fullmatch(cell) for cell in row)
    return all(missing) and "m" not in row  # which is the metre, in a row of units


def trimmed(row: list[str]) -> list[str]:
    row = [cell.strip() for cell in row]
    while row and not row[-1]:
        row.pop()
    return row
