"""Whose relative tolerance a KSP uses."""

from typing import Any

from ..options.database import entries

PETSC_RTOL = 1e-5


class Tolerance:
    """A scheme proposes one for each solve. The user's, by an option or a call, stands instead."""

    def __init__(self, ksp: Any) -> None:
        self._ksp, self._proposed = ksp, PETSC_RTOL
        self._is_users = "ksp_rtol" in entries(ksp.getOptionsPrefix())

    def attend(self) -> None:
        self._is_users |= self._ksp.getTolerances()[0] != self._proposed

    def propose(self, rtol: float) -> None:
        if not self._is_users:
            self._proposed = rtol
            self._ksp.setTolerances(rtol=rtol)
