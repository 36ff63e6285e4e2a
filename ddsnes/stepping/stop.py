"""Requests to stop: signals, and the wall time."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

SIGNALS = (signal.SIGTERM, signal.SIGUSR1, signal.SIGINT)
_LISTENERS: list["StopRequest"] = []  # a program may have several runs under way


class StopRequest:
    """A handler only sets a flag. The ranks agree on it between steps."""

    def __init__(self, started: float) -> None:
        self.started, self.signal = started, 0
        self._last, self._longest = time.monotonic(), 0.0

    @contextmanager
    def listening(self) -> Iterator[None]:
        def note(number: int, frame: FrameType | None) -> None:
            if self.signal == number == signal.SIGINT:  # a second Ctrl-C does not wait
                signal.signal(number, signal.SIG_DFL)
                signal.raise_signal(number)
            for listener in _LISTENERS:
                listener.signal = number

        in_charge = self not in _LISTENERS and threading.current_thread() is threading.main_thread()
        before = {number: signal.signal(number, note) for number in SIGNALS if in_charge}
        _LISTENERS.append(self)
        try:
            yield
        finally:
            _LISTENERS.remove(self)
            for number, handler in before.items():
                signal.signal(number, signal.SIG_DFL if handler is None else handler)

    def lap(self) -> None:
        """Note the end of a step."""
        now = time.monotonic()
        self._last, self._longest = now, max(now - self._last, 0.9 * self._longest)

    def out_of_time(self, wall_time: float) -> bool:
        """Whether another step, a checkpoint and the exit might not fit."""
        return self._last - self.started + 2 * self._longest + min(0.05 * wall_time, 5) > wall_time
