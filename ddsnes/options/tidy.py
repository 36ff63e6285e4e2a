"""One form for an option's value: names in lower case, and input files by their full names."""

import os
import re
from pathlib import Path

from .given import lookup
from .values import ON, data, numbers_or_file, path
from .viewers import VIEWER

# Values that are names of models, laws and methods.
NAMES = re.compile(r"model|(soil|region\d+)_law|\w*(snes|ksp|pc|linesearch)_type")
# Values that are cut at these marks, which a file's name therefore holds as %2C, %3A and %40.
LISTS = re.compile(r"bc_\w+|diffusion|ks_factor")
MARKS = ",:@"
MOST_MARKS = 16  # in one file's name, which keeps the search linear in the length of a list


def tidy(name: str, word: str, folder: Path) -> str:
    """Files are sought in `folder` first. By its full name a restart finds one from anywhere."""
    if NAMES.fullmatch(name) and not word.endswith(".py"):
        return word.lower()
    option, is_list = lookup(name), bool(LISTS.fullmatch(name))
    if not option and VIEWER.fullmatch(name) and word.lower() in ON:
        return ""  # PETSc would take `true` for the viewer's type
    if option and (is_list or option.parse in (path, data)):
        word = _with_full_names(word, folder, is_list)
    if option and option.parse is numbers_or_file:
        word = _found(word, folder) or word
    if name.startswith("bc_"):
        word = re.sub(r"(^|,)\s*\w+(?=[,:@]|$)", lambda kind: kind[0].lower(), word)
    return word


def _with_full_names(word: str, folder: Path, is_list: bool) -> str:
    """The longest stretch between two marks that names a file is taken as that file."""
    pieces, done, at = re.split(f"([{MARKS}])", word), [], 0
    while at < len(pieces):
        last, text = at, pieces[at]
        for end in range(min(at + 2 * MOST_MARKS, len(pieces) - 1), at - 1, -2):
            if file := _found("".join(pieces[at : end + 1]), folder):
                last, text = end, _escaped(file) if is_list else file
                break
        done += [text, *pieces[last + 1 : last + 2]]
        at = last + 2
    return "".join(done)


def _found(name: str, folder: Path) -> str | None:
    try:
        float(name)
    except ValueError:
        for file in (folder / name, Path(name)):
            # Without a dot or a slash, it could as well be a word such as `seepage`.
            if re.search(r"[./]", name) and os.path.isfile(file):  # noqa: PTH113 - any length
                return str(file.resolve())
    return None


def _escaped(file: str) -> str:
    return re.sub(f"[{MARKS}]", lambda mark: f"%{ord(mark[0]):X}", file)
