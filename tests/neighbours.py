"""What goes on around a job: notebooks, kills, and a problem whose every state is known.

As a script, it is a notebook that does with plain h5py what each line of its input says.
"""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import h5py
import numpy as np
from support import ENVIRONMENT, wait_for

from ddsnes.io.locks import is_locked

# Nothing diffuses, so u = 1 + t (1 + x + 2 y).
MODEL = """
import ddsnes

problem = ddsnes.Problem(
    phi=lambda u: 0 * u, domain=(0, 1), initial=1.0, source=lambda x, t, u: 1 + x[0] + 2 * x[1]
)
"""
GROWTH = 1 + (np.arange(6) + 0.5) / 6 + 2 * (np.arange(9)[:, None] + 0.5) / 9


def known_run():
    """The options of a run that spends most of its time on writing."""
    Path("known.py").write_text(MODEL)
    return "-model known.py -cells 6,9 -dt 1 -dt_adapt 0 -t_end 1e7 -output_fields u,s"


def times_of(states):
    """The times of these states of the known run. Fails if one is no state of it."""
    times = np.round((states[..., -1, -1] - 1) / GROWTH[-1, -1])
    assert (times >= 0).all()
    np.testing.assert_allclose(states, 1 + times[..., None, None] * GROWTH, rtol=0, atol=0.05)
    return times


def family(pid):
    """A job's ranks, which are its children or theirs, and then the job."""
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return [*(each for child in children for each in family(int(child))), pid]


def kill(job, pids=None):
    for pid in pids or family(job.pid):
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    job.communicate()
    wait_for(lambda: not is_locked(Path("run.h5")))


class Notebook:
    """Another process, which keeps run.h5 open between calls."""

    def __init__(self, **variables):
        self._variables = variables
        self._start()

    def _start(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._process = subprocess.Popen(
            [sys.executable, __file__], env=ENVIRONMENT | self._variables, text=True, **pipes
        )

    def __call__(self, order):
        """Whether it could be done: r or a to open, read, note, or close."""
        print(order, file=self._process.stdin, flush=True)
        answer = self._process.stdout.readline()
        if not answer:  # HDF5 does not survive every file that changes under it
            self._process.communicate()
            self._start()
        return answer == "done\n"

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self._process.communicate()


if __name__ == "__main__":
    for line in sys.stdin:
        try:
            if (order := line.strip()) in ("r", "a"):
                file = h5py.File("run.h5", order)
            elif order == "read":
                file["u"][-1]
            elif order == "note":
                file.attrs["notes"] = file.attrs.get("notes", 0) + 1
                file[f"mine/{file.attrs['notes']}"] = np.ones(300)
            else:
                file.close()
            print("done", flush=True)
        except Exception as error:
            print(repr(error), flush=True)
