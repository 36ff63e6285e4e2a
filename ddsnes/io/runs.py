"""The table /runs, which tells which options and how many ranks gave which steps."""

import h5py
import numpy as np

COLUMNS = {"first_step": np.int64, "ranks": np.int64, "options": h5py.string_dtype()}


def require_table(file: h5py.File) -> None:
    """Release 0.1 kept only the options of its last start, and not its ranks, which become 0."""
    if "runs" in file:
        return
    group = file.create_group("runs")
    for name, kind in COLUMNS.items():
        column = group.create_dataset(name, (0,), kind, maxshape=(None,), chunks=(32,))
        column.attrs["units"] = "1"
        if name == "first_step":
            column.make_scale(name)
        else:
            column.dims[0].attach_scale(group["first_step"])
    if "steps/t" in file and len(file["steps/t"]):
        add(file, 1, 0, file.attrs["options"])


def add(file: h5py.File, first_step: int, ranks: int, options: str) -> None:
    for name, value in zip(COLUMNS, (first_step, ranks, options), strict=True):
        column = file["runs"][name]
        column.resize(len(column) + 1, axis=0)
        column[-1] = value


def listed(file: h5py.File) -> list[tuple[int, int, str]]:
    """The first step, the ranks and the options of each start that took a step."""
    if "runs" not in file:
        return []
    first_steps, ranks, options = (file["runs"][name] for name in COLUMNS)
    return list(zip(first_steps[:].tolist(), ranks[:].tolist(), options.asstr()[:], strict=True))
