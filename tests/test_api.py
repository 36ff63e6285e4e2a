import gc
import signal
import sys
from pathlib import Path

import numpy as np
import pytest
from support import DATA, execute, mass_error, simulate

import ddsnes

PROBLEM = {"phi": lambda u: u**2, "domain": (0, 1), "initial": lambda x: x[0], "dt": 0.1}
BLOW_UP = ddsnes.Phi(lambda u: u / (1 - u), bounds=(0, 1))
SCRIPT = """
import sys, ddsnes
problem = ddsnes.Problem(phi=lambda u: u, domain=(0, 1), initial=2.0)
assert "petsc4py.PETSc" not in sys.modules
print(ddsnes.solve(problem, cells=5, dt=1, t_end=1)["u", -1, 0], sys.argv[1:])
"""


def test_public_names_are_kept_for_good():
    names = """Atmospheric BrooksCorey Dirichlet Durner Exchange Flux FreeDrainage Gardner Ground
    Haverkamp Hydrostatic InputError Kosugi MeasuredSoil Periodic Phi Problem Region Result Robin
    Roots Seepage Series Simulation Sink SoilProblem SolverError StefanProblem Stopped VanGenuchten
    VogelCislerova attach read_series solve"""
    assert ddsnes.__all__ == names.split()
    assert all(getattr(ddsnes, name).__doc__ for name in ddsnes.__all__)


def test_script_keeps_its_own_arguments():
    done = execute([sys.executable, "-c", SCRIPT, "-help", "-snes_type", "wrong"])
    assert done.stdout == "2.0 ['-help', '-snes_type', 'wrong']\n"


@pytest.mark.parametrize("scheme", ["nested", "madaptive", "newtonls"])
def test_many_solves_leak_nothing(scheme):
    from ddsnes.fv.grid import Grid
    from ddsnes.petsc import PETSc

    def footprint(count):
        for _ in range(count):
            ddsnes.solve(problem, cells=(90, 90), t_end=0.1, snes_type=scheme, **where)
        pages = int(Path("/proc/self/statm").read_text().split()[1])
        grids = sum(type(each) is Grid for each in gc.get_objects())
        return np.array([pages * 4096, len(list(Path("/proc/self/fd").iterdir())), grids])

    problem, where = ddsnes.Problem(**PROBLEM), {"output": "run.h5", "overwrite": True}
    handler = signal.getsignal(signal.SIGINT)
    gc.collect()
    gc.disable()  # arrays in a cycle would wait for it, and it does not see their size
    try:
        memory, files, grids = -footprint(3) + footprint(20)
    finally:
        gc.enable()
    assert memory < 10e6  # each solve needs 3e6
    assert files == grids == 0
    assert not PETSc.Options().hasName("snes_type")
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({}, {"t_ned": 1}, "Did you mean -t_end"),
        ({}, {"pme_m": 2}, "belongs in the Problem"),
        ({}, {"cells": None}, "cells is given neither"),
        ({"boundary": {"lefft": ddsnes.Flux(1)}}, {}, "Did you mean left"),
        ({"boundary": {"left": 1.0}}, {}, "needs a condition"),
        ({"initial": lambda x: x[0][:3]}, {}, r"array of shape \(8,\)"),
        ({"boundary": ddsnes.Flux(1)}, {}, "must map sides to conditions"),
        ({"boundary": {"left": ddsnes.Flux(1), "bottom": ddsnes.Flux(2)}}, {}, "each side once"),
        ({"boundary": {"left": ddsnes.Dirichlet(-1)}}, {}, "never below 0"),
        ({"phi": BLOW_UP, "boundary": {"left": ddsnes.Dirichlet(u=1)}}, {}, "blows up"),
        ({"phi": lambda u: u + 1j}, {}, "not complex numbers"),
        ({"regions": [lambda u: u]}, {}, "list of Region"),
        ({"flux": 1.0}, {}, "flux must be a function"),
        ({"source": np.ones(8)}, {}, "source must be a number or a function"),
        ({"diffusion": -1}, {}, "must not be negative"),
        ({"flux": lambda x, u: u}, {"cells": (4, 4)}, "2 components"),
    ],
)
def test_mistakes_are_named(change, options, message):
    with pytest.raises(ddsnes.InputError, match=message):
        ddsnes.solve(ddsnes.Problem(**PROBLEM | change), **{"cells": 8, "t_end": 1} | options)


def test_assigned_law_takes_effect():
    problem = ddsnes.Problem(**PROBLEM, cells=8, t_end=1)
    ddsnes.solve(problem)
    problem.phi = lambda u: u**3
    problem.regions = [ddsnes.Region(lambda u: 2 * u, lambda x: x[0] > 0.5)]
    result = ddsnes.solve(problem)
    u = result["u", -1]
    np.testing.assert_allclose(result["w", -1], np.r_[u[:4] ** 3, 2 * u[4:]], rtol=1e-8)


def test_natural_spellings(capfd):
    plain = ddsnes.Problem(**PROBLEM, diffusion=(1, 2), cells=(4, 5), t_end=1)
    listed = ddsnes.Problem(**PROBLEM, diffusion=[1, 2], cells=(4, 5), t_end=1)
    assert (ddsnes.solve(plain)["u"] == ddsnes.solve(listed, snes_monitor=False)["u"]).all()
    assert not capfd.readouterr().out
    result = ddsnes.solve(ddsnes.Problem(**PROBLEM | {"initial": lambda x: x}), cells=5, t_end=1)
    np.testing.assert_allclose(result["u", 0], result["x"])


def test_users_exception_comes_back_as_it_is():
    problem = ddsnes.Problem(**PROBLEM, source=lambda x, t, u: {}["mine"])
    with pytest.raises(KeyError, match="mine"):
        ddsnes.solve(problem, cells=8, t_end=1)


@pytest.mark.parametrize(
    ("line", "field", "low", "high"),
    [
        ("-model {}/own_phi.py", "u", 0.05, 1),
        ("-model {}/biofilm_colony.py -cells 80,40", "u", 0, 1),
        ("-model {}/thawing_ground.py -cells 24,16", "temperature", -4, 12),
        ("-model {}/two_materials.py -cells 60,30", "w", 0, 1),
        ("-options_file_yaml {}/layered_column.yaml", "head", -1e5, 150),
        ("-options_file_yaml {}/trench.yaml -cells 32,25", "head", -190, 260),
    ],
)
def test_examples(line, field, low, high):
    result = simulate(line.format(DATA))
    assert mass_error(result) < 1e-7
    assert result["steps/mass", -1] > result["steps/mass", 0]
    assert low - 1e-6 <= result[field, -1].min() < result[field, -1].max() <= high + 1e-6
