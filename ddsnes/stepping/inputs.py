"""A run's inputs, in the form that its result keeps. Every function is collective."""

import numpy as np

from ..arrays import Array
from ..fv.grid import Grid
from ..fv.medium import Medium
from ..io.inputs import Defaults, Inputs
from ..laws.law import U, W
from ..options.given import Options, as_text
from ..parallel import total
from ..problem import Problem
from ..series import Series, stairs_of

FINEST = 1e-6  # of the largest value; above it a checksum sees ratios, and below it differences
GOLDEN = (5**0.5 - 1) / 2  # its multiples give each cell another weight
LAW_SAMPLES = np.r_[
    -np.geomspace(100, 1e-3, 32),
    np.geomspace(1e-6, 0.1, 48),
    np.linspace(0.12, 3, 145),
    np.geomspace(3.2, 1000, 31),
]  # of s. They are part of the file's format
PROPOSED = ("t_end", "dt", "dt_adapt", "cells", "domain", "tilt")


def inputs_of(medium: Medium, defaults: Defaults) -> Inputs:
    model, grid = medium.model, medium.grid
    values = {
        f"{side} {number} {field}": value
        for side, conditions in model.conditions.items()
        for number, condition in enumerate(conditions, 1)
        for field, value in vars(condition).items()
    }
    values |= {f"source {n} rate": value for n, value in enumerate(model.physics.values(), 1)}
    cells = {"material": grid.inner(medium.material) + 1.0, "size": grid.inner(medium.volume)}
    cells |= medium.data
    for axis, coefficient in zip(model.axes, medium.coefficients, strict=True):
        if isinstance(coefficient, np.ndarray):
            cells[f"coefficient along {axis}"] = coefficient
    digests = {key: _digest(grid, data) for key, data in cells.items()}
    digests |= {key: _table_digest(rows) for key, rows in model.physics.tables().items()}
    return Inputs(
        {key: stairs_of(v) if isinstance(v, Series) else None for key, v in values.items()},
        digests,
        [law.state(LAW_SAMPLES)[[U, W, law.potential]] for law in medium.laws],
        defaults,
    )


def defaults_of(problem: Problem, options: Options) -> Defaults:
    """For each option that a problem can propose, what it proposes and what the run uses."""
    proposed = {name: getattr(problem, name) for name in PROPOSED if name in options}
    return {
        name: (as_text(np.ravel(value).astype(float)), options.words[name])
        for name, value in proposed.items()
        if value is not None
    }


def unchanged(before: Inputs, medium: Medium) -> Inputs:
    """Those that a program has not replaced in mid-run. The others have no one history."""
    now = inputs_of(medium, before.defaults)
    return Inputs(
        {key: stairs for key, stairs in before.values.items() if now.values.get(key) is stairs},
        {k: d for k, d in before.digests.items() if np.array_equal(d, now.digests.get(k, ()))},
        now.laws,
        now.defaults,
    )


def _digest(grid: Grid, values: Array) -> Array:
    """The largest size, a weighted sum that other ranks change only by rounding, and its scale."""
    size = max(grid.comm.allgather(float(np.abs(values).max())))
    number = np.zeros((), np.int64)
    for part, count in zip(np.ogrid[grid.block], grid.cells[::-1], strict=True):
        number = number * count + part
    return np.array([size, *total(grid.comm, _sums(values, size, number))])


def _table_digest(columns: Array) -> Array:
    """The same of a table that every rank holds. Each column counts in its own scale."""
    sizes = np.abs(columns).max(axis=1)
    numbers = np.arange(columns.size).reshape(columns.shape)
    return np.array([sizes.sum(), *np.sum(list(map(_sums, columns, sizes, numbers)), axis=0)])


def _sums(values: Array, size: float, number: Array) -> list[float]:
    terms = np.arcsinh(values / (FINEST * size or 1)) * (1 + number * GOLDEN % 1)
    return [terms.sum(), np.abs(terms).sum()]
