"""The two examples of embedding in data/."""

import runpy
import sys

import numpy as np
import pytest
from support import DATA, distance, execute, launcher, mass_error, on_ranks, order

from ddsnes.petsc import options_in_force


def example(name):
    return runpy.run_path(str(DATA / f"{name}.py"))


def test_the_biofilms_yield_balances_the_nutrient_and_the_run_converges():
    names = example("biofilm_nutrient")
    steps, ends = [10, 20, 40, 80], []
    for count in steps:
        film, food = names["grow"]((20, 10), count)
        assert max(mass_error(film), mass_error(food)) < 1e-8
        grown, lost = (np.diff(r["u"].mean(axis=(1, 2)))[0] / 2 for r in (film, food))
        assert grown > film["u"][0].mean() / 2
        used = food["steps/inflow_top"][-1] - lost
        assert grown == pytest.approx(names["YIELD"] * used, rel=1e-7)
        assert film["u"].max() < 1 and food["u"].min() > 0
        ends.append((film["u"][-1], food["u"][-1]))
    for states in zip(*ends, strict=True):
        gaps = [distance(a, b) for a, b in zip(states, states[1:], strict=False)]
        assert 0.8 < order(steps[:-1], gaps) < 1.3


def disc_converges(kinds):
    spread, sizes = example("disc")["spread"], [8, 16, 32]
    for kind in kinds:
        with options_in_force({"snes_type": kind}):
            errors, changes = zip(*(spread(size, size // 2) for size in sizes), strict=True)
        assert order(sizes, errors) > 1.2 and errors[-1] < 0.02, (kind, errors)
        assert np.abs(changes).max() < 1e-6, (kind, changes)


KINDS = ["madaptive", "mscheme", "lscheme", "newtonls"]


@pytest.mark.parametrize("kind", KINDS)
def test_the_disc_converges_to_barenblatt(kind):
    disc_converges([kind])


@pytest.mark.alone
def test_the_disc_converges_on_two_ranks():
    on_ranks(2, disc_converges, KINDS)


@pytest.mark.slow
def test_the_examples_run_as_programs():
    done = execute([*launcher(2), sys.executable, DATA / "biofilm_nutrient.py"])
    assert done.stdout.endswith("0.200000 each\n") and not done.stderr
    done = execute([sys.executable, DATA / "disc.py", "-snes_type", "mscheme", "-snes_view"])
    assert "ddsnes: M-scheme" in done.stdout and "error 7" in done.stdout and not done.stderr
