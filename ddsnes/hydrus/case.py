"""A case as it is written: options with comments, and the tables beside them."""

import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError

NAME = "case.yaml"
WIDTH = 100
MOST_LINES = 12  # a longer list gets a file of its own, so that the case stays short


def written(value: Any) -> str:
    """As YAML. Words are our own and never the project's, so none needs quotes."""
    if isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {written(item)}" for key, item in value.items()) + "}"
    if isinstance(value, Iterable):
        return f"[{', '.join(map(written, value))}]"
    return f"{value + 0.0:.12g}"


class Case:
    def __init__(self, length_unit: str, time_unit: str) -> None:
        self.length_unit, self.time_unit = length_unit, time_unit
        self.rate_unit = f"{length_unit}/{time_unit}"
        self.left_out: list[str] = []
        self.notes: list[str] = []  # what differs from the project
        self.has_series = False
        self._lines: list[str] = []
        self._files: dict[str, list[str]] = {}

    def section(self, title: str) -> None:
        self._lines += ["", *comment(title)]

    def note(self, text: str) -> None:
        """A comment in the case, which the command also prints."""
        self.notes.append(text)
        self._lines += comment(text)

    def set(self, name: str, value: Any, remark: str = "") -> None:
        if isinstance(value, list) and value and isinstance(value[0], Mapping):
            lines = [f"{name}:", *(f"  - {written(item)}" for item in value)]
        elif isinstance(value, Mapping):
            lines = [f"{name}: {written(value)}"]
        else:
            text = f"{name}: {written(value)}"
            lines = textwrap.wrap(text, WIDTH, subsequent_indent="  ", break_on_hyphens=False)
        if len(lines) > MOST_LINES:
            self._files[f"{name}.yaml"] = lines
            lines = [f"options_file_yaml: {name}.yaml"]
        self._lines += [*lines[:-1], lines[-1] + f"  # {remark}" * bool(remark)]

    def table(self, name: str, columns: Mapping[str, Array]) -> str:
        """The name of its file."""
        rows = np.column_stack(list(columns.values())).tolist()
        self._files[f"{name}.csv"] = [",".join(columns), *(",".join(map(written, r)) for r in rows)]
        return f"{name}.csv"

    def series(self, name: str, times: Array, columns: Mapping[str, Array]) -> str:
        """A table in which each time ends its row's interval, so the first row only marks t = 0."""
        self.has_series = True
        opened = {title: np.r_[values[0], values] for title, values in columns.items()}
        return self.table(name, {f"until ({self.time_unit})": times} | opened)

    def value(self, name: str, unit: str, times: Array, values: Array) -> str:
        """A number, or a table if it changes."""
        if not np.ptp(values):
            return written(values[0])
        return self.series(name, times, {f"{name} ({unit})": values})

    def write(self, folder: Path, heading: list[str], overwrite: bool) -> Path:
        files = self._files | {NAME: [*heading, *self._lines]}
        try:
            if not overwrite and (taken := [n for n in files if (folder / n).exists()]):
                raise InputError(
                    f"{folder / taken[-1]} exists. Choose another -output, or give -overwrite"
                )
            folder.mkdir(parents=True, exist_ok=True)
            for name, lines in files.items():
                (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        except OSError as error:
            place = error.filename or folder
            raise InputError(f"cannot write {place}: {error.strerror}.") from None
        return folder / NAME


def comment(text: str) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(text, WIDTH - 2)]


def corners(x: Array, y: Array) -> Array:
    """Which points a line through all of them needs: its ends, and where it bends."""
    slopes = np.diff(y) / np.diff(x)
    return np.r_[True, ~np.isclose(slopes[1:], slopes[:-1], rtol=1e-9, atol=0), True]
