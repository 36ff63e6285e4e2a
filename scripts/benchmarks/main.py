"""The benchmark. Unless stated, the problem is pme with dt = 0.1 up to t = 1."""

import argparse
import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np
from baseline import baseline
from fipy_pme import SOLVERS
from soils import bodies, columns, hydrus, soil_ranks
from timing import compare, ddsnes, once

from ddsnes import Result

HERE = Path(__file__).parent
MODELS = ("pme", "toy", "biofilm", "richards")
SWEEP = ("200", "2003", "20000", "64,64", "211,173", "512,512", "17,23,19", "37,37,37", "64,64,64")


def fipy(cells: int, solver: str) -> list[str]:
    return [sys.executable, str(HERE / "fipy_pme.py"), str(cells), solver]


def peers(given: argparse.Namespace, scratch: Path) -> None:
    """Our schemes beside FiPy's default and its best."""
    line = f"-cells {given.cells},{given.cells} -snes_type"
    commands = {name: ddsnes(f"{line} {name}") for name in ("nested", "madaptive", "newtonls")}
    commands |= {f"FiPy, {name}": fipy(given.cells, name) for name in given.fipy.split(",") if name}
    runs = compare(commands, given.repeats)
    for name, run in list(runs.items())[1:]:
        print(f"{name} takes {run.seconds / runs['nested'].seconds:.1f} times as long as nested")


def fipy_solvers(given: argparse.Namespace, scratch: Path) -> None:
    """Every set-up of FiPy that we know, once."""
    compare({name: fipy(given.cells, name) for name in SOLVERS if name != "default"}, 1)


def orders(given: argparse.Namespace, scratch: Path) -> None:
    """Time against error, for both orders."""
    line = f"-cells {given.cells},{given.cells}"
    steps = itertools.product((0.2, 0.1, 0.05, 0.025), (1, 2))
    commands = {f"τ = {dt}, order {n}": ddsnes(f"{line} -dt {dt} -dt_order {n}") for dt, n in steps}
    compare(commands, given.repeats)


def release(given: argparse.Namespace, scratch: Path) -> None:
    """Fixed steps beside the first release."""
    line, commands = f"-cells {given.cells},{given.cells}", {}
    lines = [f"{line} -model {model}" for model in MODELS]
    lines += [
        f"{line} -snes_type madaptive",
        "-cells 200,200 -snes_type newtonls",
        "-cells 64,64,64",
    ]
    for each in lines:
        commands[each] = ddsnes(each)
        commands[f"{each}, first release"] = [baseline(given.baseline), *each.split()]
    compare(commands, given.repeats)


def shapes(given: argparse.Namespace, scratch: Path) -> None:
    """Widths that vary a thousandfold, and half the cells inactive, beside equal cells."""
    wetting = {
        "u²": "-pme_m 2 -domain 0,1 -initial 0.1 -bc_left u:1 -bc_top u:0.5 -dt 0.01 -t_end 0.1",
        "loam": "-model soil -bc_top head:1@x=0:30 -dt_adapt 0 -dt 0.02 -t_end 0.2",
    }
    for (name, line), (dim, n) in itertools.product(wetting.items(), ((2, 256), (3, 48))):
        centres = (np.indices([n] * dim) + 0.5) / n
        np.save(scratch / "slope.npy", centres[0] > centres[-1])
        line = f"{line} -cells {','.join([str(n)] * dim)}"
        cases = {
            "equal": line,
            "graded": f"{line} -grading {'1000,' * (dim - 1)}0.001",
            "half inactive": f"{line} -active {scratch}/slope.npy -bc_exposed no_flow",
        }
        compare({f"{name}, {dim}D, {case}": ddsnes(cases[case]) for case in cases}, given.repeats)


