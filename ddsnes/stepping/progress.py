"""Shows how far a run has come: a bar on a terminal, and occasional lines in a log."""

import shutil
import sys
import time
from datetime import timedelta

TERMINAL_INTERVAL, LOG_INTERVAL = 0.1, 10.0  # seconds


class Progress:
    def __init__(self, t_start: float, t_end: float, shown: bool) -> None:
        self._t_start, self._t_end, self._shown = t_start, t_end, shown
        self._stream = next((s for s in (sys.stderr, sys.stdout) if s.isatty()), None)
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
        text = f"{t / self._t_end:4.0%}  {left} left  t = {t:.4g}  step {steps}  dt = {tau:.3g}"
        if self._stream is None:
            print(text, flush=True)
            return
        done = round(20 * t / self._t_end)
        line = f"[{'#' * done:.<20}] {text}"[: shutil.get_terminal_size().columns - 1]
        print("\r" + line.ljust(self._width), end="", file=self._stream, flush=True)
        self._width = len(line)

    def close(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=self._stream, flush=True)
