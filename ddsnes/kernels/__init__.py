"""The loops over cells, compiled with Cython.

NumPy needs a pass through memory for each operation, cannot skip dry cells, and cannot write a
Gauss-Seidel sweep. Each kernel here makes one pass over the cells that are in play.
"""

from importlib.machinery import PathFinder
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError

if TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """A compiled module."""


# An install without a compiler succeeds, since reading results needs none of these.
_sources = sorted(Path(__file__).parent.glob("*.pyx"))
if _missing := [path.stem for path in _sources if not PathFinder.find_spec(path.stem, __path__)]:
    raise InputError(
        f"solving needs the compiled kernels, and this install lacks {', '.join(_missing)}. "
        "Install a C compiler and Python's headers (on Debian, gcc and python3-dev), and then "
        "ddsnes again, with pip's --no-cache-dir. Reading and plotting results works as it is."
    )
