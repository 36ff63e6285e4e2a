"""The equation with no units, and what any other physics may change of it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ..arrays import Array
from ..boundary.condition import Condition, Patch
from ..boundary.dirichlet import Dirichlet, Held
from ..boundary.drainage import Drained, FreeDrainage
from ..boundary.exchange import Calling, Exchange, Transfer, Transferring
from ..boundary.flux import Flux, Given
from ..boundary.robin import Exchanging, Robin
from ..errors import InputError
from ..kernels import flux
from ..laws.law import Law, U, W
from ..series import Value

if TYPE_CHECKING:
    from ..fv.cell_data import Loader
    from ..fv.medium import Medium
    from ..fv.terms import Term


class Physics:
    """Diffusion of w. With a `speed`, the laws' mobility k is carried along the last axis."""

    name = "plain"  # in the command's tables
    title = "problems that are neither soils nor ground"
    coefficient = "the diffusion coefficient"
    patches: ClassVar[Mapping[type[Condition], type[Patch]]] = {
        Dirichlet: Held,
        Flux: Given,
        FreeDrainage: Drained,
        Robin: Exchanging,
        Transfer: Transferring,
        Exchange: Calling,
    }
    flows: Mapping[str, int] = {}  # further columns of the ledger; see kernels/flows.pyx
    initial = (U, "u")  # the row of the state that a problem's `initial` gives, and its field
    units: Mapping[str, str] = {}  # of length, time and the fields

    def __init__(self, speed: float = 0.0) -> None:
        self._speed = speed

    def require_fitting(self, laws: Sequence[Law]) -> None:
        if any(law.by_potential is not None for law in laws):
            raise InputError("soils and ground cannot be mixed with other laws in one problem.")

    def axes(self, dim: int, radial: bool) -> str:
        return "xyz"[:dim]

    def sides(self, axes: str) -> list[str]:
        if axes == "x":
            return ["left", "right"]
        return [*["left", "right", "front", "back"][: 2 * len(axes) - 2], "bottom", "top"]

    def gravity(self, axes: str, tilt: float) -> list[float]:
        """The height that a unit of length along each axis gains."""
        if tilt:
            raise InputError(f"-tilt applies to soils, and not to {self.title}.")
        return [0.0] * len(axes)

    def amount_unit(self, dim: int) -> str:
        """Of the integral of u over `dim` dimensions."""
        return "1"

    def patch_for(self, condition: Condition) -> type[Patch] | None:
        return next((p for kind, p in self.patches.items() if isinstance(condition, kind)), None)

    def only_side(self, condition: Condition, axes: str) -> str | None:
        """If a condition makes sense only on faces that look one way."""
        return None

    def completed(self, condition: Condition) -> Condition:
        """With any defaults that depend on the units."""
        return condition

    def values(self) -> Iterator[Value]:
        """What drives the physics' own terms."""
        return iter(())

    def tables(self) -> dict[str, Array]:
        """What else those terms were given, by which a restart knows them again."""
        return {}

    def cell_data(self, load: "Loader") -> dict[str, Array]:
        """What those terms find in their medium's `data`. Collective."""
        return {}

    def terms(self, cells: Any, medium: "Medium", columns: Sequence[str]) -> list["Term"]:
        """Its own sources and sinks, which may report to the ledger's `columns`. Collective."""
        return []

    def face_flux(self, cells: Any, medium: "Medium") -> Any:
        """The kernel for the flux through faces; see kernels/flux.pyx."""
        last, speed = medium.grid.dim - 1, self._speed_in(medium)
        return flux.Diffusion(cells, speed * medium.open_area(last) if speed else None)

    def _speed_in(self, medium: "Medium") -> float:
        """A radius has no up and down."""
        return 0.0 if medium.model.radial and medium.model.dim == 1 else self._speed

    def climb(self, medium: "Medium", axis: int, offset: Array) -> Array:
        """What that kernel needs of boundary faces, at an offset from their cells' centres."""
        return -np.sign(offset) * self._speed_in(medium) * (axis == medium.grid.dim - 1)

    def smooth_field(
        self, laws: Sequence[Law], state: Array
    ) -> tuple[int, Array, Callable[[Array], Array]]:
        """For a start from a coarser grid: the row to start from, a field that is fit to be
        interpolated, and the way from that field to the row."""
        return W, state[W], np.asarray
