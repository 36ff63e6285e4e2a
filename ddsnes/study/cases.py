"""What the study runs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..laws.phi import Phi
from ..model import domain_ends
from ..models import paper
from ..problem import Problem

SCHEMES: dict[str, dict[str, Any]] = {
    "Newton": {"snes_type": "newtonls", "snes_linesearch_type": "basic", "snes_max_it": 300},
    "M": {"snes_type": "mscheme", "snes_max_it": 1000},
    "adaptive M": {"snes_type": "madaptive", "snes_max_it": 1000},
    "nested": {"snes_type": "nested"},
    "L": {"snes_type": "lscheme", "snes_max_it": 20_000},
}


def _nondegenerate() -> Problem:
    law = Phi(lambda u: u + u**6)
    return paper.setting(law, paper.profile(law))


# Each model, and the paper's cells for its contraction rates and for its coarsest history.
MODELS: dict[str, tuple[Callable[[], Problem], int, int]] = {
    "pme": (paper.pme, 800, 125),
    "toy": (paper.toy, 800, 200),
    "biofilm": (paper.biofilm, 1000, 125),
    "richards": (paper.richards, 800, 200),
    "richards_no_gravity": (partial(paper.richards, gravity=False), 800, 200),
    "nondegenerate": (_nondegenerate, 800, 125),
}
MESHES = {1: (200, 500, 1000, 2000, 4000, 8000), 2: (50, 100, 200, 400), 3: (12, 24, 48)}


class Case(NamedTuple):
    model: str
    experiment: str  # mesh, contraction, history or solution
    scheme: str
    dim: int
    cells: int  # along each axis
    dt: float
    steps: int
    tolerance: float

    @property
    def key(self) -> str:
        words = (self.model, self.experiment, self.scheme.replace(" ", "_"), f"{self.dim}D")
        return "-".join([*words, str(self.cells), f"{self.dt:.6g}", str(self.steps)])

    def options(self) -> dict[str, Any]:
        return SCHEMES[self.scheme] | {
            "cells": [self.cells] * self.dim,
            "dt": self.dt,
            "t_end": self.steps * self.dt,
            "dt_adapt": False,
            "snes_increment_tol": self.tolerance,
        }


@dataclass
class Subject:
    """A problem under study. Steps are fractions of `span`, the paper's T = 1."""

    name: str
    problem: Problem
    dims: Sequence[int]
    span: float = 1.0
    rate_cells: int = 800
    history_cells: int = 125

    @classmethod
    def of_paper(cls, name: str) -> "Subject":
        make, rate_cells, history_cells = MODELS[name]
        dims = (1,) if name == "nondegenerate" else (1, 2)
        return cls(name, make(), dims, 1.0, rate_cells, history_cells)

    @classmethod
    def of_user(cls, name: str, problem: Problem) -> "Subject":
        """In its own dimension, and up to its own end."""
        dim = max(np.size(problem.cells or 0), len(domain_ends(problem)))
        span = problem.t_end or 1.0
        if dim == 1:
            return cls(name, problem, (1,), span)
        return cls(name, problem, (dim,), span, MESHES[dim][1], MESHES[dim][0] // 2)

    def inverse_h(self, cells: int) -> float:
        return cells / float(np.ptp(domain_ends(self.problem)[0]))

    def cases(self, schemes: Sequence[str], quick: bool) -> Iterator[Case]:
        first, span = self.dims[0], self.span
        refinements = (1, 4, 16, 32) if first == 1 else (1, 2, 4)
        for scheme in schemes:
            case = partial(Case, self.name, scheme=scheme)
            for dim in self.dims:
                for cells in MESHES[dim][: (3 if dim == 1 else 2) if quick else None]:
                    for tau in 10.0 ** np.array([-1, -1.5, -2]):
                        steps = round((1 if dim == 1 else 0.1) / tau)
                        yield case(
                            "mesh", dim=dim, cells=cells, dt=tau * span, steps=steps, tolerance=1e-6
                        )
            one_step = partial(case, dim=first, steps=1, tolerance=1e-10)
            for tau in 10.0 ** np.arange(-1, -3.1, -1 if quick else -0.5):
                yield one_step("contraction", cells=self.rate_cells, dt=tau * span)
            for factor in refinements[: 2 if quick else None]:
                yield one_step("history", cells=factor * self.history_cells, dt=0.1 * span)
        yield Case(self.name, "solution", "nested", first, self.rate_cells, 0.1 * span, 10, 1e-6)
