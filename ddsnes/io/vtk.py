"""The group /VTKHDF, by which ParaView opens a result. Its cell data are links to the fields."""

from collections.abc import Iterable, Mapping

import h5py
import numpy as np

from ..arrays import Array

EQUAL = 1e-9  # of an axis' length: edges this close to even spacing are drawn evenly


def describe(file: h5py.File, edges: Mapping[str, Array], fields: Iterable[str]) -> h5py.Group:
    """Equal cells are ImageData, and others a RectilinearGrid. Returns the group of the steps."""
    group = file.create_group("VTKHDF")
    steps = group.create_group("Steps")
    steps.attrs["NSteps"] = 0
    if all(map(is_even, edges.values())):
        _as_image(group, edges)
    else:
        _as_rectilinear(group, edges)
    data = group.create_group("CellData")
    for name in fields:
        data[name] = file[name]
    return steps


def is_even(edges: Array) -> bool:
    even = np.linspace(edges[0], edges[-1], len(edges))
    return bool(np.abs(edges - even).max() <= EQUAL * (edges[-1] - edges[0]))


def _as_image(group: h5py.Group, edges: Mapping[str, Array]) -> None:
    used = ["xyz".index(name) for name in edges]
    order = used + [axis for axis in range(3) if axis not in used]
    direction = np.eye(3)[:, order]  # a soil's last axis points along z
    direction[:, 2] *= np.linalg.det(direction)
    origin, spacing, extent = np.zeros(3), np.ones(3), np.zeros((3, 2), np.int64)
    for axis, line in enumerate(edges.values()):
        origin[used[axis]], extent[axis, 1] = line[0], len(line) - 1
        spacing[axis] = (line[-1] - line[0]) / (len(line) - 1)
    group.attrs.update(
        Version=np.array([2, 0]),
        Type=np.bytes_("ImageData"),
        WholeExtent=extent.ravel(),
        Origin=origin,
        Spacing=spacing,
        Direction=direction.ravel(),
    )


def _as_rectilinear(group: h5py.Group, edges: Mapping[str, Array]) -> None:
    lines = {name.upper(): edges.get(name, np.zeros(1)) for name in "xyz"}
    group.attrs.update(
        Version=np.array([2, 7]),
        Type=np.bytes_("RectilinearGrid"),
        Dimensions=np.array([len(line) for line in lines.values()], np.int64),
    )
    for name, line in lines.items():
        group[f"{name}Coordinates"] = line
        # All states share the coordinates, so each offset is the 0 that a new row holds.
        group.create_dataset(f"Steps/{name}CoordinatesOffsets", (0,), np.int64, maxshape=(None,))
