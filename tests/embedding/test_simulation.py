"""A run that a program steps itself: its steps, its result, and its end."""

import gc
import signal
import sys

import numpy as np
import pytest
from support import distance, execute, launcher, mass_error, on_ranks

import ddsnes
from ddsnes import Dirichlet, InputError, Result, Simulation
from ddsnes.petsc import MPI, PETSc

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
SQUARE = ddsnes.Phi(lambda u: u**2)
FIXED = {"cells": 30, "dt": 0.05, "t_end": 1}


def rod(**changes):
    given = {"initial": lambda x: 0.5 * (x[0] > 3), "boundary": {"left": Dirichlet(1)}}
    return ddsnes.Problem(phi=SQUARE, domain=(0, 4), **given | changes)


@pytest.mark.parametrize(
    "options",
    [{}, {"dt_order": 2}, {"snes_type": "madaptive"}, {"snes_type": "newtonls"}, {"cells": (9, 7)}],
    ids=str,
)
def test_fixed_steps_by_advance_equal_solve(options):
    whole = ddsnes.solve(rod(), **FIXED | options)
    with Simulation(rod(), **FIXED | options) as run:
        while run.t < 1:
            run.advance(run.t + 0.05)
        assert run.t == 1
    result = run.close()
    assert result.status == "finished" and len(result["steps/t"]) == 20
    assert np.array_equal(result["u"], whole["u"]) and np.array_equal(run["u"], whole["u"][-1])


def test_adaptive_steps_by_advance_equal_solve_with_those_output_times():
    options, times = FIXED | {"dt_adapt": True}, [0.013, 0.3, 0.75]
    whole = ddsnes.solve(rod(), output_times=times, **options)
    with Simulation(rod(), **options) as run:
        for t, u in zip([*times, 1], whole["u"][1:], strict=True):
            run.advance(t)
            assert run.t == t and np.array_equal(run["u"], u)


def test_fields_are_copies_in_the_shape_of_the_dm():
    with Simulation(rod(), **FIXED | {"cells": (8, 6)}) as run:
        assert run.dm.getSizes() == (8, 6) and run.snes.getDM() == run.dm
        assert np.allclose(run["u"], 0.5 * (run.x[0] > 3)) and run["u"].shape == (6, 8)
        run.advance(0.12)
        run["u"][:] = 0
        assert run["u"].max() > 0.5 and np.allclose(run["w"], run["u"] ** 2)
        with pytest.raises(InputError, match="The choices are u, w, s"):
            run["head"]


def test_a_state_that_is_set_before_the_first_step_is_the_initial_one():
    with Simulation(rod(), **FIXED) as run:
        run["u"] = 0.25
        run.advance()
    result, whole = run.close(), ddsnes.solve(rod(initial=0.25), **FIXED)
    assert np.array_equal(result["u"], whole["u"]) and not result["steps/source"].any()


@pytest.mark.parametrize("options", [{}, {"dt_order": 2}], ids=str)
def test_a_state_that_is_set_later_is_booked_and_starts_afresh(options):
    with Simulation(rod(), **FIXED | options) as run:
        run.advance(0.5)
        run["u"] = half = run["u"] / 2
        run.advance()
    result, rest = run.close(), ddsnes.solve(rod(initial=half), **FIXED | options | {"t_end": 0.5})
    assert distance(result["u"][-1], rest["u"][-1]) < 1e-8 and mass_error(result) < 1e-8
    assert result["steps/source"][-1] == pytest.approx(-4 * half.mean())


@pytest.mark.parametrize("end", [0.5, 1])
def test_a_restart_goes_on_from_a_state_that_was_set_last(end):
    with Simulation(rod(), output="a.h5", **FIXED) as run:
        run.advance(end)
        run["u"] = 0.25
    assert run.close().status == ("finished" if end == 1 else "stopped")
    result = ddsnes.solve(rod(), restart="a.h5", t_end=end + 1)
    assert distance(result["u"][-1], ddsnes.solve(rod(initial=0.25), **FIXED)["u"][-1]) < 1e-8
    assert mass_error(result) < 1e-8


