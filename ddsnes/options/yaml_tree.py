"""Options from YAML, in which nested keys join with underscores. Every value stays text."""

import re
from collections.abc import Iterator
from itertools import accumulate, count
from typing import Any

import yaml

from ..errors import InputError
from .words import Pair

# Options nest a few levels. More is a mistake, or an anchor that refers to itself.
DEEPEST = 20
# Anchors can multiply a short text beyond any memory, so the walk may only so far outgrow it.
MOST_REPEATS = 10_000
NULLS = ("null", "Null", "NULL", "~")
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NESTING: dict[type, int] = {yaml.MappingStartEvent: 1, yaml.SequenceStartEvent: 1}
_NESTING |= {yaml.MappingEndEvent: -1, yaml.SequenceEndEvent: -1}


def from_yaml(text: str, source: str) -> list[Pair]:
    """A repeated key adds to the earlier one, and is refused where it would replace a value."""
    tree, text = _Tree(source, len(text) + MOST_REPEATS), _with_plain_spaces(text)
    try:
        # Measured first, since libyaml's recursion would end the process.
        steps = (_NESTING.get(type(event), 0) for event in yaml.parse(text, _LOADER))
        if any(depth > DEEPEST for depth in accumulate(steps)):
            raise InputError(f"{source} is nested too deeply.")
        documents = list(yaml.compose_all(text, _LOADER))
    except yaml.YAMLError as error:
        cause = " ".join(re.sub(r'"<\w+ string>",', "", str(error)).split())
        raise InputError(f"{source} is not valid YAML: {cause}") from None
    for document in documents:
        if isinstance(document, yaml.MappingNode):
            tree.walk("", document, 0, merged=False)
        elif document.value not in ("", *NULLS):
            raise InputError(f"{source} must hold lines of the form 'option: value'.")
    return tree.pairs


def _with_plain_spaces(text: str) -> str:
    """Text from a web page has no-break spaces. Tabs that do all the indenting are not in doubt."""
    text = re.sub(r"(?m)(^|(?<=[:,]))[ \xa0]+", lambda gap: " " * len(gap[0]), text)
    if re.search(r"(?m)^\t* +[^\s#]", text):
        return text
    return re.sub(r"(?m)^\t+", lambda tabs: "  " * len(tabs[0]), text)


class _Tree:
    def __init__(self, source: str, budget: int) -> None:
        self.pairs: list[Pair] = []
        self._source, self._budget = source, budget
        self._seen: dict[str, tuple[str, int]] = {}  # each option's value and line
        self._regions = count(1)

    def walk(self, name: str, node: Any, depth: int, merged: bool) -> None:
        """What is `merged` with the key << gives way to what is written out."""
        self._spend(node, depth)
        if isinstance(node, yaml.MappingNode):
            self._mapping(name, node, depth + 1, merged)
        elif name == "regions" and isinstance(node, yaml.SequenceNode):
            for region in node.value:
                self.walk(f"region{next(self._regions)}", region, depth + 1, merged)
        else:
            self._add(name, ",".join(self._values(name, node, depth)), node, merged)

    def _mapping(self, name: str, node: Any, depth: int, merged: bool) -> None:
        for key, item in sorted(node.value, key=lambda entry: entry[0].value != "<<"):
            if not isinstance(key, yaml.ScalarNode):
                raise self._error(key, "a key must be a plain name")
            if key.value == "<<":
                for part in item.value[::-1] if isinstance(item, yaml.SequenceNode) else [item]:
                    self.walk(name, part, depth, merged=True)
            elif not key.value.startswith("$$"):  # PETSc's place for anchors and inclusions
                word = key.value.strip().lstrip("-").lower()
                self.walk(f"{name}_{word}".strip("_"), item, depth, merged)
            elif item.tag.endswith("!include"):
                self.walk("options_file_yaml", item, depth, merged)

    def _values(self, name: str, node: Any, depth: int) -> Iterator[str]:
        self._spend(node, depth)
        if isinstance(node, yaml.MappingNode):
            raise self._error(node, f"the list under '{name}' must hold plain values")
        if isinstance(node, yaml.SequenceNode):
            for item in node.value:
                yield from self._values(name, item, depth + 1)
        elif node.value in NULLS and not node.style:
            raise self._error(node, f"'{name}' is {node.value}. Give it a value, or leave it out")
        else:
            yield node.value.strip()

    def _add(self, name: str, word: str, node: Any, merged: bool) -> None:
        if not merged and not name.startswith("options_file"):
            earlier, line = self._seen.setdefault(name, (word, node.start_mark.line + 1))
            if earlier != word:
                cause = f"'{name}' stands twice, and has another value in line {line}"
                raise self._error(node, cause)
        self.pairs.append((name, word))

    def _spend(self, node: Any, depth: int) -> None:
        self._budget -= 1 + (len(node.value) // 100 if isinstance(node.value, str) else 0)
        if depth > DEEPEST:
            raise InputError(f"{self._source} is nested too deeply.")
        if self._budget < 0:
            raise InputError(f"{self._source} holds too many options.")

    def _error(self, node: Any, cause: str) -> InputError:
        return InputError(f"{self._source}, line {node.start_mark.line + 1}: {cause}.")
