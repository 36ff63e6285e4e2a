"""Blocks A to C of SELECTOR.IN: the processes, the ends of the column, the soils and the times."""

from dataclasses import dataclass

from .lines import Lines, Row, printable

# What a material has beyond thr, ths, Alfa, n, Ks and l, by the number of its model.
EXTRAS = {0: "", 1: "thm tha thk Kk", 2: "", 3: "", 4: "", 5: "w2 Alfa2 n2"}
OTHER_MODELS = {6: "dual porosity", 7: "dual porosity", 8: "dual permeability"}
LATER_FLAGS = "lHP1? lMeteo? lVapor? lActiveU? lFluxes? lIrrig?"


@dataclass
class Selector:
    title: str
    length_unit: str
    time_unit: str
    flags: Row
    gravity: Row
    top: Row
    bottom: Row
    rates: Row  # the constant fluxes and transpiration; and those of deep drainage
    is_tabulated: bool
    model: int
    materials: list[Row]
    start: float
    end: float
    print_times: list[float]

    @property
    def is_unsatchem(self) -> bool:
        return "lCO2" in self.flags

    @property
    def has_records(self) -> bool:
        return self.top["TopInf"] or self.bottom["BotInf"]


def read_selector(lines: Lines) -> Selector:
    _require_heading(lines, "this is not the start of block A")
    _, title, _, length_unit, time_unit, _ = (printable(lines.text()) for _ in range(6))
    flags = _flags(lines)
    if flags.get("lIrrig"):  # this, like the drains below, adds lines to block B
        raise flags.place.lacking("triggered irrigation (lIrrig)")
    gravity = lines.row("NMat# NLay# CosAlpha")
    lines.place.require(gravity["NMat"] > 0, "NMat must be 1 or more")
    lines.row("MaxIt# TolTh TolH", labels=2)
    top = lines.row("TopInf? WLayer? KodTop# InitCond?")
    names = "BotInf? qGWLF? FreeD? SeepF? KodBot#"
    if lines.version >= 4:
        bottom = lines.row(f"{names} DrainF? hSeep")
    else:
        bottom = lines.row(names, optional="DrainF?")
    if bottom["DrainF"]:
        raise bottom.place.lacking("flow to horizontal drains (DrainF)")
    rates = _rates(lines, top, bottom)
    table = lines.row("hTab1 hTabN")
    model = lines.row("Model# Hysteresis#")
    _refuse_what_is_lacking(flags, model)
    names = f"thr ths Alfa n Ks l {EXTRAS[model['Model']]}"
    materials = [lines.row(names, labels=int(not index)) for index in range(gravity["NMat"])]
    is_tabulated = abs(table["hTab1"]) != abs(table["hTabN"])
    return Selector(
        *(title, length_unit, time_unit, flags, gravity, top, bottom, rates, is_tabulated),
        *(model["Model"], materials, *_times(lines)),
    )


def _require_heading(lines: Lines, cause: str) -> None:
    heading = lines.text().upper()
    lines.place.require("*" in heading or "BLOCK" in heading, cause)


def _flags(lines: Lines) -> Row:
    names = "lWat? lChem? lTemp? lSink? lRoot? lShort? lWDep? lScreen? AtmBC?"
    labels = lines.text().lower()  # only these tell a project of the module UNSATCHEM
    names += " lCO2?" if "lco2" in labels else " lEquil?"
    flags = lines.row(names, labels=0, optional="lKRed?" if "lkred" in labels else "lInverse?")
    if lines.version >= 3:
        flags.update(lines.row("lSnow?", optional=LATER_FLAGS if lines.version >= 4 else ""))
    return flags


def _rates(lines: Lines, top: Row, bottom: Row) -> Row:
    rates = Row(rTop=0.0, rBot=0.0, rRoot=0.0)
    is_plain = not any(bottom[name] for name in ("BotInf", "qGWLF", "FreeD", "SeepF"))
    if (not top["TopInf"] and top["KodTop"] == -1) or (is_plain and bottom["KodBot"] == -1):
        rates.update(lines.row("rTop rBot rRoot"))
    if bottom["qGWLF"]:
        rates.update(lines.row("GWL0L Aqh Bqh"))
    rates.place = lines.place
    return rates


def _refuse_what_is_lacking(flags: Row, model: Row) -> None:
    number = model["Model"]
    model.place.require(number >= 0, f"there is no model {number}")
    soil = OTHER_MODELS.get(number, "soil properties from tables")
    of_flags = {
        "a flow field that is prescribed, not solved (water flow is off: lWat)": not flags["lWat"],
        "meteorological input (lMeteo)": flags.get("lMeteo"),
        "vapour flow (lVapor)": flags.get("lVapor"),
        "snow (lSnow)": flags.get("lSnow") and flags["lTemp"],
        "soil properties that change with temperature (lWDep)": flags["lWDep"]
        and (flags["lTemp"] or flags["lChem"]),
        "a conductivity that changes with chemistry (lKRed)": flags.get("lKRed") and flags["lChem"],
        "UNSATCHEM's crop, which divides the evapotranspiration as it grows (lRoot)": flags["lRoot"]
        and "lCO2" in flags,
    }
    of_model = {"hysteresis": model["Hysteresis"], f"{soil} (model {number})": number not in EXTRAS}
    if features := [name for name, is_on in (of_flags | of_model).items() if is_on]:
        raise (flags if any(of_flags.values()) else model).place.lacking(*features)


def _times(lines: Lines) -> tuple[float, float, list[float]]:
    _require_heading(lines, "block C must follow the NMat materials")
    count = lines.row("dt dtMin dtMax DMul DMul2 ItMin# ItMax# MPL#")["MPL"]
    start, end = lines.row("tInit tMax").values()
    lines.place.require(end > start, "tMax must lie after tInit")
    if lines.version >= 3:
        lines.row("lPrintD?")
    return start, end, lines.numbers("TPrint", count)