@pytest.mark.parametrize("options", [{}, {"dt_adapt": True}], ids=str)
@pytest.mark.parametrize("pause", [0, 0.5])
def test_a_run_that_is_closed_early_restarts_with_its_changes(options, pause):
    def drive(run, times):
        for t in times:
            run.change(boundary={"left": Dirichlet(1 + t)}, source=np.full(30, t))
            run.advance(t)
        return run.close()

    times, options = [0.25, 0.5, 0.75, 1], FIXED | options | {"output_times": [0.25]}
    whole = drive(Simulation(rod(), **options), times)
    first = drive(Simulation(rod(), output="a.h5", **options), [t for t in times if t <= pause])
    assert first.status == "stopped" and first.t[-1] == pause
    result = drive(Simulation(rod(), restart="a.h5"), [t for t in times if t > pause])
    assert list(result.t) == [0, 0.25, 1] and mass_error(result) < 1e-8
    assert distance(result["u"], whole["u"]) < 1e-9


def test_a_run_goes_on_after_a_failed_step():
    with Simulation(rod(), **FIXED) as run:
        run.advance(0.5)
        run.snes.setTolerances(max_it=1)
        with pytest.raises(ddsnes.SolverError, match="from t = 0.5"):
            run.advance()
        run.snes.setTolerances(max_it=100)
        run.advance()
    assert np.array_equal(run.close()["u"], ddsnes.solve(rod(), **FIXED)["u"])


def test_the_result_outlasts_an_error():
    with pytest.raises(ZeroDivisionError), Simulation(rod(), **FIXED) as run:
        run.advance(0.5)
        run.change(source=lambda x, t, u: 1 / int(t < 0.72))
        run.advance()
    assert run.close().status == "failed" and run.close().t[-1] == pytest.approx(0.7)


def test_a_run_that_is_dropped_closes_itself():
    Simulation(rod(), output="a.h5", **FIXED).advance(0.5)
    assert Result("a.h5").status == "stopped" and Result("a.h5").t[-1] == 0.5
    assert ddsnes.solve(rod(), restart="a.h5").status == "finished"


PROGRAM = """
import ddsnes
problem = ddsnes.Problem(phi=lambda u: u, domain=(0, 1), initial=1.0)
run = ddsnes.Simulation(problem, cells=10, dt=0.1, t_end=1, output="a.h5")
run.advance(0.5)
"""


def test_a_program_that_forgets_to_close():
    assert not execute([sys.executable, "-c", PROGRAM]).stderr
    assert Result("a.h5").t[-1] == 0.5
    done = execute([*launcher(2), sys.executable, "-c", PROGRAM.replace("a.h5", "b.h5")])
    assert done.stderr.count("was not closed") == 1 and Result("b.h5").t[-1] == 0


def test_two_runs_at_once_keep_their_own_options():
    before = PETSc.Options().getAll(), signal.getsignal(signal.SIGINT)
    own = {"snes_type": "newtonls", "ksp_type": "preonly", "pc_type": "lu"}, {"pc_type": "jacobi"}
    with Simulation(rod(), **FIXED | own[0]) as a, Simulation(rod(), **FIXED | own[1]) as b:
        for t in (0.5, 1):
            a.advance(t), b.advance(t)
        assert [run.snes.getKSP().getPC().getType() for run in (a, b)] == ["lu", "jacobi"]
        results = a.close(), b.close()
    assert (PETSc.Options().getAll(), signal.getsignal(signal.SIGINT)) == before
    for result, options in zip(results, own, strict=True):
        assert np.array_equal(result["u"], ddsnes.solve(rod(), **FIXED | options)["u"])


@pytest.mark.parametrize("kind", ["nested", "madaptive", "newtonls"])
def test_a_monitor_sees_each_iterate(kind):
    seen = []

    def watch(snes, iteration, norm):
        seen.append((iteration, norm, snes.getSolution().array_r.copy()))

    with Simulation(rod(), snes_type=kind, **FIXED) as run:
        run.advance(0.5)
        run.snes.setMonitor(watch)
        run.advance(0.55)
    assert [row[0] for row in seen] == list(range(int(run.close()["steps/iterations"][-1]) + 1))
    assert seen[-1][1] < 1e-3 * seen[0][1] and np.array_equal(seen[-1][2], run["s"])


