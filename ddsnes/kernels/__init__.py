"""The loops over cells, compiled with Cython.

NumPy needs a pass through memory for each operation, cannot skip dry cells, and cannot write a
Gauss-Seidel sweep. Each kernel here makes one pass over the cells that are in play.
"""

from typing import Any

# The compiled modules, for the type checker.
balance: Any
darcy: Any
iterate: Any
update: Any
