"""Habits of Python programs that would otherwise give a wrong answer in silence."""

import copy
import pickle
from pathlib import Path

import numpy as np
import pytest

import ddsnes
from ddsnes import InputError

STEPS = {"cells": 3, "dt": 1, "t_end": 3}
GAP = np.ma.masked_greater([1, 9999.0, 1], 10)


def problem(**arguments):
    return ddsnes.Problem(**{"phi": lambda u: u, "domain": (0, 1), "initial": 0} | arguments)


def loam():
    return ddsnes.SoilProblem(soil="loam", domain=(-100, 0), initial_head=-100)


@pytest.mark.parametrize(
    ("make", "name", "place"),
    [
        (loam, "initial_head", "a new SoilProblem"),
        (
            lambda: ddsnes.StefanProblem(domain=(0, 1), initial_temperature=2),
            "latent_heat",
            "a new",
        ),
        (problem, "dt_max", "solve"),
    ],
)
def test_an_assignment_that_nothing_reads_gets_a_warning(make, name, place):
    stated = make()
    setattr(stated, name, 1)
    with pytest.warns(UserWarning, match=f"{name} has no effect. Give it to {place}"):
        ddsnes.solve(stated, **STEPS)


def test_a_phi_whose_variable_has_moved_on_gets_a_warning():
    factor = [1.0]
    stated = problem(phi=lambda u: factor[0] * u, initial=1)
    factor[0] = 2.0
    with pytest.warns(UserWarning, match="first table is kept"):
        assert ddsnes.solve(stated, **STEPS)["w", -1] == pytest.approx(1)


def test_a_result_stays_with_its_file(monkeypatch):
    home, results = Path.cwd(), []
    for source in (1, 2):
        (home / str(source)).mkdir()
        monkeypatch.chdir(home / str(source))
        with ddsnes.Simulation(problem(source=source), output="run.h5", **STEPS) as run:
            monkeypatch.chdir(home)
            run.advance()
        results += [run.close(), ddsnes.Result(f"{source}/run.h5")]
    monkeypatch.chdir(home / "1")
    assert [each["u", -1].mean() for each in results] == pytest.approx([3, 3, 6, 6])
    assert list(results[0]) == results[0].keys()
    ddsnes.solve(problem(), output="run.h5", overwrite=True, **STEPS)
    with pytest.warns(UserWarning, match="another run has replaced"):
        assert not results[0]["u"].any()


@pytest.mark.parametrize(
    ("make", "shown"),
    [
        (lambda: problem(source=lambda x, u, k=2: -k * u), "lambda x, t, u:"),
        (lambda: ddsnes.Exchange(lambda x, u, h=2: -h * u), "lambda x, t, u:"),
        (lambda: problem(flux=lambda t, u: [t * u]), "lambda x, u:"),
        (lambda: problem(diffusion=lambda u: u**2), "Phi.from_diffusivity"),
        (lambda: problem(initial=GAP), "not finite at x = 0.5"),
        (lambda: problem(initial=lambda x: GAP), "not finite at x = 0.5"),
        (lambda: ddsnes.Series([0, 1, 2], GAP), "masked"),
        (lambda: ddsnes.Phi.from_table([0, 1, 2], GAP), "finite"),
        (lambda: ddsnes.Series(np.array([0, 1], "m8[D]").astype("m8[ns]"), [1, 2]), "run's unit"),
        (lambda: ddsnes.Series(np.array([0, 1], "M8[D]"), [1, 2]), "run's unit"),
    ],
)
def test_what_would_be_misread_is_refused(make, shown):
    with pytest.raises(InputError, match=shown):
        ddsnes.solve(make(), **STEPS)


def test_names_that_mislead_no_one_are_taken():
    stated = problem(
        phi=lambda x: x * x, source=lambda x, u, t_=0: 1, initial=GAP, active=[1, 0, 1]
    )
    assert ddsnes.solve(stated, **STEPS)["u", -1][::2] == pytest.approx(4)


def test_whole_days_are_counted_with_a_warning():
    with pytest.warns(UserWarning, match="counts of 'D'"):
        series = ddsnes.Series(np.arange(3).astype("m8[D]"), [1, 2, 3])
    result = ddsnes.solve(problem(boundary={"left": ddsnes.Flux(series)}), **STEPS)
    assert result["steps/mass", -1] == pytest.approx(6)


@pytest.mark.parametrize("name", ["dt_max", "dt_tol"])
def test_fixed_steps_say_what_they_ignore(name):
    with pytest.warns(UserWarning, match=f"-{name} has no effect on fixed steps"):
        ddsnes.solve(problem(), **STEPS, **{name: 1e-3})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("times", "count"), [([], 2), (np.arange(0, 0.31, 0.1), 4)])
def test_output_times_as_numpy_makes_them(times, count):
    assert len(ddsnes.solve(problem(), cells=3, dt=0.1, t_end=0.3, output_times=times).t) == count


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda p: pickle.loads(pickle.dumps(p))])
def test_a_problem_can_be_copied_or_sent_to_a_pool(clone):
    first, second = (ddsnes.solve(each, **STEPS)["head"] for each in (loam(), clone(loam())))
    np.testing.assert_array_equal(first, second)
