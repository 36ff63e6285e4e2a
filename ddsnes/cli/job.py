"""Commands that run on MPI ranks: one message, and one exit status for all."""

import re
import signal
import sys
import time
import traceback
import warnings
from contextlib import suppress
from typing import Any

from .. import launch
from ..errors import InputError, SolverError, Stopped
from ..options.ambient import gather
from ..options.values import OFF
from ..options.viewers import VIEWER, require_writable
from ..parallel import Comm, shared_text, together
from ..stepping.progress import say
from ..stepping.stop import SIGNALS, StopRequest

STATUS = {InputError: 2, SolverError: 3, Stopped: 75}
PATIENCE = 60.0  # seconds
# What PETSc reads as it starts or ends.
AT_START = re.compile(
    r"(log_(view|trace|sync|exclude|all)\w*|info|malloc\w*|memory_view|help|history|fp_trap|"
    r"options_(left|view|monitor)|objects_dump|on_error_\w+|start_in_debugger|skip_petscrc)"
)


def job(arguments: list[str], study: bool = False) -> int:
    stop = StopRequest(launch.started)
    with stop.listening():
        status = _guarded(arguments, study, stop)
    for number in SIGNALS:  # the outcome is settled
        signal.signal(number, signal.SIG_IGN)
    return status


def _guarded(arguments: list[str], study: bool, stop: StopRequest) -> int:
    launch.is_command = True
    # What is wrong with the options is reported below, by one rank.
    with suppress(InputError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        require_writable(given := gather(arguments))
        for name, word in given.items():
            if AT_START.fullmatch(name) and not (VIEWER.fullmatch(name) and word.lower() in OFF):
                launch.petsc_arguments += (
                    [f"-{name}", word] if word and name != "help" else [f"-{name}"]
                )
    with launch.lasting_imports():
        from ..petsc import MPI, require_one_job

    comm = MPI.COMM_WORLD

    def show(message: Any, *where: Any) -> None:
        if comm.rank == 0:
            print(f"ddsnes: warning: {message}", file=sys.stderr)

    warnings.showwarning = show  # type: ignore[assignment]
    try:
        require_one_job(strict=True)
        with together(comm):
            given = gather(arguments, comm)
            require_writable(given if comm.rank == 0 else {})
            words = {name: word for name, word in given.items() if not AT_START.fullmatch(name)}
        if study:
            from .study import study as command

            command(words, comm, stop)
        else:
            _simulate(words, comm, stop)
    except Exception as error:
        text, status = shared_text(error), STATUS.get(type(error))
        if text is None and status is None:  # the other ranks know nothing of it
            traceback.print_exc()
            if comm.size > 1:
                comm.Abort(1)
            return 1
        message = f"ddsnes: {error}" if status else f"{text}ddsnes: the code above failed."
        return _leave_together(comm, message, status or STATUS[InputError])
    return 0


def _leave_together(comm: Comm, message: str, status: int) -> int:
    """Rank 0 speaks for all. If the others do not follow, the error was this rank's alone."""
    if comm.rank == 0:
        print(message, file=sys.stderr, flush=True)
    arrived, deadline = comm.Ibarrier(), time.monotonic() + PATIENCE
    while not arrived.Test():
        if time.monotonic() > deadline:
            if comm.rank:
                print(message, file=sys.stderr, flush=True)
            comm.Abort(status)
        time.sleep(0.01)
    return status


def _simulate(words: dict[str, str], comm: Comm, stop: StopRequest) -> None:
    with launch.lasting_imports():
        from ..options.restart import resolve
        from ..stepping.run import run, with_defaults
        from .models import build

    with together(comm):
        options = resolve(words)
        if "restart" in options and "model" not in options:
            raise InputError("that run was started from Python. Restart it there, or give -model.")
        options = options.plus(model="pme", progress=True)
        problem = build(options)
        options = with_defaults(problem, options)
    summary = run(problem, options, comm, stop)
    if comm.rank:
        return
    counts, steps = summary.counts, max(summary.steps, 1)
    retried = f" ({counts['retries']:.0f} tried again)" if counts["retries"] else ""
    seconds = time.monotonic() - stop.started
    reached = "steady state" if options.get("steady") else f"t = {summary.t:g}"
    lines = {
        "finished": f"{reached} on {'x'.join(map(str, summary.cells))} cells",
        "steps": f"{summary.steps}{retried}",
        "iterations": f"{counts['iterations']:.0f} ({counts['iterations'] / steps:.1f} a step), "
        f"{counts['linear_iterations']:.0f} linear",
        "mass error": f"{summary.mass_error:.1e} relative",
        "L1 error": summary.error is not None and f"{summary.error:.3e} relative to the exact u",
        "time": f"{seconds:.2f} s on {comm.size} rank{'s' * (comm.size > 1)}",
        "output": options.get("restart") or options.get("output"),
    }
    say("\n".join(f"{name:11} {text}" for name, text in lines.items() if text))
