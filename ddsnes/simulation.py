"""A run that a program steps itself."""

import os
import time
import warnings
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np

from .arrays import Array, Function
from .errors import InputError, Stopped, choose
from .geometry.body import lay_out
from .options.ambient import gather
from .options.database import entries
from .options.given import Options
from .options.restart import resolve
from .options.unread import warn_of_never_read, warn_of_unread
from .options.viewers import require_writable
from .parallel import Comm, together
from .petsc import MPI, option_was_used, options_in_force, require_one_job
from .problem import Problem, varied
from .schemes.types import heeded_only, petsc_names
from .stepping import changes, checks, coupling
from .stepping.assembly import assemble, with_defaults
from .stepping.ending import abandon, drop, is_on_all_ranks
from .stepping.inputs import defaults_of
from .stepping.keeper import Keeper
from .stepping.plausible import warn_of_u_given_as_w
from .stepping.stop import StopRequest

if TYPE_CHECKING:
    from .io.result import Result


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

    _statement: coupling.Statement | None = None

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
            statement = coupling.Statement(problem)
            problem = varied(statement.copy, active=active) if is_data else statement.copy
            with _first_rank_warns(comm):
                given = with_defaults(problem, resolve(words, comm.size))
            if stray := [name for name in given.unread() if name in words]:
                raise InputError(f"{stray[0]} states the problem, so it belongs in the Problem.")
        self._open(problem, given, comm, stop, in_memory=True)
        self._statement = statement

    def _open(
        self, problem: Problem, options: Options, comm: Comm, stop: StopRequest, in_memory: bool
    ) -> None:
        """If `in_memory`, a run without a file keeps its result all the same."""
        self._options, self._stop = options, stop
        self._result: Result | None = None
        self._unused: list[str] = []  # PETSc may yet read these options
        self._is_open, self._signals = True, ExitStack()
        with ExitStack() as cleanup:
            self._comm = comm.Dup()
            cleanup.callback(self._comm.Free)
            with together(comm):
                require_writable(entries() | options.words if comm.rank == 0 else {})
                self._petsc_options = petsc_names(options.for_petsc())
            with self._in_charge(), heeded_only(comm, "", len(options.get("cells"))):
                model, self._load = lay_out(problem, options, self._comm)
                cleanup.callback(self._load.grid.destroy)
                records = in_memory or bool(options.get("restart") or options.get("output"))
                self._stepper = assemble(model, self._load, options, cleanup, records)
                self._unused = warn_of_unread(self.snes, options.words)
                if "restart" not in options:
                    self._stepper.start(self._stepper.residual.medium.initial_state(self._load))
                    warn_of_u_given_as_w(self._stepper.residual, options.get("t_end", 0.0))
                    checks.require_room_in_parts(self._stepper.residual)
                self._keeper = Keeper(self._stepper, options, stop)
                self._keeper.open(
                    cleanup, records, defaults_of(problem, options) if in_memory else {}
                )
            self._cleanup = cleanup.pop_all()
        self._if_dropped = weakref.finalize(self, drop, self._comm, self._keeper, self._cleanup)

    def _require_open(self) -> None:
        if not self._is_open:
            raise InputError("this simulation is closed.")

    @contextmanager
    def _in_charge(self) -> Iterator[None]:
        """Each run has its own PETSc options, and only its first rank gives warnings."""
        self._require_open()
        with options_in_force(self._petsc_options), _first_rank_warns(self._comm):
            yield
            self._unused = [name for name in self._unused if not option_was_used(name)]

    @property
    def t(self) -> float:
        return self._stepper.clock.t

    @property
    def snes(self) -> Any:
        """The SNES that solves each step."""
        self._require_open()
        return self._stepper.solver.snes

    @property
    def dm(self) -> Any:
        """The DMDA, with one node for each cell."""
        self._require_open()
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
        """Set the state by u, w, s, or the head or temperature. Before the first step it is the
        initial state. Later, the ledger books the mass that this adds as a source."""
        stepper, keeper = self._stepper, self._keeper
        with self._in_charge():
            if (
                s := coupling.state_of(stepper, self._load, self._options, name, values)
            ) is not None:
                (stepper.replace_state if keeper.has_begun else stepper.start)(s)
                keeper.is_behind = True

    def __setattr__(self, name: str, value: Any) -> None:
        if name in (*coupling.CHANGEABLE, "u"):
            raise AttributeError('set a field by run["u"] = ..., and the problem by run.change().')
        super().__setattr__(name, value)

    def change(self, **parts: Any) -> None:
        """From now on use another `source`, `source_derivative` or `diffusion`, or the sides that
        `boundary` names. They are given as in a Problem, or as arrays."""
        with self._in_charge():
            changes.change(self._stepper, self._load, self._options, parts)

    def function_of(self, values: Array) -> Function:
        """An array as a function of x, for a source or a side, which coarser grids call too."""
        return coupling.function_of(self._load.grid, values)

    def advance(self, t: float | None = None) -> None:
        """Step up to t, by default the end, and land on it."""
        stepper, keeper, clock = self._stepper, self._keeper, self._stepper.clock
        with self._in_charge(), self._stop.listening():
            clock.pause = coupling.target(clock, self._comm, t)
            if self._statement is not None:
                self._statement.warn_of_assignments()
            keeper.begin()
            stepper.solver.attend()
            try:
                while clock.t < clock.pause:
                    keeper.note(stepper.advance())
            except Exception as error:
                if is_on_all_ranks(error) and not isinstance(error, Stopped) and keeper.can_write:
                    keeper.commit("failed")
                raise
            finally:
                keeper.progress.close()
            stepper.diagnosis.tell_of_cut_outflow()
            stepper.diagnosis.check_mass(stepper.ledger.relative_error)
            if clock.t >= clock.t_end and keeper.status != "finished":
                keeper.commit("finished", store=True)
                checks.warn_of_u_out_of_range(stepper.residual)
                warn_of_never_read(self._unused)

    def close(self) -> "Result":
        """End the run, and return its result. One that is short of t_end can be restarted."""
        if (result := self._close()) is None:
            raise InputError("an error has ended this simulation without a result.")
        return result

    def _close(self, is_collective: bool = True) -> "Result | None":
        if self._is_open:
            self._is_open = False
            self._if_dropped.detach()
            if not is_collective:
                abandon(self._keeper, self._cleanup)
                return None
            with self._cleanup:
                self._result = self._keeper.close()
        return self._result

    def __enter__(self) -> "Simulation":
        self._require_open()
        self._signals.enter_context(self._stop.listening())
        return self

    def __exit__(self, kind: Any, error: BaseException | None, traceback: Any) -> None:
        with self._signals:
            if self._is_open:
                self._close(error is None or self._comm.size == 1 or is_on_all_ranks(error))
