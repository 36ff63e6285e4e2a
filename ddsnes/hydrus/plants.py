"""Root growth and root water uptake: blocks D and G of SELECTOR.IN."""

import math

import numpy as np

from ..arrays import Array
from .case import Case, corners
from .lines import Lines, Row
from .profile import Profile
from .records import Records
from .selector import Selector

FROM_RECORDS, FROM_TABLE, LOGISTIC = range(3)  # where the root depth comes from
DEPTH_STEP = 0.01  # of the largest depth: so much may a tabulated depth grow within one row
# The floors that HYDRUS-1D puts under the first depth, and under a product in the rate of growth.
LEAST_DEPTH, LEAST_PRODUCT = 1e-3, 1e-4


def read_growth(lines: Lines) -> Row:
    """With its `source`, and what that needs."""
    lines.seek("root growth", "D")
    source = lines.count("iRootIn") if lines.version >= 4 else LOGISTIC
    lines.place.require(source <= LOGISTIC, "iRootIn must be 0, 1 or 2")
    growth = Row()
    if source == FROM_TABLE:
        count = lines.count("nGrowth")
        rows = [lines.row("Time RootDepth", labels=int(not index)) for index in range(count)]
        times, depths = (np.array([row[name] for row in rows]) for name in ("Time", "RootDepth"))
        lines.place.require(rows and (np.diff(times) >= 0).all(), "the table's times must rise")
        growth.update(times=times, depths=depths)
    elif source == LOGISTIC:
        names = "iRFak# tRMin tRMed tRMax xRMin xRMed xRMax"
        growth = lines.row(names + " tPeriod" * (lines.version >= 4))
    growth["source"] = source
    return growth


def depth_columns(selector: Selector, profile: Profile) -> list[str]:
    """Those of a record from its ninth up to the root depth."""
    heat = ["tTop", "tBot", "Ampl"] * (selector.flags["lTemp"] or selector.flags["lChem"])
    return [*heat, *["cTop", "cBot"] * (profile.solutes * selector.flags["lChem"]), "RootDepth"]


def with_tabulated_depth(records: Records, growth: Row, start: float, case: Case) -> Records:
    """The depth is linear between the table's times, and constant beyond them."""
    times, depths = growth["times"] - start, growth["depths"]
    path = np.r_[0, np.cumsum(np.abs(np.diff(depths)))]
    marks = np.arange(0, path[-1], DEPTH_STEP * np.abs(depths).max() or 1)
    fine = records.cut(np.r_[times, np.interp(marks, path, times)])
    fine.columns["RootDepth"] = np.interp((fine.times[1:] + fine.times[:-1]) / 2, times, depths)
    case.note(f"The root depth follows its table in steps of {DEPTH_STEP:.0%} of the largest.")
    return fine


def plant_series(selector: Selector, profile: Profile, records: Records) -> dict[str, Array]:
    """The potential transpiration, and the root depth if the records have it."""
    constant = np.full(len(records.times) - 1, selector.rates["rRoot"])
    series = {"transpiration": np.abs(records["rRoot"] if selector.top["TopInf"] else constant)}
    if "RootDepth" in records.columns:  # HYDRUS-1D gives shallower roots the second node
        x = profile["x"]
        series["root_depth"] = np.maximum(records["RootDepth"], x[-1] - x[-2])
    return series


def state_density(profile: Profile, growth: Row | None, start: float, case: Case) -> None:
    if growth is not None:
        case.set("root_density", "trapezoid", "flat over the top fifth of the depth")
        if growth["source"] == LOGISTIC:
            _state_logistic(growth, start, case)
        return
    if negative := [node for node in profile.nodes if node["Beta"] < 0]:
        raise negative[0].place.lacking("water that is injected by a negative Beta")
    x, density = profile["x"][::-1], profile["Beta"][::-1]
    density[-1] = 0  # the bottom node takes no water
    kept = corners(x, density)
    columns = {f"depth ({case.length_unit})": x[0] - x[kept], "density": density[kept]}
    case.set("root_profile", case.table("roots", columns), "Beta, linear between its rows")


def _state_logistic(growth: Row, start: float, case: Case) -> None:
    sown, harvest, first, last = (growth[name] for name in ("tRMin", "tRMax", "xRMin", "xRMax"))
    time, depth = growth["tRMed"], growth["xRMed"]
    if growth["iRFak"] == 1:
        time, depth = (sown + harvest) / 2, (first + last) / 2
    growth.place.require(
        sown < min(time, harvest) and 0 <= first <= depth <= last and depth > 0,
        "the times and the depths of root growth must rise",
    )
    rate = 0.0
    if first < last:
        product = max(first * (last - depth), LEAST_PRODUCT)
        rate = math.log(depth * (last - first) / product) / (time - sown)
    period = growth.get("tPeriod", math.inf)
    growth.place.require(period > max(sown, 0), "tPeriod must be positive, and exceed tRMin")
    course = [sown - start, min(harvest, period) - start, max(first, LEAST_DEPTH), rate]
    case.set("root_depth", last)
    remark = "start, harvest, first depth, rate" + ", period" * (period < math.inf)
    case.set("root_growth", course + [period] * (period < math.inf), remark)


def state_stress(
    lines: Lines, selector: Selector, profile: Profile, layers: list[int], case: Case
) -> None:
    """`layers` has the material of the main soil and of each region."""
    lines.seek("root water uptake", "G")
    names = "Model# " + "cRootMax " * profile.solutes + "OmegaC" * (lines.version >= 3)
    model = lines.row(names)
    lines.place.require(model["Model"] in (0, 1), "the model of uptake must be 0 or 1")
    if model["Model"] == 0:
        _state_feddes(lines, len(selector.materials), layers, case)
    else:
        half, exponent = lines.row("h50 P3").values()
        lines.place.require(half < 0 < exponent, "h50 must be negative, and P3 positive")
        case.set("root_stress", "s_shaped")
        case.set("root_h50", half)
        case.set("root_exponent", exponent)
    if (critical := model.get("OmegaC", 1)) < 1:
        model.place.require(critical >= 0, "OmegaC must not be negative")
        case.set("root_compensation", critical, "OmegaC")
    if selector.flags["lChem"] and lines.row("lSolRed?")["lSolRed"]:
        raise lines.place.lacking("uptake that salinity reduces (solute stress)")


def _state_feddes(lines: Lines, materials: int, layers: list[int], case: Case) -> None:
    given = lines.row("P0 P2H P2L P3 r2H r2L")
    wet, high, low, wilting = (-abs(given[name]) for name in ("P0", "P2H", "P2L", "P3"))
    every = lines.numbers("POptm", materials)
    optima = [every[material - 1] for material in layers]
    given.place.require(
        wet >= max(optima) and min(optima) >= max(high, low) and min(high, low) > wilting,
        "Feddes's heads must fall from P0 over POptm, and P2H and P2L, to P3",
    )
    given.place.require(given["r2H"] >= given["r2L"] >= 0, "it must hold that r2H >= r2L >= 0")
    case.set("root_heads", [wet, optima[0], high, low, wilting], "P0, POptm, P2H, P2L, P3")
    case.set("root_demands", [given["r2H"], given["r2L"]], "r2H, r2L")
    if len(set(optima)) > 1:
        case.set("root_optimum", optima, "POptm of the soil and of each region")
