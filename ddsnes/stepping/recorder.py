"""Decides what goes into the result file, and when."""

import platform
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timezone
from typing import Any

import h5py
import numpy as np

from .. import __version__
from ..arrays import Array
from ..errors import choose
from ..fv.residual import Residual
from ..io.layout import Layout
from ..io.store import Store
from ..laws.law import U, W
from ..options.given import Options
from ..options.topics.geometry import CURVATURES
from ..parallel import total
from ..petsc import MPI, PETSc
from ..schemes.request import Record
from ..series import start_date
from .archive import Archive
from .fluxes import evaluate_at, flux_fields, flux_groups
from .ledger import Ledger
from .probes import Probes

LAW_SAMPLES = 400


class Recorder:
    """Collects rows until the next commit. Without a file's name, the result lives in memory."""

    def __init__(self, residual: Residual, ledger: Ledger, options: Options, command: str) -> None:
        self._residual, self._ledger, self._command = residual, ledger, command
        self._options, self._groups = options, flux_groups(residual.medium.model.axes)
        self._known = list(residual.fields(np.zeros(0, np.intp)))
        self._chosen = self._fields_named(options.get("output_fields", ["all"]))
        self._probes = Probes(residual.medium, options.get("observe", []))
        self._rows: dict[str, list[Any]] = defaultdict(list)
        self._columns = ["t", "dt", "iterations", "linear_iterations", *ledger.columns]
        self._steps: list[list[float]] = []
        self._records: list[tuple[float, ...]] = []
        self.record_count = 0

    def _fields_named(self, words: Sequence[str]) -> list[str]:
        groups = {"all": self._known} | self._groups
        groups |= {name: [name] for names in groups.values() for name in names}
        names = (name for word in words for name in groups[choose("output field", word, groups)])
        return list(dict.fromkeys(names))

    def open(self) -> Archive:
        options, grid, layout = self._options, self._residual.grid, self._layout()
        if name := options.get("restart"):
            self.archive = Archive(grid, name, lambda: Store.resume(name, layout))
        elif name := options.get("output"):
            overwrite = options.get("overwrite", False)
            self.archive = Archive(grid, name, lambda: Store.new(name, overwrite, layout))
        else:
            self.archive = Archive(grid, "the result", lambda: Store.in_memory(layout))
        return self.archive

    def _layout(self) -> Layout:
        model, grid = self._residual.medium.model, self._residual.grid
        units = defaultdict(lambda: "1", model.physics.units)
        length, time = units["length"], units["time"]
        amount = model.physics.amount_unit(3 if grid.curvature > 1 else grid.dim + grid.curvature)
        rate = f"{amount} {time}-1" if model.physics.units else "1"
        steps = {name: rate if name.startswith("flux_") else amount for name in self._columns}
        steps.update(t=time, dt=time, iterations="1", linear_iterations="1")
        per_area = f"{model.physics.amount_unit(1)} {time}-1" if model.physics.units else "1"
        units |= {name: per_area for names in self._groups.values() for name in names}
        tables = {
            "steps": steps,
            "iterations": dict.fromkeys(("index", "step", *Record._fields), "1"),
        }
        if len(self._probes.points):
            observed = [*self._known, *self._groups["flux"]]
            tables["observations"] = {"t": time} | {name: units[name] for name in observed}
        versions = {
            "ddsnes": __version__,
            "python": platform.python_version(),
            "petsc": ".".join(map(str, PETSc.Sys.getVersion())),
            "mpi": "{} {}.{}.{}".format(MPI.get_vendor()[0], *MPI.get_vendor()[1]),
            "numpy": np.__version__,
            "h5py": h5py.__version__,
            "hdf5": h5py.version.hdf5_version,
        }
        return Layout(
            axes={name: grid.centres(a) for a, name in enumerate(model.axes)},
            edges={name: grid.edges(a) for a, name in enumerate(model.axes)},
            length_unit=length,
            time_unit=time,
            fields={name: units[name] for name in self._chosen},
            tables=tables,
            points=self._probes.points,
            law=self._law_samples(units["u"], units["w"]),
            compression=self._options.get("output_compression", 0),
            attributes={
                "options": self._command,
                "created": datetime.now(timezone.utc).isoformat(),
                "geometry": list(CURVATURES)[grid.curvature],
                "tilt": float(model.problem.tilt or 0),
                "versions": ", ".join(f"{name} {number}" for name, number in versions.items()),
                **({"start_date": date} if (date := start_date(model.series())) else {}),
            },
        )

    def _law_samples(self, u_units: str, w_units: str) -> dict[str, tuple[Array, str]]:
        """b and B of each material, over the initial range of s and somewhat beyond."""
        residual = self._residual
        own = residual.grid.inner(residual.cells.s)
        ranges = np.array(residual.grid.comm.allgather((own.min(), own.max())))
        laws = residual.medium.laws
        corners = [corner for law in laws for corner in law.s_corners]
        low = min([0, ranges.min(), *(corner - 0.5 for corner in corners if corner <= 0)])
        high = max([min(ranges.max(), 3), 1.5, *(corner + 0.5 for corner in corners)])
        s = np.linspace(low, high, LAW_SAMPLES)
        b, big_b = np.array([law.state(s)[[U, W]] for law in laws]).swapaxes(0, 1)
        return {
            "material": (np.arange(len(laws)), "1"),
            "s": (s, "1"),
            "u": (b, u_units),
            "w": (big_b, w_units),
        }

    def add_step(self, number: int, row: list[float], records: Sequence[Record]) -> None:
        self._steps.append(row)
        self._records += [(self.record_count + i, number, *r) for i, r in enumerate(records)]
        self.record_count += len(records)
        if len(self._probes.points):
            self._rows["observations/t"].append(row[0])
            fields = self._residual.fields(self._probes.cells)
            shares = [*map(self._probes.share, fields.values())]
            shares += self._probes.flux_shares(self._residual.cells.q)
            sums = total(self._residual.grid.comm, np.concatenate(shares))
            names = [*fields, *self._groups["flux"]]
            for name, values in zip(names, np.reshape(sums, (len(names), -1)), strict=True):
                self._rows[f"observations/{name}"].append(values)

    def _state(self, numbers: dict[str, float], step_ended: bool) -> dict[str, Array]:
        residual = self._residual
        fields = {name: residual.grid.inner(values) for name, values in residual.fields().items()}
        if any(name not in fields for name in self._chosen):
            if not step_ended:
                evaluate_at(residual, numbers["t"], numbers["dt"])
            fields |= flux_fields(residual)
        return {name: fields[name] for name in self._chosen}

    def commit(
        self,
        status: str,
        numbers: dict[str, float],
        arrays: dict[str, Array],
        with_state: bool,
        provisional: bool = False,
    ) -> None:
        rows: dict[str, Any] = dict(self._rows)
        for group, names, table in (
            ("steps", self._columns, self._steps),
            ("iterations", ("index", "step", *Record._fields), self._records),
        ):
            columns = np.reshape(table, (-1, len(names))).T
            rows |= {f"{group}/{name}": column for name, column in zip(names, columns, strict=True)}
        state = self._state(numbers, bool(self._steps) and not provisional) if with_state else None
        numbers = numbers | {"records": self.record_count}
        self.archive.commit(status, rows, numbers, arrays, state, provisional)
        self._rows.clear()
        self._steps, self._records = [], []
