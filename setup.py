"""Compiles the kernels. Everything else is in setup.cfg."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

extensions = cythonize(
    [
        Extension(f"ddsnes.kernels.{path.stem}", [str(path)], extra_compile_args=["-O3", "-g0"])
        for path in sorted(Path("ddsnes/kernels").glob("*.pyx"))
    ],
    build_dir="build",
    compiler_directives={
        "language_level": 3,
        "boundscheck": False,
        "wraparound": False,
        "cdivision": True,
        "initializedcheck": False,
    },
)
for extension in extensions:
    extension.optional = True  # reading and plotting results needs no compiler

setup(ext_modules=extensions, options={"build_ext": {"parallel": os.cpu_count()}})
