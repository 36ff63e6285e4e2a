"""Dates as seconds since 1970.

Cells with the same shape, their text with each digit as 0, have their parts in the same places.
So a pattern is matched once for each shape, and NumPy reads the digits of all its cells at once.
"""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError

DAY = 86400.0
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_ZONE = r" ?(?P<half>[ap]m)? ?(?P<utc>z|utc|gmt)?(?:(?P<sign>[+-])(?P<zh>00):?(?P<zm>00)?)?"
_SECOND = r"(?::(?P<S>00?)(?:[.,](?P<f>0{1,9}))?)?"
_CLOCK = rf"(?:(?:[t_:]|,? +)(?P<H>00??)(?:[:h ]?(?P<M>00|(?<= )0){_SECOND})?{_ZONE})?"
_PACKED = " (?P<H>0{0,2}?)(?P<M>00?)"  # hours and minutes as a number, without leading zeros
_NAME = r"(?P<name>[a-z]{3,9})\.?"
# p, q and r are parts whose order the whole column, or the user, must settle.
_DAYS = [
    r"(?P<Y>0000)[-/. ] ?(?P<m>00?)[-/. ] ?(?P<d>00?)",
    r"(?P<Y>0000)(?P<m>00)(?P<d>00)",
    r"(?P<d>00?)\. ?(?P<m>00?)\. ?(?P<Y>0000)",  # dots are written only with the day first
    r"(?P<p>00?)[-/ ](?P<q>00?)[-/ ](?P<Y>0000)",
    r"(?P<p>00?)[-/.](?P<q>00?)[-/.](?P<r>00)",
    rf"(?P<d>00?)\.?[-/ ]?{_NAME}[-/ ,] ?(?:(?P<Y>0000)|(?P<y>00))",
    rf"{_NAME}[-/ ](?P<d>00?)[-/ ,] ?(?P<Y>0000)",
    rf"(?P<Y>0000)[-/ ]{_NAME}[-/ ](?P<d>00?)",
    r"(?P<Y>0000)-?(?P<j>000)",
]
_OTHERS = [
    r"(?P<Y>0000)(?P<m>00)(?P<d>00)[t _]?(?P<H>00)(?:(?P<M>00)(?P<S>00)?)?" + _ZONE,
    r"(?P<Y>0000)-(?P<m>00)",
]
CODES = {
    " %H%M": _PACKED,
    "%y%j": "(?P<y>0{0,2})(?P<j>000)",
    "%Y": "(?P<Y>0000)",
    "%j": "(?P<j>0{1,3})",
    "%b": _NAME,
    "%T": "(?P<H>00?):(?P<M>00)" + _SECOND + _ZONE,
    **{f"%{code}": f"(?P<{code}>00?)" for code in "ymdHMS"},
}
PARTS = ("Y", "y", "m", "d", "j", "H", "M", "S", "p", "q", "r", "zh", "zm")
ABSENT = -1
DAY_OR_MONTH, SHORT_YEAR = "day and month", "year, month and day"  # what may be ambiguous
_SHAPE = bytes.maketrans(b"123456789", b"0" * 9)

Fault = Callable[[int, str], InputError]  # from a row, and what is wrong with its date


class Dates(NamedTuple):
    wall: Array  # as the clock showed them
    offsets: Array | None  # of that clock from UTC, where the cells say so
    end_intervals: bool  # the hours run from 1 to 24


def usual(packed: bool = False) -> list[str]:
    """The patterns that need no format. A `packed` time of day is a number such as 930."""
    if packed:
        return [day + _PACKED for day in _DAYS]
    return [_DAYS[0], *(day + _CLOCK for day in _DAYS), *_OTHERS]  # the commonest compiles fastest


def pattern_of(form: str) -> str:
    """The pattern of a format such as `%d.%m.%y %H:%M`."""
    pieces = re.findall(r" %H%M$|%y%j|%.|.", form)
    codes = set(re.findall("%.", form))
    repeated = len(codes) < form.count("%")
    if repeated or not codes <= set(CODES) or not codes & {"%Y", "%y"}:
        raise InputError(
            f"'{form}' is no date format. Write serial, unix, or the date with %Y or %y for its "
            "year and with %m, %b, %d, %j, %H, %M or %S for its other parts, each at most once."
        )
    return "".join(CODES.get(piece) or re.escape(piece.lower()) for piece in pieces)


def read(texts: Iterable[str], patterns: list[str], order: str | None, fault: Fault) -> Dates:
    """Each of the `texts` has some rows' dates, one to a line."""
    blocks, first = [], 0
    for text in texts:
        blocks.append((_parts(text, patterns, first, fault), text.count("\n") + 1))
        first += blocks[-1][1]
    parts = {}
    for name in {name for block, _ in blocks for name in block}:
        absent = 0 if name in ("f", "zh", "zm") else ABSENT
        parts[name] = np.concatenate([b.pop(name, np.full(n, absent, np.int16)) for b, n in blocks])
    if "p" in parts:
        _settle_order(parts, order, fault)
    return _moments(parts, first, fault)