def test_nothing_leaks():
    def objects():
        gc.collect()
        return len(gc.get_objects())

    def steps(run, count):
        for _ in range(count):
            run.change(boundary={"left": Dirichlet(1 + run.t)}, diffusion=1 + run.t)
            run.advance(run.t + 0.05)
        return objects()

    counts = []
    for _ in range(3):
        with Simulation(rod(), **FIXED) as run:
            first = steps(run, 5)
            assert steps(run, 10) - first < 100  # the rows of the result
            held = run.snes, run.dm
        assert not any(held)
        counts.append(objects())
    assert counts[2] - counts[1] < 10


def test_misuse_is_told_and_loses_nothing():
    with Simulation(problem := rod(), **FIXED) as run:
        run.advance(0.5)
        for t, text in [(0.4, "is at 0.5"), (2, "t_end is 1"), ("1", "number"), (np.nan, "number")]:
            with pytest.raises(InputError, match=text):
                run.advance(t)
        for value, text in [(-1, "new u"), (np.nan, "finite"), (np.ones(7), r"shape \(30,\)")]:
            with pytest.raises(InputError, match=text):
                run["u"] = value
        with pytest.raises(AttributeError, match="change"):
            run.source = 1
        problem.source, problem.boundary["left"] = 1, Dirichlet(0)
        run.change(boundary={"right": []})
        with pytest.warns(UserWarning, match="boundary and source.*change"):
            run.advance(0.6)
        run.advance()
    assert np.array_equal(run.close()["u"], ddsnes.solve(rod(), **FIXED)["u"])
    for call in (run.advance, run.change, lambda: run.snes, lambda: run.dm):
        with pytest.raises(InputError, match="closed"):
            call()


def errors_on_one_rank():
    rank = MPI.COMM_WORLD.rank
    with pytest.raises(InputError), Simulation(rod(), output="a.h5", **FIXED) as run:
        for t in ([0.5, 0.6], [None, 0.6]):
            with pytest.raises(InputError, match="same on every rank"):
                run.advance(t[rank])
        for changes in ({"diffusion": 1.0 - 2 * rank}, {["source", "sauce"][rank]: 1}):
            with pytest.raises(InputError):
                run.change(**changes)
        run.advance(0.5)
        run["u"] = np.full(15, 1.0 - 2 * rank)
    whole = ddsnes.solve(rod(), comm=MPI.COMM_SELF, **FIXED | {"t_end": 0.5})
    assert distance(run.close()["u"], whole["u"]) < 1e-7


def test_an_error_on_one_rank_reaches_both_and_the_result_is_kept():
    on_ranks(2, errors_on_one_rank)


OWN_ERROR = """
comm = run.dm.comm.tompi4py()
try:
    with run:
        1 / comm.rank
        run.advance()
except ZeroDivisionError:
    comm.Abort(7)
"""


def test_a_programs_own_error_on_one_rank_reaches_its_handler():
    execute([*launcher(2), sys.executable, "-c", PROGRAM + OWN_ERROR], 7, timeout=60)


@pytest.mark.parametrize("block", ["with run", "if True"])
def test_an_uncaught_error_on_one_rank_ends_the_job(block):
    program = f"{PROGRAM}\n{block}:\n    1 / run.dm.comm.rank\n    run.advance()"
    assert "ZeroDivisionError" in execute([*launcher(2), sys.executable, "-c", program], 1).stderr


def test_a_change_brings_no_pond():
    problem = ddsnes.SoilProblem(soil="loam", domain=(0, 10), initial_head=-50, cells=5, t_end=1)
    pond = ddsnes.Atmospheric(0, max_ponding=2, initial_ponding=1)
    with Simulation(problem) as run, pytest.raises(InputError, match="initial_ponding"):
        run.change(boundary={"top": pond})
