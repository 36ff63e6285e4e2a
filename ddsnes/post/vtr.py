"""A result's states as VTK's XML files, which every ParaView opens, whatever the cells."""

from pathlib import Path

import numpy as np

from ..io.result import Result
from .info import axes_of, fields_of
from .shape import edges_of

HEAD = '<VTKFile type="{}" version="1.0" byte_order="LittleEndian" header_type="UInt64">'


def vtk_paths(result: Result, folder: Path) -> list[Path]:
    """The collection over time, and then a file for each state."""
    return [folder / "states.pvd", *(folder / f"state{n:04}.vtr" for n in range(len(result.t)))]


def write_vtk(result: Result, paths: list[Path]) -> None:
    collection, *states = paths
    entries = []
    for index, path in enumerate(states):
        _write_state(result, index, path)
        entries.append(f'<DataSet timestep="{float(result["t", index])!r}" file="{path.name}"/>')
    lines = [HEAD.format("Collection"), "<Collection>", *entries, "</Collection></VTKFile>\n"]
    collection.write_text("\n".join(lines))


def _write_state(result: Result, index: int, path: Path) -> None:
    """The arrays follow the XML as raw bytes, each after its length."""
    axes = axes_of(result)
    groups = {
        "CellData": {name: result[name, index] for name in fields_of(result)},
        "Coordinates": {a: edges_of(result, a) if a in axes else np.zeros(1) for a in "xyz"},
    }
    extent = " ".join(f"0 {len(line) - 1}" for line in groups["Coordinates"].values())
    lines = [HEAD.format("RectilinearGrid"), f'<RectilinearGrid WholeExtent="{extent}">']
    lines.append(f'<Piece Extent="{extent}">')
    offset = 0
    for group, arrays in groups.items():
        lines.append(f"<{group}>")
        for name, values in arrays.items():
            lines.append(
                f'<DataArray type="Float64" Name="{name}" format="appended" offset="{offset}"/>'
            )
            offset += 8 * (1 + values.size)
        lines.append(f"</{group}>")
    lines.append('</Piece></RectilinearGrid><AppendedData encoding="raw">_')
    with path.open("wb") as file:
        file.write("\n".join(lines).encode())
        for values in (values for arrays in groups.values() for values in arrays.values()):
            file.write((8 * values.size).to_bytes(8, "little") + values.astype("<f8").tobytes())
        file.write(b"\n</AppendedData></VTKFile>\n")
