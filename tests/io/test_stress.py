"""Jobs, kills, readers and writers at random. DDSNES_ROUNDS=300 makes it long."""

import os
import signal
import time
from collections import Counter
from pathlib import Path

import h5py
import numpy as np
import pytest
from neighbours import Notebook, family, kill, known_run, times_of
from support import simulate, start, wait_for

import ddsnes

ROUNDS = int(os.environ.get("DDSNES_ROUNDS", 3))
# The job writes on while we read. A reading of all its states would make the file grow by a fixed
# share in each round, so only the audit between two jobs reads them all.
RECENT = 2000


class Stress:
    """Every second step is stored, so a stop may leave a provisional state, at an odd time."""

    def __init__(self, notebook):
        simulate(f"{known_run()} -t_end 4 -output_every 2 -output run.h5")
        self.random, self.notebook, self.tally = np.random.default_rng(13), notebook, Counter()
        self.result = ddsnes.Result("run.h5")
        self.states = self.result["u"]

    def look(self):
        """The time of a state that is complete."""
        self.tally["readings"] += 1
        kind = self.random.integers(20)
        if kind == 0:
            times = times_of(self.result["u", -RECENT:])
            first = times[0] if len(times) == RECENT else 0
            np.testing.assert_array_equal(times[:-1], first + 2 * np.arange(len(times) - 1))
            last = times[-1]
        elif kind < 5:
            steps = self.result["steps/t"]
            np.testing.assert_array_equal(steps, 1 + np.arange(len(steps)))
            last = steps[-1]
        else:
            last = times_of(self.result["u", -1])
        assert last >= 2 * (len(self.states) - 1)
        return last - last % 2

    def audit(self, completed):
        """All that was ever seen is still there, bit for bit."""
        states, t = self.result["u"], self.result.t
        np.testing.assert_array_equal(times_of(states), t)
        np.testing.assert_array_equal(states[: len(self.states)], self.states)
        self.states = states[t % 2 == 0]
        np.testing.assert_array_equal(t[t % 2 == 0], 2 * np.arange(len(self.states)))
        assert t[-1] >= completed
        assert len(self.result["steps/t"]) == t[-1]

    def write_in_the_notebook(self):
        if not self.notebook("a"):
            self.tally["writers barred from a pending commit"] += 1
            return
        assert self.notebook("note")
        self.tally["notes"] += 1
        with pytest.raises(ddsnes.InputError, match="open for writing"):
            simulate("-restart run.h5 -t_end 1e7")
        assert self.notebook("close")

    def end(self, job):
        how = self.random.choice(["kill", "kill in a commit", "stop"])
        if how == "stop":
            job.send_signal(signal.SIGUSR1)
            errors = job.communicate(timeout=120)[1]
            assert job.returncode == 75, errors
        else:
            pids, deadline = family(job.pid), time.monotonic() + 2 * (how != "kill")
            with Path("run.h5").open("rb", buffering=0) as file:
                while os.pread(file.fileno(), 1, 0) != b"!" and time.monotonic() < deadline:
                    pass
                kill(job, pids)
                self.tally["kills with a pending record"] += os.pread(file.fileno(), 1, 0) == b"!"
        self.tally["stops" if how == "stop" else "kills"] += 1

    def round(self):
        ranks, before = self.random.choice([1, 1, 2, 3]), self.result.t[-1]
        reading = self.random.random() < 0.5 and self.notebook("r")
        job = start("-restart run.h5 -t_end 1e7", ranks)
        try:
            wait_for(lambda: job.poll() is not None or self.look() > before, 120)
            assert job.poll() is None, job.communicate()
            reading = reading or self.notebook("r")
            completed = max(self.look() for _ in range(self.random.integers(1, 30)))
            if reading:
                self.notebook("read")
                self.notebook("close")
            assert not self.notebook("a")
            self.end(job)
        finally:
            if job.poll() is None:
                kill(job)
        completed = max(completed, self.look())
        if self.random.random() < 0.6:
            self.write_in_the_notebook()
        self.audit(completed)


def test_nothing_is_lost_and_nothing_uncommitted_is_read():
    with Notebook() as notebook:
        stress = Stress(notebook)
        for _ in range(ROUNDS):
            stress.round()
    t_end = stress.result.t[-1] // 2 * 2 + 4
    simulate(f"-restart run.h5 -t_end {t_end}")
    stress.audit(t_end)
    with h5py.File("run.h5") as file:
        np.testing.assert_array_equal(file["u"], stress.states)
        assert len(file.get("mine", ())) == stress.tally["notes"]
    assert not list(Path().glob(".run.h5*"))
    print(f"{ROUNDS} rounds, {len(stress.states)} states: {dict(stress.tally)}")
