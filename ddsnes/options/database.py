"""PETSc's database, which holds its options wherever they came from."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ..petsc import PETSc


def entries(prefix: str | None = None) -> dict[str, str]:
    """The options under a prefix, without it and in lower case. None counts as read by this."""
    prefix = (prefix or "").lower()
    found = {name.lower(): word or "" for name, word in PETSc.Options().getAll().items()}
    return {name.removeprefix(prefix): w for name, w in found.items() if name.startswith(prefix)}


@contextmanager
def withheld(names: Iterable[str]) -> Iterator[None]:
    """Hide options from PETSc for a while. Afterwards they count as read."""
    database = PETSc.Options()
    hidden = {name: database.getString(name, "") for name in names}
    for name in hidden:
        database.delValue(name)
    try:
        yield
    finally:
        for name, word in hidden.items():
            database.setValue(name, word or None)
            database.hasName(name)
