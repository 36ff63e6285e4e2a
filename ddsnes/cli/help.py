"""The text of -help."""

import re
from collections.abc import Sequence

from ..errors import InputError, nearest
from ..options.catalogue import TOPICS
from ..options.topics.problem import SIDES
from ..options.values import Option

INTRODUCTION = """\
usage: ddsnes [options]                  one run, also under mpiexec
       ddsnes info|plot|export -help     results, their pictures, and their tables as CSV
       ddsnes import -help               a case from a HYDRUS-1D project
       ddsnes study -help                a comparison of the schemes

Solves u_t + div F(u) = Laplace(w) + f with w in Phi(u). The default model, pme, has
Barenblatt's exact solution. For example:
       ddsnes -model pme -cells 200,200 -dt 0.1 -t_end 1 -output run.h5
Exit status: 0 finished, 2 bad input, 3 the solver failed, 75 stopped and can be restarted."""

# A plain -help lists in full the topics that hold these options, and only names the others.
BASIC = {"model", "t_end", "output", "soil_class"}
REGIONS = {  # after the topic that has the option
    "soil_class": "  -region1_class, -region1_z A,B, ...  another soil: "
    "any -soil_* parameter, and extents",
    "stefan_capacity": "  -region1_x A,B, -region1_capacity, ...  other ground: "
    "any -stefan_* parameter",
}

CLOSING = """\
Boundary kinds: no_flow, flux:Q, free_drainage, periodic; dirichlet:W, u:U, robin:C:AMBIENT;
in stefan temperature:T, robin:C:T; in soil head:H, hydrostatic:Z, seepage, atmospheric.
A value may be a table of times and values. For a part of a side: no_flow,head:0@x=0:50.

PETSc's options apply as well: -snes_monitor, -snes_view, -ksp_*, -pc_*, -log_view, ...
`ddsnes -help petsc` lists them all."""

PLOT = {
    "output": "FILE   .png, .pdf or .svg; .gif for an animation (the result's name, as .png)",
    "kind": "KIND     state (default), animation, convergence, steps, balance, law, observations",
    "field": "NAME    which field to draw (u; theta for soil; temperature for stefan)",
    "time": "T        draw the stored state nearest to T (the last; in 1D several)",
    "arrows": "       show the flow, which a run stores with -output_fields all,flux",
}

EXPORT = {
    "output": "FOLDER  for steps.csv, observations.csv, in 1D profiles.csv (the result's name)",
    "overwrite": "     replace those files if they exist",
    "vtk": "           also write the states as states.pvd and .vtr files, for any ParaView",
}

IMPORT = {
    "output": "CASE   the folder for case.yaml and its tables",
    "overwrite": "    replace those files if they exist",
}

STUDY = {
    "output": "FOLDER    for the HDF5, CSV and PNG files; finished cases in it are kept (study)",
    "model": "NAME,...   pme, toy, biofilm, richards, richards_no_gravity, nondegenerate, case.py",
    "quick": "           coarse grids and fewer cases",
    "lscheme": "         include the slow L-scheme",
    "wall_time": "S      stop before then; the same command resumes",
}


def _table(entries: dict[str, str]) -> str:
    return "\n".join(f"  -{name} {text}" for name, text in entries.items())


def _line(name: str, option: Option) -> str:
    if name == f"bc_{SIDES[0]}":
        return f"  -bc_SIDE KIND{'':18}SIDE is {', '.join(SIDES)}; kinds below"
    return f"  {f'-{name} {option.value}':30} {option.help}"


def _words(title: str) -> list[str]:
    """What a topic can be called: the words of its title."""
    return [w for w in re.findall(r"\w{2,}", title.lower()) if w not in ("the", "and", "in", "of")]


def _in_full(title: str) -> str:
    hidden = [f"bc_{side}" for side in SIDES[1:]]
    lines = [_line(name, option) for name, option in TOPICS[title].items() if name not in hidden]
    return "\n".join([f"{title}:", *lines, *(REGIONS[n] for n in TOPICS[title] if n in REGIONS)])


def _titles(word: str) -> list[str]:
    """The topics with that word in their title, or else the one with that option."""
    word = word.lower()
    titles = [title for title in TOPICS if word == "all" or word in _words(title)]
    titles = titles or [title for title, options in TOPICS.items() if word in options]
    if not titles:
        known = [*dict.fromkeys(_words(title)[0] for title in TOPICS), "all", "petsc"]
        raise InputError(
            f"-help has no topic '{word}'.{nearest(word, known)} It has {', '.join(known)}."
        )
    return titles


def text(command: str | None, topics: Sequence[str] = ()) -> str:
    if command == "info":
        return "usage: ddsnes info RESULT.h5\n\nSummarises a result, also while its job runs."
    if command == "plot":
        return f"usage: ddsnes plot RESULT.h5 [options]\n\n{_table(PLOT)}"
    if command == "export":
        return f"usage: ddsnes export RESULT.h5 [options]\n\n{_table(EXPORT)}"
    if command == "import":
        return (
            "usage: ddsnes import FOLDER -output CASE\n\n"
            "Turns the water flow of the HYDRUS-1D project in FOLDER into a case, which runs as\n"
            f"       ddsnes -options_file_yaml CASE/case.yaml -output run.h5\n\n{_table(IMPORT)}"
        )
    if command == "study":
        return f"usage: ddsnes study [options]\n\n{_table(STUDY)}"
    if topics:
        titles = dict.fromkeys(title for word in topics for title in _titles(word))
        whole = len(titles) == len(TOPICS)
        return "\n\n".join([*[INTRODUCTION] * whole, *map(_in_full, titles), *[CLOSING] * whole])
    basic = [title for title, options in TOPICS.items() if BASIC & set(options)]
    others = {_words(title)[0]: title for title in TOPICS if title not in basic}
    index = [f"  {f'-help {word}':30} {title}" for word, title in others.items()]
    more = "\n".join(["More options:", *index, f"  {'-help all':30} every topic"])
    return "\n\n".join([INTRODUCTION, *map(_in_full, basic), more, CLOSING])
