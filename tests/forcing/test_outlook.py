"""The look ahead at functions of t, against their integrals in closed form."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from support import on_ranks

from ddsnes import InputError
from ddsnes.forcing.lattice import JITTER
from ddsnes.forcing.outlook import Outlook
from ddsnes.forcing.sampler import Forcing

pytestmark = pytest.mark.filterwarnings("error")
ALONE = SimpleNamespace(size=1)
ENDS = np.array([[0.0, 1.0]])


def look(function, t_end, x=((0.5,),), held=False, comm=ALONE, **settings):
    x = np.array(x)
    forcing = Forcing("the rain", lambda t: function(x, t), x, held)
    outlook = Outlook(np.tile(ENDS, (len(x), 1)), comm, t_end, 3e-4, **settings)
    outlook.watch([forcing])
    return outlook


def integral(outlook, function, times):
    return sum(
        (stop - start) * weight * function(None, t)
        for start, stop in zip(times[:-1], times[1:], strict=True)
        for t, weight in outlook(start, stop)
    )


def longest_steps(outlook, t_end):
    return outlook.with_stops(np.array([*outlook.jumps, t_end]))


HOURS = np.random.default_rng(1).random(2001)
SHAPES = {
    "weekly": (lambda x, t: 4.0 * (3 <= t % 7 < 3.25), 364, 52),
    "one storm": (lambda x, t: 2.0 * (100 <= t < 101), 364, 2),
    "daylight": (lambda x, t: max(math.sin(2 * math.pi * t), 0), 365, 365 / math.pi),
    "bell": (lambda x, t: math.exp(-(((t - 61.3) / 0.01) ** 2)), 100, 0.01 * math.pi**0.5),
    "sawtooth": (lambda x, t: t % 0.1, 3, 0.15),
    "sign": (lambda x, t: 2 + np.sign(t - 0.25), 1, 2.5),
    "singular start": (lambda x, t: 1 / math.sqrt(t), 4, 4),
    "table": (lambda x, t: np.interp(t, range(201), HOURS[:201]), 200, None),
    "pulses below the lattice": (lambda x, t: 0.5 <= t % 1 < 0.51, 300, 3),
    "first pulse at the start": (lambda x, t: t % 1 < 3e-4, 10, 3e-3),
    "tiny units": (lambda x, t: 1e-30 * (3e-20 < t < 3.01e-20), 1e-19, 1e-52),
    "single precision": (lambda x, t: float(np.float32(math.cos(t))), 1, math.sin(1)),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_means_over_any_steps_add_up_to_the_integral(shape):
    function, t_end, exact = SHAPES[shape]
    exact = exact or (HOURS[:200] + HOURS[1:201]).sum() / 2
    outlook = look(function, t_end)
    for count in (0, 300):
        times = np.r_[0, np.sort(np.random.default_rng(2).random(count)), 1] * t_end
        assert integral(outlook, function, times) == pytest.approx(exact, rel=1e-5, abs=0)


def test_jumps_are_the_times_that_were_written():
    assert look(lambda x, t: (0.3 <= t < 0.7) + (t > 0.9) + np.sin(9 * t), 1).jumps == [
        0.3,
        0.7,
        0.9,
    ]


def test_an_offset_hides_no_pulse():
    assert look(lambda x, t: 273.15 + 0.01 * (40 < t < 41), 1000).jumps == [40, 41]


def test_every_pulse_of_the_stated_length_is_seen():
    for start in np.random.default_rng(3).random(30):
        outlook = look(lambda x, t, start=start: start < t < start + 0.01, 1.02, shortest=0.01)
        assert outlook.jumps == pytest.approx([start, start + 0.01], rel=1e-14)


def test_a_steady_function_leaves_the_steps_alone():
    outlook = look(lambda x, t: 3 + 0 * t, 10)
    assert (longest_steps(outlook, 10).tolist(), len(outlook(0, 10))) == ([10], 3)


@pytest.mark.parametrize(("held", "fewest", "most"), [(False, 4, 12), (True, 110, 170)])
def test_steps_follow_a_cycle(held, fewest, most):
    times = longest_steps(look(lambda x, t: math.sin(2 * math.pi * t), 50, held=held), 50)
    assert fewest < times.size / 50 < most


def test_a_step_ends_near_the_top_of_a_smooth_pulse():
    function, t_end, _ = SHAPES["bell"]
    times = longest_steps(look(function, t_end, held=True), t_end)
    assert max(function(None, t) for t in times) > 0.99
    assert times.size < 600


def test_breakpoints_show_a_pulse_of_any_length():
    def flash(x, t):
        return math.sin(math.pi * (t - 5) / 1e-7) if 5 < t < 5 + 1e-7 else 0

    outlook = look(flash, 10, breakpoints=[5 + 1e-7, 5, 12])
    assert outlook.jumps == [5, 5 + 1e-7]
    assert integral(outlook, flash, [0, 10]) == pytest.approx(2e-7 / math.pi, rel=1e-5)


def test_a_cycle_with_the_period_of_the_lattice_is_seen():
    def hum(x, t):
        return math.sin(math.pi * t * (1 + JITTER) / 0.01) ** 2

    t_end = 1 / (1 + JITTER)
    assert integral(look(hum, t_end, shortest=0.01), hum, [0, t_end]) == pytest.approx(t_end / 2)


@pytest.mark.slow
def test_pulses_too_short_to_follow_get_a_warning():
    with pytest.warns(UserWarning, match="the rain changes within less than .*-shortest_pulse"):
        look(lambda x, t: 0.5 < t % 1 < 0.5005, 5000)
    with pytest.raises(InputError, match="-breakpoints"):
        look(lambda x, t: t, 1, shortest=1e-9)


@pytest.mark.slow
def test_a_source_that_moves_over_a_fine_grid_needs_few_steps():
    x = np.reshape(np.meshgrid(*[(np.arange(80) + 0.5) / 80] * 2), (2, -1))
    outlook = look(lambda x, t: (x[0] - 0.2 - 0.6 * t) ** 2 + (x[1] - 0.503) ** 2 < 0.03, 1, x)
    assert longest_steps(outlook, 1).size < 100


def test_a_fault_is_left_for_the_run_to_report():
    assert look(lambda x, t: 1 + math.sqrt(2 - t), 3).jumps == pytest.approx([2])


def check_ranks_agree():
    from ddsnes.petsc import MPI

    def wells(x, t):
        return np.where(x[0] < 0.5, 1 < t < 2, (2 <= t < 3) * np.cos(t - 2))

    comm = MPI.COMM_WORLD
    outlook = look(wells, 5, [[[0.2], [0.8], []][comm.rank]], comm=comm)
    assert outlook.jumps == pytest.approx([1, 2, 3])
    found = comm.allgather((outlook.jumps, longest_steps(outlook, 5).tolist(), outlook(0, 5)))
    assert found[0] == found[1] == found[2]


@pytest.mark.slow
def test_ranks_with_different_points_agree():
    on_ranks(3, check_ranks_agree)
