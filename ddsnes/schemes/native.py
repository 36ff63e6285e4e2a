"""Callbacks for PETSc's own SNES types: the Jacobian, and our stopping tests."""

import math
from typing import Any

from .request import Record, Request
from .tolerances import UsersStopping


class Native:
    """Make it before the SNES's setFromOptions."""

    def __init__(self, request: Request, snes: Any) -> None:
        self._request, self._system = request, request.system()
        self._previous: Any = None
        snes.setJacobian(self.jacobian, self._system.use_newton(snes))
        if snes.getType() == "newtontr" and snes.getKSP().getType() == "bcgs":
            snes.getKSP().setType("gmres")  # a trust region needs the KSP's iterates

    def take_over_stopping(self, snes: Any) -> None:
        self._request.stopping = self._stopping = UsersStopping(snes, on_increment=False)
        test = snes.getConvergenceTest()
        if not test or self.owns(test):
            snes.setConvergenceTest(self._converged)

    @staticmethod
    def owns(test: tuple[Any, ...]) -> bool:
        """Whether a SNES's convergence test is ours, and not the user's."""
        return isinstance(getattr(test[0], "__self__", None), Native)

    def jacobian(self, snes: Any, x: Any, jacobian: Any, matrix: Any) -> None:
        self._system.fill_jacobian(x)
        self._request.iterations += 1
        if jacobian != matrix:
            jacobian.assemble()

    def _converged(self, snes: Any, iteration: int, norms: tuple[float, float, float]) -> int:
        request, system, x = self._request, self._system, snes.getSolution()
        if not iteration:
            request.attempt += 1
            self._stopping.attend(snes)
        errors = (math.nan, math.nan)
        size = system.reach(x, snes.getRhs())
        if request.keep_records or request.stopping.increment:
            if iteration:
                errors = system.measure_step(self._previous, x)
            else:
                system.restart_measures()
            self._previous = x.copy(self._previous)
        if iteration and request.keep_records and not request.schemes:
            request.records.append(Record(*errors, size.norm, 0.0))
        reason = request.stopping.test(iteration, size, errors[0])
        if reason and request.on_end:
            request.on_end(reason)
        return reason

    def release(self) -> None:
        if self._previous is not None:
            self._previous.destroy()
