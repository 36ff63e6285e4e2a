"""Watches the steps: keeps the result and its checkpoints, shows progress, and heeds stops."""

import math
import shlex
import time
from contextlib import ExitStack
from pathlib import Path
from signal import Signals
from typing import TYPE_CHECKING

import numpy as np

from ..errors import InputError, Stopped
from ..io.inputs import Defaults
from ..options.given import Options
from ..parallel import total
from ..scaling import recorded_scaling
from .inputs import inputs_of, unchanged
from .progress import Progress
from .stepper import Step, Stepper
from .stop import StopRequest

if TYPE_CHECKING:
    from ..io.result import Result
    from .recorder import Recorder

CHECKPOINT_INTERVAL = 60.0  # seconds


class Keeper:
    """Every method is collective."""

    def __init__(self, stepper: Stepper, options: Options, stop: StopRequest) -> None:
        self._stepper, self._clock, self._options, self._stop = (
            stepper,
            stepper.clock,
            options,
            stop,
        )
        self._comm = stepper.residual.grid.comm
        self._every, self._times = (
            options.get("output_every", 0),
            {*options.get("output_times", [])},
        )
        self._wall_time = options.get("wall_time", math.inf)
        self._interval = options.get("checkpoint_interval", CHECKPOINT_INTERVAL)
        self.recorder: Recorder | None = None
        self.name = options.get("restart") or options.get("output")
        self.status, self.has_begun = "running", "restart" in options
        self.is_behind = False  # whether a program has set the state since the last commit
        self._stored_at = -math.inf
        self._path = self.name and str(
            Path(self.name).absolute()
        )  # a program may change its folder

    def open(self, cleanup: ExitStack, records: bool, defaults: Defaults) -> None:
        """With `records`, start a result or take up the one to restart."""
        if records:
            from .recorder import Recorder  # a run without output need not wait for h5py

            stepper, options = self._stepper, self._options
            self.recorder = Recorder(
                stepper.residual, stepper.ledger, options, options.command_line()
            )
            cleanup.callback(self.recorder.open().close)
            self._medium = stepper.residual.medium
            self._inputs = inputs_of(self._medium, defaults)
            if "restart" in options:
                self._resume(self.recorder)
            else:
                self.recorder.archive.note_inputs(self._inputs)
        shown = self._options.get("progress", False) and self._comm.rank == 0
        self.progress = Progress(self._clock.t, self._clock.t_end, shown)
        self._committed = time.monotonic()

    def begin(self) -> None:
        """Store the initial state, which a program may set until then."""
        if not self.has_begun:
            self.has_begun = True
            self.commit("running", store=True)

    def close(self) -> "Result | None":
        """Bring the result up to date, if there is one that can be written, and return it."""
        if not (self.recorder and self.can_write):
            return None
        from .archive import shared_result

        self.begin()
        if self.is_unfinished:
            status = "stopped" if self.status == "running" else self.status
            self.commit(status, last=self.status != "stopped")
        return shared_result(self._comm, self._path, self.recorder.archive.close())

    def _resume(self, recorder: "Recorder") -> None:
        name, t_end = self._options.get("restart"), self._clock.t_end
        numbers, arrays = recorder.archive.restore()
        recorder.archive.note_inputs(self._inputs, same_until=numbers["t"])
        if recorded_scaling(numbers) is None:
            shifts = np.array([law.s_shift for law in self._medium.laws])
            arrays["s"] -= shifts[self._medium.grid.inner(self._medium.material)]
        self._stepper.restore(numbers, arrays)
        if abs(self._stepper.ledger.mass - numbers["mass"]) > 1e-9 * numbers["largest"]:
            raise InputError(f"the law or the materials have changed since {name} was written.")
        if numbers["t"] > t_end:
            raise InputError(f"{name} has reached t = {numbers['t']:g}, beyond -t_end {t_end:g}.")
        recorder.record_count, self._stored_at = int(numbers["records"]), numbers["stored_at"]
        recorder.archive.carry_on(self._options.command_line())

    def commit(self, status: str, store: bool = False, last: bool = False) -> None:
        """`last` stores the state provisionally, if it is not stored yet."""
        self._committed, self.status, self.is_behind = time.monotonic(), status, False
        if self.recorder is not None:
            if (medium := self._stepper.residual.medium) is not self._medium:
                self._medium, self._inputs = medium, unchanged(self._inputs, medium)
                self.recorder.archive.note_inputs(self._inputs)
            t = self._clock.t
            with_state = (store or last) and t > self._stored_at
            if store:
                self._stored_at = t
            numbers, arrays = self._stepper.checkpoint()
            numbers["stored_at"] = self._stored_at
            numbers |= self._medium.model.scaling.numbers()
            self.recorder.commit(status, numbers, arrays, with_state, with_state and not store)

    @property
    def can_write(self) -> bool:
        return self.recorder is not None and self.recorder.archive.works

    @property
    def is_unfinished(self) -> bool:
        """Whether the result lacks the run's end. A program may go on after a failure."""
        return self.is_behind or self.status in ("running", "failed")

    def note(self, step: Step) -> None:
        """After each accepted step. Raises Stopped if the run must end here."""
        clock, stop, self.status = self._clock, self._stop, "running"
        if self.recorder is not None:
            self.recorder.add_step(clock.steps, *step)
        if clock.t >= clock.t_end:
            return
        stop.lap()
        self.progress.update(clock.t, clock.steps, step[0][1])
        due = time.monotonic() - self._committed > self._interval
        signalled, late, due = total(
            self._comm, (stop.signal, stop.out_of_time(self._wall_time), due)
        )
        store = clock.t in self._times or bool(self._every and clock.steps % self._every == 0)
        if signalled or late:
            self.commit("stopped", store, last=True)
            raise Stopped(self._farewell(max(self._comm.allgather(stop.signal))))
        if store or due:
            self.commit("running", store)

    def _farewell(self, signal: int) -> str:
        cause = Signals(signal).name if signal else "-wall_time"
        advice = "Without -output, nothing is kept"
        if self.name:
            advice = f"Continue with -restart {shlex.quote(self.name)}"
        return f"stopped by {cause} at t = {self._clock.t:g}. {advice}"
