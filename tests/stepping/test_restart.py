import os
import pty
import signal
from pathlib import Path

import numpy as np
import pytest
from support import DATA, cli, distance, mass_error, on_ranks, simulate, start, wait_for

import ddsnes

RUNS = [
    f"-options_file_yaml {DATA}/layered_column.yaml -cells 40 -t_end 14 -output_every 50",
    "-model richards -cells 75,61 -t_end 0.5 -output_fields u",
    "-model biofilm -cells 90 -snes_type madaptive -output_times 0.25",
    f"-model {DATA}/thawing_ground.py -cells 16,12 -t_end 1e5",
]
ENDLESS = "-cells 50,50 -dt 1e-5 -t_end 1e4 -output run.h5"


def run_in_pieces(line, name, steps):
    """Stop as a signal would, after every so many steps."""
    from ddsnes.stepping.stop import StopRequest

    def lap(self):
        self.laps = getattr(self, "laps", 0) + 1
        self.signal = signal.SIGTERM * (self.laps == steps)

    line, stops = f"{line} -output {name}", 0
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(StopRequest, "lap", lap)
        while True:
            try:
                return simulate(line), stops
            except ddsnes.Stopped:
                line, stops = f"-restart {name}", stops + 1


def compare_bits(index):
    whole = simulate(RUNS[index])
    pieces, stops = run_in_pieces(RUNS[index], f"{index}.h5", len(whole["steps/t"]) // 9 + 1)
    assert stops >= 4
    assert pieces.status == "finished"
    for name in whole.keys():  # noqa: SIM118
        np.testing.assert_array_equal(pieces[name], whole[name], err_msg=name)


@pytest.mark.parametrize("index", range(len(RUNS)))
def test_restart_is_exact(index):
    compare_bits(index)


def compare_some():
    compare_bits(0)
    compare_bits(1)


def test_restart_is_exact_on_two_ranks():
    on_ranks(2, compare_some)


def test_finished_run_is_extended_on_other_ranks():
    line = "-model soil -cells 9,14 -bc_top atmospheric:90:0 -max_ponding 3 -dt_adapt 0 -dt 0.01"
    simulate(f"{line} -t_end 0.04 -output run.h5")
    cli("-restart run.h5 -t_end 0.06", ranks=3)
    result, whole = simulate("-restart run.h5 -t_end 0.1"), simulate(f"{line} -t_end 0.1")
    assert list(result.t) == [0, 0.04, 0.06, 0.1]
    assert distance(result["u", -1], whole["u", -1]) < 1e-7
    np.testing.assert_allclose(result["steps/ponding"], whole["steps/ponding"], rtol=1e-6)
    assert mass_error(result) < 1e-7


@pytest.mark.parametrize("change", ["-cells 41", "-pme_m 3", "-model toy", "-bc_left no_flow"])
def test_contradiction_is_refused(change):
    simulate("-cells 40 -output run.h5")
    before = Path("run.h5").read_bytes()
    with pytest.raises(ddsnes.InputError, match=f"{change} contradicts run.h5"):
        simulate(f"-restart run.h5 -t_end 2 {change}")
    assert Path("run.h5").read_bytes() == before


@pytest.mark.parametrize(
    ("number", "ranks"),
    [(signal.SIGTERM, 1), (signal.SIGINT, 1), (signal.SIGUSR1, 1), (signal.SIGUSR1, 2)],
)
def test_signal_stops_with_a_checkpoint(number, ranks):
    job = start(f"{ENDLESS} -checkpoint_interval 0.05", ranks)
    try:
        wait_for(lambda: Path("run.h5").exists() and len(ddsnes.Result("run.h5")["steps/t"]))
        assert list(ddsnes.Result("run.h5").t) == [0]  # checkpoints come without output
        job.send_signal(number)
        errors = job.communicate(timeout=60)[1]
    finally:
        job.kill()
    assert job.returncode == 75
    assert errors.count(f"stopped by {number.name}") == 1
    result = ddsnes.Result("run.h5")
    assert (result.status, result.t[-1]) == ("stopped", result["steps/t", -1])


def test_wall_time_stops_a_run_that_shows_a_bar_on_a_terminal():
    ours, theirs = pty.openpty()
    job = start(f"{ENDLESS} -wall_time 00:00:05", stderr=theirs)
    os.close(theirs)
    shown = b""
    with pytest.raises(OSError, match="Input/output"):  # the end of a terminal's output
        while True:
            shown += os.read(ours, 4096)
    os.close(ours)
    job.communicate()
    assert job.returncode == 75
    assert b"\r[...................." in shown
    assert b" left  t = " in shown
    assert b"stopped by -wall_time" in shown
