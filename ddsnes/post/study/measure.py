"""Runs one case, and keeps what it measured."""

import json
import math
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ...api import solve
from ...errors import SolverError
from ...petsc import MPI
from .cases import Case, Subject

HISTORY = ("e_fix", "e_lin", "m", "estimator", "estimator_lower")
Measures = dict[str, Any]


def measure(subject: Subject, case: Case, folder: Path) -> None:
    """Write the case's file in one piece, so that an interruption leaves none or all of it."""
    stored = case.experiment == "solution"
    options = case.options()
    if stored:
        options |= {"output": folder / f"{case.model}.h5", "overwrite": True, "output_every": 1}
    found: Measures = {"converged": False}
    started = time.perf_counter()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            result = solve(subject.problem, comm=MPI.COMM_SELF, **options)
    except SolverError as error:
        found["reason"] = str(error)
        history = {name: [getattr(r, name) for r in vars(error)["records"]] for name in HISTORY}
    else:
        found.update(converged=True, seconds=time.perf_counter() - started)
        found["iterations"] = float(result["steps/iterations"].mean())
        history = {name: result[f"iterations/{name}"].tolist() for name in HISTORY}
    if case.steps == 1:
        found["history"] = history
        if found["converged"]:
            found["contraction"], found["order"] = rates(history["e_fix"])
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
