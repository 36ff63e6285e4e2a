"""Writes small HYDRUS-1D projects, by default a closed column of loam in cm and days."""

from pathlib import Path

import numpy as np
from support import simulate

from ddsnes.hydrus.convert import convert

LOAM = "0.078 0.43 0.036 1.56 24.96 0.5"
FLAGS = "lWat lChem lTemp lSink lRoot lShort lWDep lScreen AtmBC lEquil lInverse"
LATER = "lSnow lHP1 lMeteo lVapor lActiveU lFluxes lIrrig"
OF_RECORDS = "DailyVar SinusVar lLAI lBCCycles lInterc lHeadInt"
FEDDES = ["0 1", "-10 -200 -800 -8000 0.5 0.1", "-25 -25"]


def write(
    version=4,
    title="A column",
    units=("cm", "days"),
    on="",
    off="",
    cosine=1,
    top=-1,
    bottom=-1,
    seep=0,
    rates="0 0 0",
    drainage="",
    model="0 0",
    soils=(LOAM,),
    times=(0, 1),
    prints=(),
    x=None,
    h=-100,
    material=1,
    beta=0,
    scaling="1 1 1",
    solutes=0,
    observed=(),
    records=(),
    pond=0,
    growth=(),
    uptake=(),
):
    """`on` and `off` name flags, and `top` and `bottom` are KodTop and KodBot."""
    on = {"lWat", "lEquil", *on.split()} - set(off.split())
    on |= {"AtmBC"} if records and "AtmBC" not in off else set()
    on |= {flag for flag, block in (("lRoot", growth), ("lSink", uptake)) if block}

    def flags(names):
        return " ".join("t" if name in on else "f" for name in names.split())

    def labelled(lines):
        return [each for line in lines for each in ("labels", line)]

    first = [f"Pcp_File_Version={version}"] * bool(version)
    a = ["*** BLOCK A", "Heading", title, "Units", *units, "mmol", FLAGS, flags(FLAGS)]
    a += [LATER, flags(LATER)] * bool(version) + labelled([f"{len(soils)} 1 {cosine}"])
    b = ["20 0.001 1", f"{flags('TopInf WLayer')} {top} {flags('InitCond')}"]
    b += [f"{flags('BotInf qGWLF FreeD SeepF')} {bottom} {flags('DrainF')} {seep}"]
    is_plain = not on & {"BotInf", "qGWLF", "FreeD", "SeepF"}
    b += [rates] * (("TopInf" not in on and top == -1) or (is_plain and bottom == -1))
    b += [drainage] * bool(drainage) + ["1e-006 10000", model, "\n".join(soils)]
    c = [f"0.001 1e-005 1 1.3 0.7 3 7 {len(prints) + 1}", "{} {}".format(*times)]
    c += ["f 1 1 f"] * bool(version) + ["\n".join(map(str, [*prints, times[1]]))]
    selector = [*first, *a, "*** BLOCK B", *labelled(b), "*** BLOCK C", *labelled(c)]
    selector += ["*** BLOCK D", *labelled(growth)] * bool(growth)
    selector += ["*** BLOCK F", "solutes", "0.5 f f"] * ("lChem" in on)
    selector += ["*** BLOCK G", *labelled(uptake)] * bool(uptake) + ["*** END"]

    x = np.linspace(0, -100, 11) if x is None else x
    nodes = zip(*np.broadcast_arrays(x, h, material, 1, beta, scaling), strict=True)
    profile = [*first, "1", "1 0 1 1", f"{len(x)} 0 {solutes} x h Mat Lay Beta Axz Bxz Dxz"]
    profile += [" ".join(map(str, (number, *node))) for number, node in enumerate(nodes, 1)]
    profile += [str(len(observed)), " ".join(map(str, observed))]

    settings = [str(len(records)), *[flags(OF_RECORDS)] * (version >= 4)]
    settings += ["0.4"] * ("lLAI" in on) + [str(pond)]
    atmosphere = [*first, "*** BLOCK I", *labelled(settings), "labels", *records, "end"]

    folder = Path("project")
    folder.mkdir(exist_ok=True)
    files = {"SELECTOR.IN": selector, "PROFILE.DAT": profile, "ATMOSPH.IN": atmosphere}
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder


def imported(**project):
    """The text of the case."""
    convert(write(**project), Path("case"), overwrite=True)
    return Path("case/case.yaml").read_text(encoding="utf-8")


def solved(options="", **project):
    imported(**project)
    return simulate(f"-options_file_yaml case/case.yaml {options}")


def total(result, name, t=None):
    """A cumulative flow at the end, or at the times t."""
    values, times = result[f"steps/{name}"], result["steps/t"]
    return values[-1] if t is None else np.interp(t, np.r_[0, times], np.r_[0, values])
