"""Puts a stepper together from a problem and its options."""

import math
import warnings
from contextlib import ExitStack

from ..errors import InputError
from ..fv.borders import warn_of_cut_cells
from ..fv.cell_data import Loader
from ..fv.residual import Residual
from ..geometry.body import with_geometry
from ..model import Model
from ..options.given import Options
from ..options.spelling import require_known
from ..parallel import together
from ..problem import Problem
from ..schemes.solver import StepSolver
from ..steady.options import for_steady_state, warn_of_idle
from ..steady.stepper import SteadyStepper
from . import checks
from .clock import AdaptiveClock, Clock
from .control import DEFAULT_TOL, ErrorControl
from .ledger import Ledger
from .method import TimeMethod
from .scales import scaled_residual
from .stepper import Stepper
from .timetable import SAME_TIME, outlook_for, schedule, timetable

FIRST_STEP = 1e-7  # of the run, where steps adapt and none is given


def with_defaults(problem: Problem, options: Options) -> Options:
    """The options, with what the problem proposes where they are silent."""
    checks.warn_of_idle_attributes(problem)
    options = with_geometry(problem, options)
    if options.get("steady"):
        return for_steady_state(options)
    names = [name for name in ("t_end", "dt_adapt", "dt") if name not in options]
    defaults = {name: getattr(problem, name) for name in names}
    options = options.plus(**{name: value for name, value in defaults.items() if value is not None})
    if "dt" not in options and options.get("dt_adapt") and "t_end" in options:
        options = options.plus(dt=FIRST_STEP * options.get("t_end"))
    if missing := [name for name in ("t_end", "dt") if name not in options]:
        raise InputError(f"{missing[0]} is given neither by the problem nor as an option.")
    return options


def assemble(
    model: Model, load: Loader, options: Options, cleanup: ExitStack, keep_records: bool
) -> Stepper:
    """While PETSc's options are in force. The stepper has no state yet."""
    if options.get("steady"):
        warn_of_idle(options)
        # The scales are those of the data, and of what the forcing does in a unit of time.
        nominal = Options(options.words | {"dt": "1", "t_end": "1"})
        residual = scaled_residual(model, load, nominal, timetable(model, options)[0])
        solver = _solver_of(residual, options, cleanup, keep_records)
        return SteadyStepper(residual, solver, options.get("dt", 0.0))
    grid, adapts = load.grid, options.get("dt_adapt", False)
    dt, t_end = options.get("dt"), options.get("t_end")
    if max(options.get("output_times", [0])) > t_end * (1 + SAME_TIME) and "restart" not in options:
        late = max(options.get("output_times"))
        warnings.warn(f"the output time {late:g} lies beyond -t_end {t_end:g}.", stacklevel=2)
    if not adapts and t_end / dt > 1e12:
        raise InputError(f"-dt {dt:g} would take over 10^12 steps to reach {t_end:g}.")
    jumps, landings = timetable(model, options)
    residual = scaled_residual(model, load, options, jumps)
    solver = _solver_of(residual, options, cleanup, keep_records)
    order = options.get("dt_order", 2 if adapts else 1)
    method = TimeMethod(residual, order, adapts, jumps, outlook_for(options, order, grid))
    ledger = Ledger(residual)
    idle = () if adapts else ("dt_max", "dt_tol") if order == 1 else ("dt_max",)
    for name in (name for name in idle if name in options):
        warnings.warn(f"-{name} has no effect on fixed steps. Add -dt_adapt.", stacklevel=2)
    clock, control = Clock(dt, landings), None
    if adapts:
        clock = AdaptiveClock(dt, landings, options.get("dt_max", math.inf))
        tol = options.get("dt_tol", DEFAULT_TOL)
        control = ErrorControl(tol, clock, method, ledger, grid.unit_volume)
    stepper = Stepper(residual, solver, clock, method, ledger, control)
    schedule(stepper, jumps, landings)
    return stepper


def _solver_of(
    residual: Residual, options: Options, cleanup: ExitStack, keep_records: bool
) -> StepSolver:
    checks.warn_of_empty_parts(residual)
    checks.warn_of_a_coarse_well(residual)
    warn_of_cut_cells(residual.medium)
    solver = StepSolver(residual, keep_records)
    cleanup.callback(solver.destroy)
    solver.set_up()
    with together(residual.grid.comm):
        require_known(options.for_petsc())
    return solver
