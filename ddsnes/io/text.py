"""Decodes the text files that users bring."""

import codecs
from pathlib import Path

from ..errors import InputError

SIZE_LIMIT = 50_000_000  # bytes
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_text(path: Path) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; or else Windows' code page."""
    try:
        with path.open("rb") as file:
            raw = b"" if (large := path.stat().st_size > SIZE_LIMIT) else file.read(SIZE_LIMIT + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.") from None
    if large or len(raw) > SIZE_LIMIT:
        raise InputError(
            f"{path} is over the limit of {SIZE_LIMIT // 10**6} MB for a text file. "
            "Large cell data belongs in .npy or HDF5."
        )
    encoding = next((name for mark, name in MARKS if raw.startswith(mark)), "utf-8")
    if encoding == "utf-8" and raw[:200].count(0) > len(raw[:200]) / 4:
        encoding = "utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        # Numbers are the same in every code page, so a wrong guess can only garble a name.
        text = raw.decode("cp1252", errors="replace")
    if "\0" in text or raw.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is not a text file. Save a spreadsheet as .xlsx or CSV.")
    return text.replace("\ufeff", "").rstrip("\x1a")
