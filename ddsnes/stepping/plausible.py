"""Notices a boundary value that was meant as a u, where a bare one is a w."""

import warnings

import numpy as np

from ..arrays import Array
from ..boundary.dirichlet import Dirichlet
from ..boundary.robin import Robin
from ..fv.residual import Residual
from ..laws.law import Law, U, W
from ..parallel import together
from ..signals import Signal
from ..span import Span

ABSURD = 1e3  # times the w of any u that the problem has
ALIKE = 100  # values of u within this factor may belong to one problem
FARTHER = 1.5  # times the value: a u that the problem could as well have
LOOKS = 7  # at a value that changes in time


def warn_of_u_given_as_w(residual: Residual, t_end: float) -> None:
    """Collective, once the state is set."""
    medium, comm = residual.medium, residual.grid.comm
    if medium.laws[0].potential != W:
        return
    present = np.abs(residual.grid.inner(residual.cells.state[U] * (medium.material >= 0))).max()
    present, found = max(comm.allgather(present)), []
    with together(comm):
        for patch in residual.patches:
            condition, place = patch.condition, patch.place
            if isinstance(condition, Dirichlet) and condition.value is not None:
                value, form = condition.value, "Dirichlet(u={:g}), or the option u:{:g}"
            elif isinstance(condition, Robin) and condition.ambient is not None:
                value, form = condition.ambient, "Robin(C, u={:g}), or the option robin_u:C:{:g}"
            else:
                continue
            values = _some_values(Signal(value, place.x, ""), t_end)
            largest = values[np.abs(values).argmax()]
            if typical := _w_if_absurd(
                medium.laws[medium.material[place.cells[0]]], largest, present
            ):
                found.append(
                    f"the value {largest:g} on the {place.side} side is taken as w, but w is "
                    f"{typical:.2g} where u is {largest:g}. If it is meant as u, write "
                    f"{form.format(largest, largest)}."
                )
    for text in dict.fromkeys(text for texts in comm.allgather(found) for text in texts):
        warnings.warn(text, stacklevel=2)


def _some_values(signal: Signal, t_end: float) -> Array:
    values = [np.zeros(1)]
    for t in (np.arange(LOOKS) + 0.5) * t_end / LOOKS:
        try:
            values.append(np.ravel(signal.held(Span(t, t * (1 + 1e-9), 0.0))))
        except Exception:  # the run reports it when it gets there
            break
    return np.concatenate(values)


def _w_if_absurd(law: Law, value: float, present: float) -> float | None:
    """Phi(value), if the value fits the problem as a u and is far from fitting it as a w."""
    low, high = law.u_range
    if not (value and low <= value <= high):
        return None
    # At the end of a flat part Phi is next to 0, which says nothing of the size of w.
    beyond = np.clip(FARTHER * value, (value + low) / 2, (value + high) / 2)
    own, *others = np.abs(
        law.state(law.invert(U, np.array([value, beyond, min(present, high)])))[W]
    )
    as_w = law.state(law.invert(W, np.array([value])))[U, 0]
    size, pinned = abs(value), not low < as_w < high
    too_large = size > ABSURD * max(own, *others) and (pinned or size <= ALIKE * present)
    too_small = ABSURD * abs(as_w) < size and present / ALIKE <= size <= ALIKE * present
    return own if too_large or too_small else None
