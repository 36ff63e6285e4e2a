"""Keeps the ranks together: sums, and errors that every rank raises."""

import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from .arrays import Array
from .errors import InputError, SolverError

Comm = Any  # an mpi4py communicator; mpi4py itself is imported only by those who solve


def total(comm: Comm, values: Sequence[float] | Array) -> Any:
    """Sums over the ranks, added in rank order so that every rank gets the same bits."""
    if comm.size == 1:
        return values
    parts = np.empty((comm.size, len(values)))
    comm.Allgather(np.asarray(values, dtype=float), parts)
    return parts.sum(axis=0).tolist()


def agree(comm: Comm, error: Exception | None) -> Exception | None:
    """If any rank has an error, the one that this rank should raise."""
    if error is None and comm.size == 1:
        return None
    report = None
    if error is not None:
        kind = next((k for k in (InputError, SolverError) if isinstance(error, k)), None)
        report = (kind, str(error) if kind else "".join(traceback.format_exception(error)))
    for rank, first in enumerate(comm.allgather(report)):
        if first is not None:
            kind, text = first
            if rank != comm.rank or error is None:
                error = kind(text) if kind else RuntimeError(f"rank {rank} failed:\n{text}")
            vars(error)["shared_text"] = text
            return error
    return None


def shared_text(error: BaseException) -> str | None:
    """The first rank's message or traceback, if all ranks raise this error together."""
    return vars(error).get("shared_text")


@contextmanager
def together(comm: Comm) -> Iterator[None]:
    """Run code that does not communicate. If it fails on any rank, it fails on all."""
    failure = None
    try:
        yield
    except Exception as error:
        failure = error
    failure = agree(comm, failure)
    if failure is not None:
        raise failure
