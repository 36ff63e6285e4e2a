"""The column of the ten years of rain as a HYDRUS-1D project, in m and days."""

from pathlib import Path

import numpy as np

SELECTOR = """\
Pcp_File_Version=4
*** BLOCK A
title
Ten years of rain
units
m
days
mmol
water solute heat sink growth short temperature screen weather equilibrium inverse
t f f f f t f f t t f
snow hp1 meteo vapour active fluxes
f f f f f f f f f f
materials subregions gravity
1 1 1
*** BLOCK B
iterations, and tolerances of theta and h
10 0.001 0.01
top
t f -1 f
bottom
f f t f -1 f 0
tables, which 0 turns off
{tables}
model hysteresis
0 0
theta_r theta_s alpha n Ks l
0.131 0.396 0.423 2.06 0.0496 0.5
*** BLOCK C
steps
{first} 1e-6 {longest} 1.3 0.7 3 7 1
start end
0 {days}
daily rows
t 1 1 f
print times
{days}
*** END
"""


def write(folder: Path, rain: np.ndarray, cells: int, longest: float, tables: bool) -> None:
    """With a daily `rain` in m, and steps of at most `longest` days."""
    folder.mkdir(exist_ok=True)
    steps = {"first": min(longest, 0.1), "longest": longest, "days": len(rain)}
    selector = SELECTOR.format(tables="1e-8 100" if tables else "0 0", **steps)
    nodes = np.linspace(0, -1.5, cells + 1)
    profile = ["Pcp_File_Version=4", "0", f"{len(nodes)} 0 0 1"]
    profile += [f"{n} {x:.9f} -3.59 1 1 0 1 1 1" for n, x in enumerate(nodes, 1)] + ["0"]
    weather = ["Pcp_File_Version=4", "*** BLOCK I", "records", str(len(rain)), "flags", "f f f f f"]
    weather += ["deepest pond", "0", "records"]
    weather += [f"{day} {rate:.9f} 0 0 1000 0 0 0" for day, rate in enumerate(rain, 1)] + ["end"]
    (folder / "SELECTOR.IN").write_text(selector)
    (folder / "PROFILE.DAT").write_text("\n".join([*profile, ""]))
    (folder / "ATMOSPH.IN").write_text("\n".join([*weather, ""]))


def storage(folder: Path) -> tuple[np.ndarray, np.ndarray]:
    """The times of its rows, and the water in the soil."""
    if not (path := folder / "T_LEVEL.OUT").exists():
        raise SystemExit(
            "HYDRUS-1D wrote no T_LEVEL.OUT. Does this build take the project's folder as its "
            "argument? That of github.com/phydrus/source_code does."
        )
    rows = [line.split() for line in path.read_text().splitlines()]
    names = next(row for row in rows if "Volume" in row)
    table = np.array([row for row in rows if row and row[0][0].isdigit()], dtype=float)
    return table[:, 0], table[:, names.index("Volume")]
