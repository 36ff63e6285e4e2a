"""The materials of a project as soil laws, and the layers that they form."""

import math
from itertools import groupby
from typing import Any

from .. import units
from .case import Case
from .lines import Row
from .profile import Profile
from .selector import Selector

Law = dict[str, Any]  # the options of a soil
AIR_ENTRY = -2.0  # cm, in model 3
# HYDRUS-1D takes van Genuchten's soil for saturated while Se is this close to 1. A porous plate is
# given so small an alpha that this holds beyond the first suction, in cm. We give it the second.
NEARLY_SATURATED, PLATE_SUCTIONS = 1e-15, (1e3, 1e6)
LOG_SUCTIONS = (-30.0, 30.0)  # between which every soil goes from wet to dry, in any unit


def state_layers(selector: Selector, profile: Profile, case: Case) -> list[int]:
    """The material of the main soil, which is the top layer's, and that of each region."""
    edges, low, layers = profile.edges(), 0, []
    for _, group in groupby(profile.nodes, lambda n: [n[k] for k in ("Mat", "Axz", "Bxz", "Dxz")]):
        nodes = list(group)
        layers.append((nodes[0], edges[[low, low + len(nodes)]]))
        low += len(nodes)
    (top, _), *lower = layers[::-1]
    case.section(
        "The soil" + ", and the layers below it, which meet between two nodes" * bool(lower)
    )
    if any((profile[name] != 1).any() for name in ("Axz", "Bxz", "Dxz")):
        case.note("The scaling factors Axz, Bxz and Dxz are worked into each layer's parameters.")
    centimetre = units.length("cm", case.length_unit)
    for number in sorted({node["Mat"] for node, _ in layers}):
        if _is_plate(selector.materials[number - 1], selector.model, centimetre):
            case.note(
                f"Material {number} has so small an Alfa that HYDRUS-1D keeps it saturated, as a "
                "porous plate. Here an air entry far below any head does that."
            )
    case.set("soil", law_at(top, selector, case))
    if lower:
        case.set("regions", [{"z": z} | law_at(node, selector, case) for node, z in lower])
    return [node["Mat"] for node, _ in layers[::-1]]


def law_at(node: Row, selector: Selector, case: Case) -> Law:
    """The node's material at the head h / Axz, with K times Bxz and theta - theta_r times Dxz."""
    given = selector.materials[node["Mat"] - 1]
    law = _law(given, selector.model, units.length("cm", case.length_unit))
    factors = dict.fromkeys(("air_entry", "median_head"), node["Axz"])
    factors |= dict.fromkeys(("alpha", "alpha2"), 1 / node["Axz"])
    factors |= dict.fromkeys(("ks", "k_k"), node["Bxz"])
    for name in law.keys() & factors:
        law[name] *= factors[name]
    for name in law.keys() & {"theta_r", "theta_s", "theta_m", "theta_k"}:
        law[name] += (node["Dxz"] - 1) * (law[name] - given["thr"])
    node.place.require(law["theta_s"] <= 1, "Dxz makes the saturated water content exceed 1")
    return law


def _law(given: Row, model: int, centimetre: float) -> Law:
    require, alpha, n = given.place.require, given["Alfa"], given["n"]
    require(0 <= given["thr"] < given["ths"] <= 1, "a soil needs 0 <= thr < ths <= 1")
    require(min(alpha, n, given["Ks"]) > 0, "Alfa, n and Ks must be positive")
    require(model in (2, 4) or n > 1, "van Genuchten's n must be above 1")
    if _is_plate(given, model, centimetre):
        model, alpha, n = 2, 1 / (PLATE_SUCTIONS[1] * centimetre), 1.0
    name, shape = {
        1: ("vogel_cislerova", {"alpha": alpha, "n": n}),
        2: ("brooks_corey", {"air_entry": -1 / alpha, "pore_index": n}),
        3: ("", {"alpha": alpha, "n": n, "air_entry": AIR_ENTRY * centimetre}),
        4: ("kosugi", {"median_head": -alpha, "sigma": n}),
        5: ("durner", {"alpha": alpha, "n": n}),
    }.get(model, ("", {"alpha": alpha, "n": n}))
    law: Law = {"law": name} if name else {}
    law |= {"theta_r": given["thr"], "theta_s": given["ths"], **shape}
    law |= {"ks": given["Ks"], "l": given["l"]}
    if model == 1:
        law |= _near_saturation(given)
    if model == 5:
        require(0 <= given["w2"] <= 1, "w2 must lie between 0 and 1")
        require(given["Alfa2"] > 0 and given["n2"] > 1, "Alfa2 must be positive, and n2 above 1")
        law |= {"w2": given["w2"], "alpha2": given["Alfa2"], "n2": given["n2"]}
    return law


def _is_plate(given: Row, model: int, centimetre: float) -> bool:
    if model not in (0, 1, 3) or (n := given["n"]) <= 1:
        return False
    scaled_suction = (NEARLY_SATURATED * n / (n - 1)) ** (1 / n)
    return scaled_suction > given["Alfa"] * PLATE_SUCTIONS[0] * centimetre


def _near_saturation(given: Row) -> Law:
    """Vogel and Cislerova's parameters, within the bounds that HYDRUS-1D puts on them. Their
    curve starts at tha, and thr has no part in it."""
    theta_a, theta_k = min(given["tha"], given["thr"]), min(given["thk"], given["ths"])
    k_k = min(given["Kk"], given["Ks"])
    given.place.require(theta_k > theta_a and k_k > 0, "thk must exceed tha, and Kk be positive")
    if theta_a < 0:
        raise given.place.lacking("a retention curve that reaches below 0 (tha < 0)")
    if theta_k == given["ths"] and k_k < given["Ks"]:
        raise given.place.lacking("a conductivity that jumps at saturation (thk = ths, Kk < Ks)")
    theta_m = max(given["thm"], given["ths"])
    return {"theta_r": theta_a, "theta_m": theta_m, "theta_k": theta_k, "k_k": k_k}


def head_of(theta: float, law: Law) -> float:
    """The lowest head at which the soil holds that much. The solver's laws need the kernels."""
    wet, dry = LOG_SUCTIONS
    if theta >= law["theta_s"] and not {"air_entry", "theta_m"} & set(law):
        return 0.0
    while dry - wet > 1e-13:
        middle = (wet + dry) / 2
        wet, dry = (middle, dry) if _theta(math.exp(middle), law) >= theta else (wet, middle)
    return -math.exp(wet)


def _theta(suction: float, law: Law) -> float:
    """The retention curve, continued above theta_s where it is cut off there."""

    def mode(at: float, alpha: float, n: float) -> float:
        power = n * math.log(alpha * at)
        return math.exp((1 / n - 1) * (max(power, 0) + math.log1p(math.exp(-abs(power)))))

    if "sigma" in law:
        se = math.erfc(math.log(suction / -law["median_head"]) / law["sigma"] / math.sqrt(2)) / 2
    elif "pore_index" in law:
        se = min(-law["air_entry"] / suction, 1) ** law["pore_index"]
    else:
        se = mode(suction, law["alpha"], law["n"])
        if "w2" in law:
            se += law["w2"] * (mode(suction, law["alpha2"], law["n2"]) - se)
        if "air_entry" in law:
            se /= mode(-law["air_entry"], law["alpha"], law["n"])
    top = law.get("theta_m", law["theta_s"])
    return top - (1 - se) * (top - law["theta_r"])
