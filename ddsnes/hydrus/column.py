"""From a project's nodes to cells, and to the initial state."""

import math

import numpy as np

from ..arrays import Array
from .case import Case, corners
from .profile import Profile
from .selector import Selector
from .soils import head_of, law_at

# Next to a side that holds a head or dries out, the head is steepest, so the cells shrink there.
FINEST = 1 / 16  # of the nodes' distance
GROWTH = 1.3  # from one cell to the next
JUMP = 1e-6  # of the nodes' distance: the stretch over which theta goes from one soil's to the next


def state_cells(selector: Selector, profile: Profile, steep: list[str], case: Case) -> None:
    edges, x = profile.edges(), profile["x"]
    if "bottom" in steep:
        edges = _graded(edges, FINEST * (x[1] - x[0]))
    if "top" in steep:
        edges = -_graded(-edges[::-1], FINEST * (x[-1] - x[-2]))[::-1]
    case.section("The column. z is the project's x, and points up.")
    finer = f" Those near the {' and the '.join(steep)}, where the head is steep, are divided."
    case.note(
        f"The {len(x)} nodes became {len(edges) - 1} cells. Each node has the cell that reaches "
        f"halfway to its neighbours.{finer * bool(steep)}"
    )
    case.set("edges_z", case.table("edges", {f"z ({case.length_unit})": edges}))
    cosine = selector.gravity["CosAlpha"]
    if abs(cosine) > 1:
        raise selector.gravity.place.lacking("more than the earth's gravity (CosAlpha above 1)")
    if cosine != 1:
        case.set("tilt", math.degrees(math.acos(cosine)), "degrees from the vertical")


def _graded(edges: Array, finest: float) -> Array:
    """Each cell is divided into parts no wider than finest + (GROWTH - 1) times the distance from
    the first edge."""
    rate = (GROWTH - 1) / finest
    stretched = np.log1p(rate * (edges - edges[0])) / math.log(GROWTH)
    parts = [edges]
    for low, high in zip(stretched[:-1], stretched[1:], strict=True):
        inner = np.linspace(low, high, max(round(high - low), 1) + 1)[1:-1]
        parts.append(edges[0] + (GROWTH**inner - 1) / rate)
    return np.sort(np.concatenate(parts))


def end_head(selector: Selector, profile: Profile, end: int, case: Case) -> float:
    """The initial head of the bottom node, 0, or of the top one, -1."""
    node = profile.nodes[end]
    if not selector.top["InitCond"]:
        return node["h"]
    law = law_at(node, selector, case)
    return head_of(min(node["h"], law["theta_s"]), law)


def state_start(selector: Selector, profile: Profile, held: list[str], case: Case) -> None:
    """At the sides that are `held`, the end node has the side's value and not the soil's."""
    x, values, is_theta = profile["x"], profile["h"], selector.top["InitCond"]
    case.section("The initial state")
    for side, (end, second, third) in {"bottom": (0, 1, 2), "top": (-1, -2, -3)}.items():
        if side in held and len(x) > 2:
            slope = (values[second] - values[third]) / (x[second] - x[third])
            smooth = sorted([values[second], values[second] + slope * (x[end] - x[second])])
            if not np.isclose(inner := np.clip(values[end], *smooth), values[end], rtol=1e-3):
                values[end] = inner
                case.note(
                    f"The {side} node's value belongs to the boundary, so the soil there starts "
                    "like its neighbour's. HYDRUS-1D leaves the water of that half cell out of "
                    "its cumulative flow."
                )
    if is_theta:
        x, values = _water_contents(selector, profile, values, case)
    name, unit = ("theta", "") if is_theta else ("head", f" ({case.length_unit})")
    if not np.ptp(values):
        case.set(f"initial_{name}", values[0])
        return
    kept = corners(x, values)
    columns = {f"z ({case.length_unit})": x[kept], name + unit: values[kept]}
    case.set(f"initial_{name}", case.table("initial", columns))
    case.set("initial_interpolate", "true", "linear between its rows")


def _water_contents(
    selector: Selector, profile: Profile, theta: Array, case: Case
) -> tuple[Array, Array]:
    """At the nodes, and on both sides of each boundary between layers."""
    for node in profile.nodes:
        if (node["Axz"], node["Dxz"]) != (1, 1):
            raise node.place.lacking("initial water contents in a scaled soil (Axz, Dxz)")
        lowest = selector.materials[node["Mat"] - 1]["thr"]
        node.place.require(node["h"] >= lowest, "the initial water content lies below thr")
    x, materials = profile["x"], profile["Mat"]
    most = np.array([material["ths"] for material in selector.materials])[materials - 1]
    if (theta > most).any():
        case.note("Water contents above ths start at saturation, as they do in HYDRUS-1D.")
    theta = np.minimum(theta, most)
    below = np.flatnonzero(np.diff(materials))
    seams, gaps = profile.edges()[below + 1], JUMP * np.diff(x)[below]
    x, theta = np.r_[x, seams - gaps, seams + gaps], np.r_[theta, theta[below], theta[below + 1]]
    return np.sort(x), theta[np.argsort(x)]