def _parts(lines: str, patterns: list[str], first: int, fault: Fault) -> dict[str, Array]:
    text = lines.encode("ascii", "replace").lower()
    shapes = text.translate(_SHAPE).split(b"\n")
    numbers = {shape: number for number, shape in enumerate(dict.fromkeys(shapes))}
    shape_of = np.fromiter(map(numbers.__getitem__, shapes), int, len(shapes))
    lengths = np.array([len(shape) + 1 for shape in numbers])[shape_of]
    starts, digits = np.cumsum(lengths) - lengths, np.frombuffer(text, np.uint8) - ord("0")
    parts: dict[str, Array] = {}
    for shape, number in numbers.items():
        rows = np.flatnonzero(shape_of == number)
        match = next(filter(None, (re.fullmatch(p, shape.decode()) for p in patterns)), None)
        found = {k: v for k, v in match.groupdict().items() if v is not None} if match else {}
        if not match or found.get("name", "jan")[:3] not in MONTHS:
            raise fault(first + rows[0], "")
        own: dict[str, Array | int] = {}
        for name in found.keys() & {*PARTS, "f"}:
            places = np.arange(*match.span(name))
            own[name] = digits[starts[rows, None] + places] @ 10 ** np.arange(len(places))[::-1]
        if "f" in own:
            own["f"] = own["f"] * 10**4 // 10 ** len(found["f"])
        if "name" in found:
            own["m"] = MONTHS.index(found["name"][:3]) + 1
        if "half" in found and "H" in own:
            own["H"] = own["H"] % 12 + 12 * (found["half"] == "pm")
        if "utc" in found:
            own.setdefault("zh", 0)
        if found.get("sign") == "-":
            own |= {name: -own[name] for name in own.keys() & {"zh", "zm"}}
        for name, values in own.items():
            absent = 0 if name in ("f", "zh", "zm") else ABSENT
            if name not in parts:
                parts[name] = np.full(len(shapes), absent, np.int16)
            parts[name][rows] = values
    return parts


def _settle_order(parts: dict[str, Array], order: str | None, fault: Fault) -> None:
    """Turn the parts p, q and r into day, month and year."""
    p, q = parts["p"], parts["q"]
    if order is None and "r" in parts:
        raise fault(int((parts["r"] != ABSENT).argmax()), SHORT_YEAR)
    if order is None or (order == "ymd" and "r" not in parts):
        if (telling := np.flatnonzero((p > 12) | (q > 12))).size:
            order = "dmy" if p[telling[0]] > 12 else "mdy"
        elif (p != q).any():
            raise fault(int((p != q).argmax()), DAY_OR_MONTH)
    for name, source in zip(order if order in ("mdy", "ymd") else "dmy", "pqr", strict=True):
        if source in parts:
            given = parts[source]
            parts[name] = np.where(given == ABSENT, parts.get(name, given), given)


def _moments(parts: dict[str, Array], count: int, fault: Fault) -> Dates:
    def part(name: str, default: int) -> Array:
        values = parts.get(name, np.full(count, ABSENT, np.int16))
        return np.where(values == ABSENT, default, values).astype(np.int32)

    year, month, day, of_year = part("Y", 0), part("m", 1), part("d", 1), part("j", 1)
    if "y" in parts:  # the latest lies between 1969 and 2068, and the others before it
        short = part("y", 0)
        last = short[-1] + (1900 if short[-1] > 68 else 2000)
        last += (short[0] - last) % 100 if 0 < (short[0] - last) % 100 < 10 else 0
        year = np.where(parts["y"] == ABSENT, year, last - (last - short) % 100)
    hour, minute, second = part("H", 0), part("M", 0), part("S", 0)
    months = (year - 1970) * 12 + month - 1
    days = _first_day(months) + (day - 1) + (of_year - 1)
    limit = _first_day(months + (12 if "j" in parts and "d" not in parts else 1))
    for wrong, why in (
        ((month < 1) | (month > 12) | (year < 1), "there is no such month"),
        ((day < 1) | (of_year < 1) | (days >= limit), "there is no such day"),
        ((hour > 24) | (minute > 59) | (second > 60), "the time of day is out of range"),
    ):
        if wrong.any():
            raise fault(int(wrong.argmax()), why)
    wall = days * DAY + (hour * 3600 + minute * 60 + second) + parts.get("f", 0) / 1e4
    offsets = 3600.0 * parts["zh"] + 60.0 * parts.get("zm", 0) if "zh" in parts else None
    return Dates(wall, offsets, bool(((hour == 24) & (minute == 0)).any() and wall[0] % DAY))


def _first_day(months: Array) -> Array:
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


class Moment(NamedTuple):
    wall: float
    offset: float | None  # of its clock from UTC, if that is known

    def on_clock(self, offset: float | None) -> float:
        """As another clock shows it. Where either is unknown, they count as the same."""
        if offset is None or self.offset is None:
            return self.wall
        return self.wall - self.offset + offset


def moment(text: str, order: str | None = None) -> Moment:
    """One date, as the user typed it."""

    def fault(row: int, why: str) -> InputError:
        return InputError(f"'{text}' is not a date such as 2024-01-31 or 2024-01-31T06:00.")

    wall, offsets, _ = read([" ".join(text.split())], usual(), order, fault)
    return Moment(float(wall[0]), None if offsets is None else float(offsets[0]))


def written(seconds: float) -> str:
    """As in 2024-01-31 or 2024-01-31T06:00, with as many parts as it needs."""
    return str(np.datetime64(round(seconds), "s")).removesuffix(":00").removesuffix("T00:00")