def scaling(given: argparse.Namespace, scratch: Path) -> None:
    """Growth with the grid, two ranks, and the memory for each cell."""
    commands = {f"{n}²": ddsnes(f"-cells {n},{n}") for n in (4, 400, 1250)}
    runs = compare(commands | {"1250², 2 ranks": ddsnes("-cells 1250,1250", 2)}, given.repeats)
    empty, small, large, shared = runs.values()
    print(f"1250² costs {large.seconds / small.seconds:.1f} times 400²")
    print(f"two ranks are {large.seconds / shared.seconds:.2f} times as fast as one")
    print(f"{(large.memory - empty.memory) / 1250**2:.0f} bytes a cell above start-up")


def large(given: argparse.Namespace, scratch: Path) -> None:
    """200³ cells, the other models, and the paper's h = 0.016; once each."""
    paper = f"-cells 1250,1250 -snes_type madaptive -output {scratch}/paper.h5"
    commands = {f"{model}, 1250²": ddsnes(f"-model {model} -cells 1250,1250") for model in MODELS}
    commands["pme, 200³"] = ddsnes("-cells 200,200,200")
    compare(commands | {"pme, 1250², madaptive, 2 ranks": ddsnes(paper, 2)}, 1)


def output(given: argparse.Namespace, scratch: Path) -> None:
    """The cost of storing every step."""
    line = "-cells 1024,1024"
    stored = f"{line} -output {scratch}/run.h5 -overwrite -output_every 1"
    plain, full = compare({"none": ddsnes(line), "all": ddsnes(stored)}, given.repeats).values()
    print(f"storing every step adds {full.seconds / plain.seconds - 1:.1%}")


def sweep(given: argparse.Namespace, scratch: Path) -> None:
    """The default solver on every model, mesh and step. A run that fails ends the benchmark."""
    print("| Model | Iterations a step, mean of a case | Mass error | Least u | Largest u |")
    print("|---|---|---|---|---|")
    for model in MODELS:
        rows = []
        for cells, dt in itertools.product(SWEEP, (1, 0.1, 0.01)):
            line = f"-model {model} -cells {cells} -dt {dt} -output {scratch}/run.h5 -overwrite"
            error = float(once(ddsnes(line)).figure("mass error"))
            result = Result(scratch / "run.h5")
            if len(iterations := result["steps/iterations"]) != round(1 / dt):
                raise SystemExit(f"{line} cut a step")
            rows.append((iterations.mean(), error, result["u"].min(), result["u"].max()))
        low, high = np.min(rows, axis=0), np.max(rows, axis=0)
        print(
            f"| {model} | {low[0]:.1f} to {high[0]:.1f} | {high[1]:.0e} | {low[2]:g} | "
            f"{high[3]:g} |",
            flush=True,
        )


def costs(given: argparse.Namespace, scratch: Path) -> None:
    """Where the time goes, the cost in matrix-vector products, and the messages."""
    for ranks in (1, 2):
        launcher = ddsnes("", ranks)[:-1]
        print(once([*launcher, sys.executable, str(HERE / "costs.py"), "1250"]).printed)


def main() -> None:
    on_pme = (peers, scaling, output, orders, release, large, sweep, costs, fipy_solvers)
    parts = {f.__name__: f for f in (*on_pme, shapes, columns, bodies, soil_ranks, hydrus)}
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(f"{name:14}{part.__doc__}" for name, part in parts.items()),
        formatter_class=argparse.RawTextHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", default=list(parts)[:3], help="(the first three)")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--cells", type=int, default=512, help="for the peers (512)")
    parser.add_argument(
        "--fipy", default="default,scipy-cg,scipy-cg-faces", help="its set-ups among the peers"
    )
    parser.add_argument("--baseline", help="the first release's command (else it is built)")
    parser.add_argument("--hydrus", help="HYDRUS-1D's executable, which takes a project's folder")
    parser.add_argument(
        "--weather", help="ten years with columns Precipitation and Evaporation (else seeded)"
    )
    given = parser.parse_args()
    if unknown := set(given.parts) - set(parts):
        parser.error(f"unknown part {unknown.pop()}")
    for name in given.parts:
        print(f"\n{name}: {parts[name].__doc__}\n", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](given, Path(scratch))


if __name__ == "__main__":
    main()
