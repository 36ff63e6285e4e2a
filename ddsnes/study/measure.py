"""Runs one case, and keeps what it measured."""

import json
import math
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import SolverError
from ..options.given import Options
from ..petsc import MPI
from ..schemes.request import Record
from ..stepping.run import run, with_defaults
from ..stepping.stop import StopRequest
from .cases import Case, Subject

HISTORY = ("e_fix", "e_lin", "m", "estimator", "estimator_lower")
Measures = dict[str, Any]


def measure(subject: Subject, case: Case, folder: Path, stop: StopRequest) -> None:
    """Write the case's file in one piece, so that an interruption leaves none or all of it."""
    settings = case.options()
    if case.experiment == "solution":
        settings |= {"output": folder / f"{case.model}.h5", "overwrite": True, "output_every": 1}
    options = with_defaults(subject.problem, Options({}).plus(**settings))
    records: list[Record] | None = [] if case.steps == 1 else None
    found: Measures = {"converged": False}
    started = time.perf_counter()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            summary = run(subject.problem, options, MPI.COMM_SELF, stop, history=records)
    except SolverError as error:
        found["reason"] = str(error)
    else:
        found.update(converged=True, seconds=time.perf_counter() - started)
        found["iterations"] = summary.counts["iterations"] / summary.steps
    if records is not None:
        found["history"] = {name: [getattr(each, name) for each in records] for name in HISTORY}
        if found["converged"]:
            found["contraction"], found["order"] = rates(found["history"]["e_fix"])
    draft = file_of(case, folder).with_suffix(".draft")
    draft.write_text(json.dumps(found))
    draft.replace(file_of(case, folder))


def rates(e_fix: list[float]) -> tuple[float, float]:
    """With alpha_i = E_fix^i / E_fix^(i-1): the mean of the last three alpha_i, and the order
    log(alpha_i) / log(alpha_(i-1)) at the last iteration."""
    errors = np.array([error for error in e_fix if error > 0])
    alpha = errors[1:] / errors[:-1]
    if len(alpha) < 2 or alpha[-2] == 1:
        return math.nan, math.nan
    return float(alpha[-3:].mean()), math.log(alpha[-1]) / math.log(alpha[-2])


def file_of(case: Case, folder: Path) -> Path:
    return folder / "cases" / f"{case.key}.json"


def recall(case: Case, folder: Path) -> Measures | None:
    try:
        return json.loads(file_of(case, folder).read_text())
    except (OSError, ValueError):
        return None
