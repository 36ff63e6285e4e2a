"""Frozen ground thaws under a heated floor, while the air beside it follows the seasons.

ddsnes -model data/thawing_ground.py -output thaw.h5
"""

import numpy as np

import ddsnes

YEAR = 365 * 86400.0

air = ddsnes.Robin(10.0, lambda x, t: -5 + 12 * np.sin(2 * np.pi * t / YEAR))
floor = ddsnes.Dirichlet(12.0, where=lambda x: x[0] < 4)

problem = ddsnes.StefanProblem(
    domain=[(0, 12), (-8, 0)],
    initial_temperature=-4.0,
    boundary={"top": [air, floor], "bottom": ddsnes.Flux(0.05)},
    cells=(96, 64),
    t_end=0.5 * YEAR,
)
