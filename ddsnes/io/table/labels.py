"""What a table says about a column: in its name, and in a legend above the header."""

import re
import unicodedata
from functools import lru_cache

from ... import units

BRACKETS = re.compile(r"\s*[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
SHARE = re.compile(r"(0\.0?1|1/100?) ?(mm|in)", re.IGNORECASE)
RAIN = re.compile(r"(?<![dgt])rain|prec|prcp|ppt|neerslag|niederschlag|pluie|lluvia", re.IGNORECASE)


@lru_cache
def plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


@lru_cache
def bare(name: str) -> str:
    """A name without its unit or remarks."""
    return plain(BRACKETS.sub("", name).partition(",")[0])


def unit_in_name(name: str) -> str | None:
    """The unit in `rain (mm)`, `Rain, mm` or `rain_mm_per_day`; or else any last bracket's text."""
    bracketed = [text.strip().removeprefix("in ") for text in BRACKETS.findall(name)]
    for text in (*bracketed[::-1], BRACKETS.sub("", name).partition(",")[2].strip()):
        if units.parse(text):
            return text
    return _trailing_unit(BRACKETS.sub("", name)) or (bracketed[-1] if bracketed else None) or None


def _trailing_unit(name: str) -> str | None:
    words = re.sub(r"(?i)[_ ](tot|total|sum|avg)$", "", name).replace("_", " ").split()
    for first in range(1, len(words)):
        text = " ".join(words[first:])
        # flux_in is an inflow, and T_a is no year.
        if text.lower() in ("a", "y", "l", "w", "j", "f"):
            continue
        if text[0].isdigit() and not SHARE.match(text):  # head 0.1 m tells a place
            continue
        if words[first].lower() == "in" and not (RAIN.search(name) and text == words[first]):
            continue
        if units.parse(text):
            as_rate = "/".join(words[first:])
            unit = units.parse(as_rate)
            return as_rate if unit and unit.kind == units.SPEED else text
    return None


def legend_entry(name: str, lines: list[str]) -> str:
    """The text after `NAME =` or the like, with the indented lines that continue it."""
    opening = rf"^[#*!%\" ]*{re.escape(name)}(?: *[=:]|  |\t)(.*(?:\n[#*!%]? {{6,}}[^=\n]*$)*)"
    match = re.search(opening, "\n".join(lines), re.MULTILINE) if name else None
    return match[1] if match else ""


def unit_in_legend(entry: str) -> str | None:
    """The unit in brackets or after 'in', if the entry gives just one."""
    texts = [text.strip().removeprefix("in ") for text in BRACKETS.findall(entry)]
    share = r"(?:0[.,]\d+ ?|1/100? ?|(?:tenth|hundredth)s? (?:of (?:an? )?)?)"
    texts += re.findall(rf"\bin ({share}?[a-z]{{2,}}(?:/\w+| per \w+| \w+-1)?)", entry)
    found = {unit: text for text in texts if (unit := units.parse(text))}
    return next(iter(found.values())) if len(found) == 1 else None


def is_unit_row(row: list[str]) -> bool:
    """Whether these cells are units, and not names."""
    filled = [cell for cell in row if cell.strip("-")]
    if any(BRACKETS.search(cell) and cell[0] not in "([" and bare(cell).isalpha() for cell in row):
        return False
    if {"dd", "yyyy"} <= {cell.lower() for cell in filled}:  # then mm is the month
        return False
    clear = [
        cell
        for cell in filled
        if BRACKETS.fullmatch(cell)
        or re.search(r"(?i)yy[-/.]|[-/.]yy|hh:mm", cell)
        or (len(cell) > 1 and cell not in ("MM", "PA", "Min") and _is_measure(cell))
    ]
    only_units = bool(filled) and all(map(units.parse, filled))
    return bool(clear) or (only_units and ("-" in row or any(map(_is_measure, filled))))


def _is_measure(cell: str) -> bool:
    """A unit that is no usual name of a column, as `day` and `hour` are."""
    unit = units.parse(cell)
    return unit is not None and unit.kind != units.TIME and cell not in ("w", "W", "k", "K")
