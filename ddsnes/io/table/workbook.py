"""A sheet of an .xlsx workbook, as lines of text with tabs."""

import datetime
import io
import re
import shlex
import warnings
import zipfile
from itertools import islice
from pathlib import Path
from typing import Any

from ...errors import InputError, choose
from ..text import SIZE_LIMIT

UNPACKED_LIMIT = 2 * SIZE_LIMIT  # bytes of XML
MOST_ROWS, LONGEST_ROW = 2**20, 2**21  # the format allows 2**14 cells, of some 100 bytes


def sheet_text(path: str, name: str | None) -> str:
    """Of the named sheet, or else of the only one with numbers. Formulas give their last value."""
    import openpyxl

    try:
        with Path(path).open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and other things that hold no values
            _require_modest(zipfile.ZipFile(file), path)
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            return _text(_sheet(book, path, name), path)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}.") from None
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise InputError(f"{path} is damaged, or is no .xlsx workbook: {error}.") from None


def _require_modest(archive: zipfile.ZipFile, path: str) -> None:
    """A small file can unpack to much, and openpyxl holds a whole row in memory."""
    if sum(part.file_size for part in archive.infolist()) > UNPACKED_LIMIT:
        raise InputError(
            f"{path} unpacks to over {UNPACKED_LIMIT // 10**6} MB. Save its sheet as CSV."
        )
    for name in (name for name in archive.namelist() if "worksheets/" in name):
        rows = 0
        with archive.open(name) as part:
            while piece := part.read(LONGEST_ROW):
                rows += (found := piece.count(b"<row") + piece.count(b":row "))
                if rows > MOST_ROWS or (len(piece) == LONGEST_ROW and not found and b"<c" in piece):
                    raise InputError(f"{path} has more rows or columns than a workbook can.")


def _sheet(book: Any, path: str, name: str | None) -> Any:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    for sheet in sheets.values():
        sheet.reset_dimensions()  # some programs state a wrong size, which would cut rows off
    if name:
        return sheets[choose(f"sheet of {path}", name, sheets)]
    filled = [
        title
        for title, sheet in sheets.items()
        if any(isinstance(v, int | float) for row in islice(sheet.values, 1000) for v in row)
    ]
    if len(filled) > 1:
        choices = " or ".join(shlex.quote(f"{path}:{title}") for title in filled)
        raise InputError(f"{path} has numbers on {len(filled)} sheets. Name one, as {choices}")
    return sheets[filled[0]] if filled else book.worksheets[0]


def _text(sheet: Any, path: str) -> str:
    text = io.StringIO()
    for row in sheet.values:
        text.write("\t".join(map(_cell, row)) + "\n")
        if text.tell() > SIZE_LIMIT:
            raise InputError(f"{path} holds over {SIZE_LIMIT // 10**6} MB of text.")
    return text.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, datetime.datetime):  # it is stored in days, so a second is not exact
        return (value + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, float):  # so written, its point cannot be taken to mark thousands
        return f"{value!r}0" if re.search(r"\.\d{3}$", repr(value)) else repr(value)
    return "" if value is None else " ".join(str(value).replace('"', "").split())
