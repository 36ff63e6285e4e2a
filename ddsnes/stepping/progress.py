"""Shows how far a run has come: a bar on a terminal, and occasional lines in a log."""

import math
import os
import shutil
import sys
import time
from datetime import timedelta
from pathlib import Path
from typing import TextIO

TERMINAL_INTERVAL, LOG_INTERVAL = 0.1, 10.0  # seconds


def say(text: str) -> None:
    """Print at once. A reader that has left, as `head` does, does not end the run."""
    try:
        print(text, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _terminal() -> TextIO | None:
    if "OMPI_COMM_WORLD_RANK" not in os.environ:
        return sys.stderr if sys.stderr.isatty() else None
    # Open MPI gives each rank a terminal of its own, even when it writes to a log itself.
    outlet = Path(f"/proc/{os.getppid()}/fd/1").resolve()
    return sys.stdout if str(outlet).startswith(("/dev/pts/", "/dev/tty")) else None


class Progress:
    def __init__(self, t_start: float, t_end: float, shown: bool) -> None:
        self._t_start, self._t_end, self._shown = t_start, t_end, shown
        self._stream = _terminal()
        self._started = self._last = time.monotonic()
        self._width = 0

    def update(self, t: float, steps: int, tau: float) -> None:
        now = time.monotonic()
        if not self._shown or now - self._last < (
            TERMINAL_INTERVAL if self._stream else LOG_INTERVAL
        ):
            return
        self._last = now
        seconds = (now - self._started) * (self._t_end - t) / (t - self._t_start)
        left = timedelta(seconds=round(seconds)) if seconds < 1e9 else "years"
        text = f"t = {t:.4g}  step {steps}  dt = {tau:.3g}"
        if self._t_end < math.inf:  # the search for a steady state has no known end
            text = f"{t / self._t_end:4.0%}  {left} left  {text}"
        if self._stream is None:
            say(text)
            return
        done = round(20 * t / self._t_end)
        line = f"[{'#' * done:.<20}] {text}"[: shutil.get_terminal_size().columns - 1]
        print("\r" + line.ljust(self._width), end="", file=self._stream, flush=True)
        self._width = len(line)

    def close(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=self._stream, flush=True)
