"""One pme run from the inside: `python costs.py CELLS`. On several ranks it counts messages."""

import cProfile
import pstats
import sys
import time
import timeit

from ddsnes.models.paper import pme
from ddsnes.options.given import Options
from ddsnes.petsc import MPI, PETSc, event
from ddsnes.stepping.run import run, with_defaults
from ddsnes.stepping.stop import StopRequest

EVENTS = ("Residual", "Linearise", "LinearSetUp", "Transfer")
CALLS = {"swap": "halo exchanges", "total": "sums over ranks", "_gather": "gathers"}


def product_seconds(cells: int) -> float:
    """Of PETSc's MatMult with an AIJ matrix of the five-point stencil."""
    matrix = PETSc.DMDA().create([cells, cells], stencil_width=1, stencil_type="star").createMat()
    x, y = matrix.createVecs()
    x.set(1)
    return min(timeit.repeat(lambda: matrix.mult(x, y), number=10, repeat=5)) / 10


def main(cells: int) -> None:
    PETSc.Log.begin()
    comm, problem, profile = MPI.COMM_WORLD, pme(), cProfile.Profile()
    options = with_defaults(problem, Options({"cells": f"{cells},{cells}"}))
    if comm.size > 1:
        profile.enable()
    started = time.perf_counter()
    steps = run(problem, options, comm, StopRequest(0)).steps
    seconds = time.perf_counter() - started
    profile.disable()
    krylov = PETSc.Log.Event("KSPSolve").getPerfInfo()
    if comm.size == 1:
        times = {name: event(name).getPerfInfo()["time"] for name in EVENTS}
        times["KSPSolve"] = krylov["time"]
        for name, own in (times | {"the rest": seconds - sum(times.values())}).items():
            print(f"{name:12}{own / seconds:4.0%}")
        product = product_seconds(cells)
        print(f"a cell-step takes {seconds / steps / cells**2 * 1e9:.0f} ns, and a row of MatMult")
        print(f"{product / cells**2 * 1e9:.2f} ns: {seconds / steps / product:.0f} products")
    elif comm.rank == 0:
        calls = pstats.Stats(profile).get_stats_profile().func_profiles
        for name, text in CALLS.items():
            print(f"{int(calls[name].ncalls) / steps:6.0f} {text} a step")
        print(f"{krylov['numReductions'] / steps:6.0f} reductions of PETSc's KSP a step")


if __name__ == "__main__":
    main(int(sys.argv[1]))
