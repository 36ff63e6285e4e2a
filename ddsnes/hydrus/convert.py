"""A whole project, from its folder to a case."""

from pathlib import Path

from .. import units
from . import plants, sides
from .case import NAME, Case, comment, written
from .column import state_cells, state_start
from .cycles import with_cycles
from .lines import Lines, Row, printable
from .profile import Profile, read_profile
from .records import Records, constant_records, read_records
from .selector import Selector, read_selector
from .soils import state_layers

DAYS_IN_A_YEAR = 365  # in HYDRUS-1D
LEFT_OUT = {
    "lChem": "solute transport",
    "lHP1": "geochemistry",
    "lCO2": "carbon dioxide",
    "lTemp": "heat transport",
    "lInverse": "the fitting of parameters, which keep their first estimates",
}


def convert(folder: Path, output: Path, overwrite: bool) -> list[tuple[str, str]]:
    """Write the case, or nothing. The result is a report: lines, each with its keyword."""
    lines = Lines(folder, "SELECTOR.IN")
    selector = read_selector(lines)
    profile = read_profile(Lines(folder, "PROFILE.DAT"), selector)
    case = _opened(selector)
    # Uptake is normalised over the nodes above the last, so without Beta there it is nothing.
    has_roots = selector.flags["lSink"] and (selector.flags["lRoot"] or profile["Beta"][1:].any())
    if (selector.flags["lSink"] or selector.flags["lRoot"]) and not has_roots:
        case.left_out.append("roots, which take no water in this project")
    growth = plants.read_growth(lines) if has_roots and selector.flags["lRoot"] else None
    records = _records(folder, selector, profile, growth, case)
    case.set("t_end", records.times[-1])

    kinds = {"top": sides.top_kind(selector, records), "bottom": sides.bottom_kind(selector)}
    steep = [side for side, kind in kinds.items() if kind in ("head", "atmospheric", "seepage")]
    state_cells(selector, profile, steep, case)
    layers = state_layers(selector, profile, case)
    state_start(selector, profile, _held(selector, kinds), case)

    series = plants.plant_series(selector, profile, records) if has_roots else {}
    sides.state_top(selector, profile, records, series, case)
    sides.state_bottom(selector, profile, records, case)
    if has_roots:
        case.section("The roots")
        for name, values in series.items() if kinds["top"] != "atmospheric" else ():
            unit = case.rate_unit if name == "transpiration" else case.length_unit
            case.set(name, case.value(name, unit, records.times, values))
        plants.state_density(profile, growth, selector.start, case)
        plants.state_stress(lines, selector, profile, layers, case)
    _state_results(selector, profile, records.times[-1], case)

    left_out = "; ".join(case.left_out)
    heading = [
        *comment(f"The HYDRUS-1D project {printable(folder.resolve().name)}: {selector.title}"),
        f"#   ddsnes -options_file_yaml {NAME} -output run.h5",
        *comment(f"Left out: {left_out}."),
    ]
    path = case.write(output, heading, overwrite)
    return [("left out", left_out), *(("note", text) for text in case.notes), ("wrote", str(path))]


def _opened(selector: Selector) -> Case:
    length = _unit(selector.length_unit, units.METRES, units.LENGTH)
    time = _unit(selector.time_unit, units.SECONDS, units.TIME)
    case = Case(length or "m", time or "s")
    case.left_out += [what for flag, what in LEFT_OUT.items() if selector.flags.get(flag)]
    case.left_out.append("the settings of its iteration and time steps")
    if selector.is_tabulated:
        case.left_out.append("its coarse table of the soil's curves, for the curves themselves")
    case.set("model", "soil")
    for name, word, found, unit in (
        ("length_unit", selector.length_unit, length, case.length_unit),
        ("time_unit", selector.time_unit, time, case.time_unit),
    ):
        if not found:
            case.note(f"The unknown unit '{word}' counts as {unit}, as it does in HYDRUS-1D.")
        case.set(name, unit)
    if selector.start:
        case.note(
            f"Time counts from tInit: t = 0 here is {written(selector.start)} in the project."
        )
    return case


def _unit(word: str, sizes: dict[str, float], kind: units.Kind) -> str | None:
    unit = units.parse(word.split(",")[0])
    return next((name for name in sizes if unit == units.Unit(sizes[name], kind)), None)


def _records(
    folder: Path, selector: Selector, profile: Profile, growth: Row | None, case: Case
) -> Records:
    source = None if growth is None else growth["source"]
    records = constant_records(selector)
    if selector.has_records or source == plants.FROM_RECORDS:
        more = plants.depth_columns(selector, profile) if source == plants.FROM_RECORDS else []
        records = read_records(Lines(folder, "ATMOSPH.IN"), selector, more, case)
    if selector.top["TopInf"]:
        day = 1 / DAYS_IN_A_YEAR if case.time_unit == "yr" else units.time("d", case.time_unit)
        records = with_cycles(records, selector.start, day, case)
    if growth is not None and source == plants.FROM_TABLE:
        records = plants.with_tabulated_depth(records, growth, selector.start, case)
    return records


def _held(selector: Selector, kinds: dict[str, str]) -> list[str]:
    """The sides whose end node has a head that is constant."""
    varies = {"top": selector.top["TopInf"], "bottom": selector.bottom["BotInf"]}
    return [side for side, kind in kinds.items() if kind == "head" and not varies[side]]


def _state_results(selector: Selector, profile: Profile, end: float, case: Case) -> None:
    if case.has_series:
        case.section("A table's row holds up to its time, as a record does. Nothing is missing.")
        case.set("weather_uneven", "true")
        case.set("weather_missing", "none")
    times = sorted({t - selector.start for t in selector.print_times})
    times = [t for t in times if 0 < t < end]
    if times or profile.observed:
        case.section("What is stored, besides the first and last states and each step's flows")
    for name, values in (("output_times", times), ("observe", profile.observed)):
        if values:
            case.set(name, values)
