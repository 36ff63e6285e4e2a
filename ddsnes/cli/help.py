"""The text of -help."""

from ..options.catalogue import TOPICS
from ..options.topics.problem import SIDES
from ..options.values import Option

INTRODUCTION = """\
usage: ddsnes [options]                  one run, also under mpiexec
       ddsnes info|plot|study -help      results, pictures, and a comparison of the schemes

Solves u_t + div F(u) = Laplace(w) + f with w in Phi(u). The default model, pme, has
Barenblatt's exact solution. For example:
       ddsnes -model pme -cells 200,200 -dt 0.1 -t_end 1 -output run.h5
Exit status: 0 finished, 2 bad input, 3 the solver failed, 75 stopped and can be restarted."""

CLOSING = """\
  -region1_class, -region1_z A,B, ...  another soil: any -soil_* parameter, and extents x, y, z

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


def text(command: str | None) -> str:
    if command == "info":
        return "usage: ddsnes info RESULT.h5\n\nSummarises a result, also while its job runs."
    if command == "plot":
        return f"usage: ddsnes plot RESULT.h5 [options]\n\n{_table(PLOT)}"
    if command == "study":
        return f"usage: ddsnes study [options]\n\n{_table(STUDY)}"
    hidden = [f"bc_{side}" for side in SIDES[1:]]
    topics = [
        "\n".join([f"{topic}:", *(_line(n, o) for n, o in options.items() if n not in hidden)])
        for topic, options in TOPICS.items()
    ]
    return "\n\n".join([INTRODUCTION, *topics]) + "\n" + CLOSING
