"""Callbacks for PETSc's own SNES types: the residual, its Jacobian, and our stopping tests."""

import math
from typing import Any

import numpy as np

from ..linear.assembled import Assembled
from ..linear.solver import set_defaults
from ..linear.system import System
from ..parallel import total
from .increments import Increments
from .scheme import Job, Record
from .stopping import Stopping


class Native:
    """The Jacobian is assembled; by default our multigrid preconditions it."""

    def __init__(self, job: Job) -> None:
        self._job, self._residual, self._grid = job, job.residual, job.residual.grid
        self._system = System(job.residual)
        self._increments = Increments(self._system)
        self.assembled = Assembled(self._grid)
        self._preconditioners: list[Any] = []
        self._previous = np.zeros(self._grid.size)
        self.linearisations = 0

    def attach(self, snes: Any) -> None:
        """Call it before setFromOptions."""
        snes.setJacobian(self.jacobian, self.assembled.matrix)
        if preconditioner := set_defaults(snes.getKSP(), self._grid, symmetric=False):
            self._preconditioners.append(preconditioner)
        if snes.getType() == "newtontr" and snes.getKSP().getType() == "bcgs":
            snes.getKSP().setType("gmres")  # a trust region needs the KSP's iterates

    def take_over_stopping(self, snes: Any) -> None:
        self.stopping = Stopping.from_options(snes, on_increment=False)
        snes.setConvergenceTest(self._converged)

    def move_to(self, x: Any) -> None:
        s, values = self._grid.inner(self._residual.s), x.array_r.reshape(self._grid.shape)
        if total(self._grid.comm, [not np.array_equal(s, values)])[0]:
            s[...] = values
            self._residual.evaluate()

    def jacobian(self, snes: Any, x: Any, jacobian: Any, matrix: Any) -> None:
        self.move_to(x)
        self._residual.box.fill()
        self._system.build(None, with_flux=True, least=-math.inf)
        self.linearisations += 1
        column_scale = self._residual.tau * self._system.scale + (self._system.scale == 0)
        self.assembled.fill(self._system, column_scale)
        if jacobian != matrix:
            jacobian.assemble()
        for preconditioner in self._preconditioners:
            preconditioner.follow(self._system)
            preconditioner.column_scale = column_scale

    def _converged(self, snes: Any, iteration: int, norms: tuple[float, float, float]) -> int:
        residual, job, x = self._residual, self._job, snes.getSolution()
        errors = (math.nan, math.nan)
        if job.keep_records or self.stopping.increment:
            if iteration:
                errors = self._measure(x)
            self.move_to(x)
            if not iteration:
                self._increments.restart()
            self._previous[:] = residual.s
        self.move_to(x)
        if iteration and job.keep_records and not job.schemes:
            job.records.append(Record(*errors, residual.size.norm, 0.0))
        return self.stopping.test(iteration, residual.size, errors[0])

    def _measure(self, x: Any) -> tuple[float, float]:
        """E_lin and E_fix of the step to x, with Newton's weights at the iterate before it."""
        residual, system = self._residual, self._system
        current = residual.s.copy()
        residual.s[:] = self._previous
        residual.refresh()
        system.build(None, with_flux=False)
        self._grid.inner(self._previous)[...] -= x.array_r.reshape(self._grid.shape)
        errors = self._increments.measure(self._previous * system.scale)
        residual.s[:] = current
        residual.refresh()
        return errors
