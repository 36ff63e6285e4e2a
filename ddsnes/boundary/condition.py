"""What a boundary condition is: as the user states it, and at work on some faces."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, ClassVar

from ..arrays import Function
from ..errors import InputError, require
from ..series import Series, Value
from ..signals import Signal
from ..span import Span

if TYPE_CHECKING:
    from ..fv.sides import Place


@dataclass(frozen=True)
class Condition:
    """`where(x)` picks a part of the side. Later conditions on a side cover earlier ones."""

    where: Function | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        for item in fields(self):
            value, name = getattr(self, item.name), f"{type(self).__name__}'s {item.name}"
            if not (value is None or callable(value) or isinstance(value, Series)):
                try:
                    require(name, value)
                except TypeError:
                    raise InputError(f"{name} must be a number, a Series or a function.") from None


class Patch:
    """A condition on faces of one rank that all look the same way.

    `faces` is its kernel, a subclass of kernels.sides.Faces, which gives their inflow.
    """

    kernel: ClassVar[Any]
    remembers: ClassVar[tuple[str, ...]] = ()  # the kernel's arrays that a checkpoint must hold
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

    def complaint(self, span: Span) -> str | None:
        """After a failed step: why this condition cannot be met, if it seems so."""
        return None
