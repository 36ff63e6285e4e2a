"""The conditions at the top and at the bottom. HYDRUS-1D counts flow upward, and we inward."""

import numpy as np

from ..arrays import Array
from .case import Case, written
from .column import end_head
from .profile import Profile
from .records import Records
from .selector import Selector


def top_kind(selector: Selector, records: Records) -> str:
    """head, flux or atmospheric."""
    top, code = selector.top, selector.top["KodTop"]
    is_open = top["TopInf"] and code < 0 and selector.flags["AtmBC"]
    if top["WLayer"] and not is_open:
        raise top.place.lacking("a surface layer (WLayer) on a top that is not atmospheric")
    if not top["TopInf"]:
        top.place.require(code in (1, -1), "KodTop must be 1 or -1 where TopInf is f")
    elif code == 0:
        heads = records["rSoil"] >= 1
        if heads.any() and not heads.all():
            raise top.place.lacking("a top that switches between head and flux (KodTop 0)")
        is_open = ((records["rSoil"] == -1) & (records["Prec"] > 0)).any()
        code = 1 if heads.all() else -1
    return "atmospheric" if is_open else "head" if code > 0 else "flux"


def bottom_kind(selector: Selector) -> str:
    for flag, kind in (
        ("SeepF", "seepage"),
        ("FreeD", "free_drainage"),
        ("qGWLF", "deep_drainage"),
    ):
        if selector.bottom[flag]:
            return kind
    return "head" if selector.bottom["KodBot"] >= 0 else "flux"


def state_top(
    selector: Selector, profile: Profile, records: Records, plants: dict[str, Array], case: Case
) -> None:
    """`plants` has further columns for the weather's table, if there is one."""
    kind, varies = top_kind(selector, records), selector.top["TopInf"]
    case.section("The top and the bottom. A flux is positive inward.")
    if kind == "atmospheric":
        _state_weather(selector, profile, records, plants, case)
    elif kind == "head":
        heads = records["hT"] if varies else np.array([end_head(selector, profile, -1, case)])
        case.set("bc_top", f"head:{case.value('top', case.length_unit, records.times, heads)}")
    else:
        rain, evaporation = _offer(selector, records)
        if not varies and selector.has_records:
            listed = np.abs(records["Prec"]) - np.abs(records["rSoil"])
            if (listed != rain - evaporation).any():
                case.note("The top has the constant rTop. HYDRUS-1D 4.08 takes the records' flux.")
        case.set("bc_top", _flux("top", records, rain - evaporation, case))


def state_bottom(selector: Selector, profile: Profile, records: Records, case: Case) -> None:
    kind, varies, rates = bottom_kind(selector), selector.bottom["BotInf"], selector.rates
    remark = ""
    if kind == "head":
        heads = records["hB"] if varies else np.array([end_head(selector, profile, 0, case)])
        kind += f":{case.value('bottom', case.length_unit, records.times, heads)}"
    elif kind == "flux":
        kind = _flux("bottom", records, records["rB"] if varies else np.r_[rates["rBot"]], case)
    elif kind == "seepage" and selector.bottom.get("hSeep"):
        kind += f":{written(selector.bottom['hSeep'])}"
    elif kind == "deep_drainage":
        if max(rates["Aqh"], rates["Bqh"]) > 0:
            raise rates.place.lacking("deep drainage with a positive Aqh or Bqh")
        kind = ":".join(map(written, (kind, -rates["Aqh"], rates["Bqh"], rates["GWL0L"])))
        remark = "A:B:H, for the outflow A exp(B |h - H|)"
    case.set("bc_bottom", kind, remark)


def _flux(side: str, records: Records, inflow: Array, case: Case) -> str:
    if not inflow.any():
        return "no_flow"
    return f"flux:{case.value(side, case.rate_unit, records.times, inflow)}"


def _offer(selector: Selector, records: Records) -> tuple[Array, Array]:
    """The rain and the potential evaporation."""
    if selector.top["TopInf"] and selector.top["KodTop"]:
        return np.abs(records["Prec"]), np.abs(records["rSoil"])
    upward = records["Prec"] if selector.top["TopInf"] else np.r_[selector.rates["rTop"]]
    return np.maximum(-upward, 0), np.maximum(upward, 0)


def _state_weather(
    selector: Selector, profile: Profile, records: Records, plants: dict[str, Array], case: Case
) -> None:
    rain, evaporation = _offer(selector, records)
    columns = {"rain": rain, "evaporation": evaporation} | plants
    limits = -np.abs(records["hCritA"])
    dries = evaporation > rain  # and only then does the limit matter
    if not (acting := limits[dries]).all():
        line = int(records["line"][dries][acting == 0][0])
        raise records.settings.place._replace(line=line).error("hCritA is 0 under evaporation")
    if np.unique(acting).size > 1:
        columns["limiting_head"] = np.where(limits < 0, limits, acting[0])
    deepest = max(records.settings["hCritS"], 0) if selector.top["WLayer"] else 0
    if not selector.top["KodTop"]:
        case.note("The top's flux dries the soil no further than hCritA, and a surplus runs off.")
    titles = {
        name: f"{name} ({case.length_unit if name.endswith(('head', 'depth')) else case.rate_unit})"
        for name in columns
    }
    case.set("bc_top", "atmospheric")
    table = case.series("weather", records.times, {titles[n]: columns[n] for n in columns})
    case.set("weather", table)
    for name in columns:
        case.set(f"weather_{name}", name)
    if acting.size and "limiting_head" not in columns:
        case.set("limiting_head", acting[0], "hCritA")
    if deepest:
        case.set("max_ponding", deepest, "hCritS")
        if (pond := end_head(selector, profile, -1, case)) > 0:
            case.set("initial_ponding", min(pond, deepest), "the top node's head, up to hCritS")
