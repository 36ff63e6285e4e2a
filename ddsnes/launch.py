"""What must be known before PETSc starts."""

import time

# PETSc reads some options, such as -log_view, only as it starts. The command line puts them here.
petsc_arguments: list[str] = []
is_command = False  # and not a Python program, which may have options of its own
started = time.monotonic()
