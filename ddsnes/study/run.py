"""Shares the study's cases among the ranks, and puts their results together."""

import time
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError, Stopped
from ..parallel import Comm, together
from ..stepping.progress import say
from ..stepping.stop import StopRequest
from .cases import Case, Subject
from .figures import draw
from .measure import measure, recall
from .tables import write_tables

REPORT_INTERVAL = 10.0  # seconds


def run_study(
    subjects: Sequence[Subject],
    cases: Sequence[Case],
    folder: Path,
    comm: Comm,
    stop: StopRequest,
    wall_time: float,
) -> str:
    """Each rank runs whole cases. Those that the folder holds already are kept."""
    by_name = {subject.name: subject for subject in subjects}
    with together(comm):
        try:
            (folder / "cases").mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot write {folder}: {error.strerror}.") from None
        waiting = [case for case in cases if recall(case, folder) is None]
    waiting.sort(key=lambda case: (case.cells**case.dim * case.steps, case.scheme))
    mine, reported = comm.bcast(waiting)[comm.rank :: comm.size], time.monotonic()
    with together(comm):
        for done, case in enumerate(mine, 1):
            try:
                measure(by_name[case.model], case, folder, stop)
            except Stopped:
                break
            stop.lap()
            if stop.signal or stop.out_of_time(wall_time):
                break
            if comm.rank == 0 and time.monotonic() - reported > REPORT_INTERVAL:
                say(f"rank 0 has run {done} of its {len(mine)} cases")
                reported = time.monotonic()
    with together(comm):
        found = {case: each for case in cases if (each := recall(case, folder)) is not None}
    if (count := min(comm.allgather(len(found)))) < len(cases):
        raise Stopped(f"stopped after {count} of {len(cases)} cases. The same command resumes.")
    with together(comm):
        if comm.rank == 0:
            write_tables(by_name, found, folder)
        for subject in subjects[comm.rank :: comm.size]:
            draw(subject, found, folder)
    diverged = sum(not each["converged"] for each in found.values())
    return f"{len(cases)} cases ({len(waiting)} run now, {diverged} diverged) are in {folder}"
