"""Options from a command line or from Python, and from the files that they name."""

import os
import warnings
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from ..errors import InputError
from ..io.text import read_text
from .tidy import tidy
from .words import Pair, from_lines, pairs

DEEPEST = 8  # files that name files
YAML_SUFFIXES = (".yaml", ".yml", ".json")


def parse(words: Sequence[str]) -> dict[str, str]:
    """Later options win, and those on the command line win over those in its files."""
    return collect(pairs(words))


def collect(given: Iterable[Pair]) -> dict[str, str]:
    """The same from names and values."""
    return Reader().read(given)


class Reader:
    """Follows files, aliases and -prefix_push. Aliases last from one `read` to the next."""

    def __init__(self) -> None:
        self.prefixes: list[str] = []
        self._aliases: dict[str, str] = {}

    def read(self, given: Iterable[Pair]) -> dict[str, str]:
        return self._options(given, Path(), 0)

    def _options(self, given: Iterable[Pair], folder: Path, depth: int) -> dict[str, str]:
        included: dict[str, str] = {}
        direct = {}
        for name, word in given:
            name = name.lower()
            if name in ("options_file", "options_file_yaml"):
                if not word or depth > DEEPEST:
                    raise InputError(f"-{name} needs a file that does not include itself.")
                file = folder / word.removesuffix(":yaml")
                found = _from_file(file, name.endswith("yaml") or word.endswith(":yaml"))
                included |= self._options(found, file.parent, depth + 1)
            elif name == "options_string_yaml":
                included |= self._options(from_yaml(word, f"-{name}"), folder, depth + 1)
            elif name in ("prefix_push", "prefix_pop", "alias"):
                self._direct(name, word.lower())
            else:
                name = "".join(self.prefixes) + name
                name = self._aliases.get(name, name)
                direct[name] = tidy(name, word, folder)
        return included | direct

    def _direct(self, directive: str, word: str) -> None:
        if directive == "alias" and len(names := word.split()) == 2:
            self._aliases[names[0]] = names[1]
        elif directive == "prefix_push" and word.isidentifier():
            self.prefixes.append(word)
        elif directive == "prefix_pop" and self.prefixes and not word:
            self.prefixes.pop()
        else:
            needs = {
                "alias": "a line of its own in a file: `alias -new_name -old_name`",
                "prefix_push": "a prefix, such as mg_levels_",
                "prefix_pop": "a -prefix_push before it, and takes no value",
            }
            raise InputError(f"-{directive} needs {needs[directive]}.")


def _from_file(file: Path, is_yaml: bool) -> list[Pair]:
    is_yaml |= file.suffix.lower() in YAML_SUFFIXES
    text = read_text(file) if os.path.isfile(file) else _read_once(file)  # noqa: PTH113 - any name
    found = (from_yaml if is_yaml else from_text)(text, str(file))
    if not found and is_yaml:
        raise InputError(f"{file} is empty. It must hold lines of the form 'option: value'.")
    if not found:
        warnings.warn(f"{file} is empty: it holds no options.", stacklevel=2)
    return found


# The command reads its options before PETSc starts and again after, but a pipe tells only once.
_read_once = cache(read_text)


def from_text(text: str, source: str) -> list[Pair]:
    """Like PETSc, this knows YAML by its first line."""
    is_yaml = text.startswith(("---", "%YAML "))
    return from_yaml(text, source) if is_yaml else list(from_lines(text, source))


def from_yaml(text: str, source: str) -> list[Pair]:
    from . import yaml_tree  # most runs need not wait for the parser

    return yaml_tree.from_yaml(text, source)
