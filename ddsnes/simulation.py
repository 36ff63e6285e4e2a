"""A run that a program steps itself."""

import os
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from .arrays import Array, Function
from .errors import InputError, SolverError, choose
from .geometry.body import lay_out
from .options.ambient import gather
from .options.database import entries
from .options.given import Options
from .options.restart import resolve
from .options.unread import warn_of_never_read, warn_of_unread
from .options.viewers import require_writable
from .parallel import Comm, shared_text, together
from .petsc import MPI, option_was_used, options_in_force, require_one_job
from .problem import Problem, varied
from .schemes.types import heeded_only, petsc_names
from .stepping import checks, coupling
from .stepping.assembly import assemble, with_defaults
from .stepping.keeper import Keeper
from .stepping.plausible import warn_of_u_given_as_w
from .stepping.stop import StopRequest
from .stepping.timetable import SAME_TIME

if TYPE_CHECKING:
    from .io.result import Result

CHANGEABLE = ("boundary", "source", "source_derivative", "diffusion")


@contextmanager
def _first_rank_warns(comm: Comm) -> Iterator[None]:
    with ExitStack() as stack:
        if comm.rank:
            stack.enter_context(warnings.catch_warnings())
            warnings.simplefilter("ignore", UserWarning)
        yield


class Simulation:
    """A problem on its grid, at a time t. It takes the arguments of `solve`.

        with Simulation(problem, cells=200, dt=0.01, t_end=1) as run:
            run.advance(0.5)
            run["u"] = 0.5 * run["u"]
            run.change(source=1.0)
            run.advance(1)

    Arrays cover the rank's own cells, shaped ([z,] [y,] x). Reading is up to each rank; all else
    must be called on every rank. See docs/embedding.md.
    """

    def __init__(self, problem: Problem, *, comm: Any = None, **options: Any) -> None:
        stop = StopRequest(time.monotonic())
        if comm is None:
            require_one_job(strict=False)
            comm = MPI.COMM_WORLD
        comm = comm.tompi4py() if hasattr(comm, "tompi4py") else comm
        active = options.get("active")
        is_data = not isinstance(active, str | os.PathLike | None)  # which no option can hold
        with together(comm):
            words = gather(options | {"active": None} if is_data else options, comm)
            if not isinstance(problem, Problem):
                raise InputError(f"a run needs a Problem, not a {type(problem).__name__}.")
            problem = varied(problem, active=active) if is_data else problem
            with _first_rank_warns(comm):
                given = with_defaults(problem, resolve(words, comm.size))
            if stray := [name for name in given.unread() if name in words]:
                raise InputError(f"{stray[0]} states the problem, so it belongs in the Problem.")
        self._open(problem, given, comm, stop, in_memory=True)

    def _open(
        self, problem: Problem, options: Options, comm: Comm, stop: StopRequest, in_memory: bool
    ) -> None:
        """If `in_memory`, a run without a file keeps its result all the same."""
        self._options, self._stop = options, stop
        self._name = options.get("restart") or options.get("output")
        self._result: Result | None = None
        self._unused: list[str] = []  # PETSc may yet read these options
        self._is_open = True
        with ExitStack() as cleanup:
            self._comm = comm.Dup()
            cleanup.callback(self._comm.Free)
            with together(comm):
                require_writable(entries() | options.words if comm.rank == 0 else {})
                self._petsc_options = petsc_names(options.for_petsc())
            with self._in_charge(), heeded_only(comm, "", len(options.get("cells"))):
                model, self._load = lay_out(problem, options, self._comm)
                cleanup.callback(self._load.grid.destroy)
                records = in_memory or bool(self._name)
                self._stepper = assemble(model, self._load, options, cleanup, records)
                self._unused = warn_of_unread(self.snes, options.words)
                if "restart" not in options:
                    self._stepper.start(self._stepper.residual.medium.initial_state(self._load))
                    warn_of_u_given_as_w(self._stepper.residual, options.get("t_end", 0.0))
                    checks.require_room_in_parts(self._stepper.residual)
                self._keeper = Keeper(self._stepper, options, stop)
                self._keeper.open(cleanup, records)
            self._cleanup = cleanup.pop_all()

    @contextmanager
    def _in_charge(self) -> Iterator[None]:
        """Each run has its own PETSc options, and only its first rank gives warnings."""
        if not self._is_open:
            raise InputError("this simulation is closed.")
        with options_in_force(self._petsc_options), _first_rank_warns(self._comm):
            yield
            self._unused = [name for name in self._unused if not option_was_used(name)]

    @property
    def t(self) -> float:
        return self._stepper.clock.t

    @property
    def snes(self) -> Any:
        """The SNES that solves each step."""
        return self._stepper.solver.snes

    @property
    def dm(self) -> Any:
        """The DMDA, with one node for each cell."""
        return self._load.grid.dm

    @property
    def x(self) -> Array:
        """The centres of the rank's cells, as a problem's functions get them."""
        return self._load.grid.points()

    def __getitem__(self, name: str) -> Array:
        """A copy of one of the fields that a result would hold."""
        fields = self._stepper.residual.fields()
        return np.array(self._load.grid.inner(fields[choose("field", name, fields)]))

    def __setitem__(self, name: str, values: Any) -> None:
        """Set the state by u, w, s, or the head or temperature. The ledger books the mass that
        this adds as a source."""
        with self._in_charge():
            coupling.set_field(self._stepper, self._load, self._options, name, values)

    def change(self, **changes: Any) -> None:
        """From now on use another `source`, `source_derivative` or `diffusion`, or the sides that
        `boundary` names. They are given as in a Problem, or as arrays."""
        with self._in_charge():
            for name in changes:
                choose("part to change", name, CHANGEABLE)
            coupling.change(self._stepper, self._load, self._options, changes)

    def function_of(self, values: Array) -> Function:
        """An array as a function of x, for use in a source, which coarser grids call too."""
        return coupling.function_of(self._load.grid, values)

    def advance(self, t: float | None = None) -> None:
        """Step up to t, by default the end, and land on it."""
        stepper, keeper, clock = self._stepper, self._keeper, self._stepper.clock
        with self._in_charge(), self._stop.listening():
            clock.pause = self._target(t)
            stepper.solver.attend()
            try:
                while clock.t < clock.pause:
                    keeper.note(stepper.advance())
            except Exception as error:
                all_failed = isinstance(error, SolverError) or shared_text(error) is not None
                if all_failed and keeper.recorder is not None and keeper.recorder.archive.works:
                    keeper.commit("failed", last=True)
                raise
            finally:
                keeper.progress.close()
            stepper.diagnosis.tell_of_cut_outflow()
            if clock.t >= clock.t_end and keeper.status != "finished":
                keeper.commit("finished", store=True)
                checks.warn_of_u_out_of_range(stepper.residual)
                warn_of_never_read(self._unused)

    def _target(self, t: Any) -> float:
        """t, or the time that it differs from only by rounding."""
        clock = self._stepper.clock
        if t is None:
            return clock.t_end
        targets = self._comm.allgather(float(t) if isinstance(t, Real) else None)
        if None in targets or len(set(targets)) > 1:
            raise InputError("advance needs one number, and the same on every rank.")
        landings = np.asarray(clock.landings)
        for known in (clock.t, landings[np.abs(landings - t).argmin()]):
            if abs(t - known) <= 10 * SAME_TIME * known:
                return float(known)
        if not clock.t < t < clock.t_end:
            raise InputError(
                f"cannot advance to t = {t:g}: the run is at {clock.t:g}, and its t_end is "
                f"{clock.t_end:g}."
            )
        return float(t)

    def close(self) -> "Result | None":
        """End the run, and return its result. One that is short of t_end can be restarted."""
        if self._is_open:
            self._is_open, keeper = False, self._keeper
            with self._cleanup:
                if keeper.recorder is not None:
                    from .stepping.archive import shared_result

                    if keeper.is_unfinished:
                        keeper.commit("stopped", last=True)
                    image = keeper.recorder.archive.close()
                    self._result = shared_result(self._comm, self._name, image)
        return self._result

    def __enter__(self) -> "Simulation":
        self._cleanup.enter_context(self._stop.listening())
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: Any) -> None:
        if kind is None or self._is_open and self._comm.size == 1 and self._keeper.is_unfinished:
            self.close()
        self._is_open = False  # after an error, the other ranks may not be here to commit
        self._cleanup.close()
