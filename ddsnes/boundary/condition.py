"""What a boundary condition is: as the user states it, and at work on some faces."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, ClassVar

from ..arguments import as_float, require_form
from ..arrays import Function
from ..series import Value
from ..signals import Signal, checked
from ..span import Span

if TYPE_CHECKING:
    from ..fv.sides import Place


@dataclass(frozen=True)
class Condition:
    """`where(x)` picks a part of the side. Later conditions on a side cover earlier ones."""

    where: Function | None = field(default=None, kw_only=True, metadata={"form": "x"})

    def __post_init__(self) -> None:
        """A field is a value that may change in time, unless its metadata gives it a `form`:
        that of a function, or "" for a number."""
        for item in fields(self):
            value, name = getattr(self, item.name), f"{type(self).__name__}'s {item.name}"
            if value is None and item.default is None:
                continue
            if form := item.metadata.get("form"):
                require_form(value, name, form)
            else:
                convert = checked if form is None else as_float
                object.__setattr__(self, item.name, convert(value, name))


class Patch:
    """A condition on faces of one rank that all look the same way.

    `faces` is its kernel, a subclass of kernels.sides.Faces, which gives their inflow.
    """

    kernel: ClassVar[Any]
    remembers: ClassVar[tuple[str, ...]] = ()  # the kernel's arrays that a checkpoint must hold
    averages: ClassVar[bool] = False  # whether a step takes its values' means, and not their ends
    yields: ClassVar[bool] = False  # whether an outflow stops when its cell has nothing left

    def __init__(self, condition: Any, place: "Place") -> None:
        self.condition, self.place = condition, place
        self.faces = self.kernel(*place.for_kernel())
        self.varies = False  # whether `begin` is needed for every step, and not only once
        self.prepare()

    def prepare(self) -> None:
        """Make the signals that `begin` reads."""

    def signal(self, value: Value, what: str) -> Signal:
        signal = Signal(value, self.place.x, what)
        self.varies |= signal.varies
        return signal

    def begin(self, span: Span) -> None:
        """Give the kernel its values for a step."""

    def draws(self, span: Span) -> bool:
        """Whether the user asks for an outflow during a step, of a condition that `yields`."""
        return True

    def complaint(self, span: Span) -> str | None:
        """After a failed step: why this condition cannot be met, if it seems so."""
        return None
