"""Options from a command line, and from the files that it names."""

import os
import re
import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..io.text import read_text
from .given import as_text, lookup
from .values import data, path

NAME = re.compile(r"--?([A-Za-z]\w*)(?:=(.*))?", re.DOTALL)
MOST_ENTRIES = 10_000


def parse(words: Sequence[str]) -> dict[str, str]:
    """Later options win, and those on the command line win over those in its files."""
    return collect(list(_pairs(words, "")))


def _pairs(words: Sequence[str], place: str) -> Iterator[tuple[str, str]]:
    def is_name(word: str) -> bool:
        return bool(NAME.fullmatch(word)) and word.lower() not in ("-inf", "-infinity", "-nan")

    words = list(words)
    while words:
        word = words.pop(0)
        if not (match := NAME.fullmatch(word)):
            raise InputError(
                f"{place}'{word}' belongs to no option. Options start with a dash, and a list "
                "has commas but no spaces."
            )
        takes_next = match[2] is None and words and not is_name(words[0])
        yield match[1].lower(), words.pop(0) if takes_next else match[2] or ""


def collect(pairs: list[tuple[str, str]], folder: Path = Path(), depth: int = 0) -> dict[str, str]:
    """Options from names and values, whose files are sought in `folder` first."""
    from_files: dict[str, str] = {}
    direct = {}
    for name, word in pairs:
        if name not in ("options_file", "options_file_yaml"):
            direct[name] = _anchored(name, word, folder)
            continue
        if not word or depth > 8:
            raise InputError(f"-{name} needs a file that does not include itself.")
        file = folder / word
        is_yaml = name.endswith("yaml") or file.suffix in (".yaml", ".yml")
        from_files |= collect((_yaml if is_yaml else _plain)(file), file.parent, depth + 1)
    return from_files | direct


def _anchored(name: str, word: str, folder: Path) -> str:
    """Input files by their full names, so that a restart finds them from any folder."""
    option = lookup(name)
    if not option or not (option.parse in (path, data) or name in ("diffusion", "ks_factor")):
        return word
    if name == "model" and not word.endswith(".py"):
        return word

    def full(part: str) -> str:
        for base in (folder, Path()):
            if "." in part and os.path.isfile(base / part):  # noqa: PTH113 - allows a long name
                return str((base / part).resolve())
        return part

    return full(word) if full(word) != word else re.sub(r"[^,:@]+", lambda m: full(m[0]), word)


def _plain(file: Path) -> list[tuple[str, str]]:
    pairs: list[tuple[str, str]] = []
    for number, line in enumerate(read_text(file).splitlines(), 1):
        place = f"{file}, line {number}: "
        try:
            words = [] if line.lstrip().startswith(("!", "%")) else shlex.split(line, comments=True)
        except ValueError as error:
            raise InputError(f"{place}{error}.") from None
        pairs += _pairs(words, place)
    return pairs


def _yaml(file: Path) -> list[tuple[str, str]]:
    import yaml

    try:
        # Every value stays text, so that 12:00:00 is no sexagesimal number.
        tree = yaml.load(read_text(file), Loader=yaml.BaseLoader)
    except yaml.YAMLError as error:
        raise InputError(f"{file} is not valid YAML: {' '.join(str(error).split())}") from None
    if not isinstance(tree, dict):
        raise InputError(f"{file} must hold lines of the form 'option: value'.")
    pairs: list[tuple[str, str]] = []

    def flatten(name: str, value: Any) -> None:
        if len(pairs) > MOST_ENTRIES or len(name) > 200:
            raise InputError(f"{file} holds too many options, or nests them too deeply.")
        if name == "regions" and isinstance(value, list):
            for number, region in enumerate(value, 1):
                flatten(f"region{number}", region)
        elif isinstance(value, dict):
            for key, item in value.items():
                flatten(f"{name}_{key}".strip("_-").lower(), item)
        elif isinstance(value, list):
            flat = [x for item in value for x in (item if isinstance(item, list) else [item])]
            if not all(isinstance(item, str) for item in flat):
                raise InputError(f"{file}: the list under '{name}' must hold plain values.")
            pairs.append((name, as_text(flat)))
        else:
            pairs.append((name, value))

    flatten("", tree)
    return pairs
