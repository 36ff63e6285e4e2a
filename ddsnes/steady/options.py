"""What -steady makes of the options on steps and tolerances."""

import warnings

from ..options.given import Options
from ..schemes.stopping import BALANCE_TOL

IDLE = (
    "t_end",
    "dt_adapt",
    "dt_order",
    "dt_tol",
    "dt_max",
    "output_times",
    "breakpoints",
    "shortest_pulse",
)
TOLERANCES = ("snes_balance_tol", "snes_increment_tol", "snes_rtol", "snes_atol")


def for_steady_state(options: Options) -> Options:
    """The paper's schemes too stop on the balance, since that is what a steady state is."""
    if any(name in options for name in TOLERANCES):
        return options
    return options.plus(snes_balance_tol=BALANCE_TOL)


def warn_of_idle(options: Options) -> None:
    if idle := [f"-{name}" for name in IDLE if name in options]:
        warnings.warn(
            f"-steady chooses its own steps, and ignores {', '.join(idle)}.", stacklevel=2
        )
