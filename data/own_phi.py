"""A law with a threshold: nothing moves where u < 0.2, and u cannot exceed 1.

ddsnes -model data/own_phi.py -output own_phi.h5
"""

import numpy as np

import ddsnes

problem = ddsnes.Problem(
    phi=ddsnes.Phi(lambda u: np.maximum(u - 0.2, 0) ** 2, bounds=(0, 1)),
    domain=(0, 4),
    initial=0.05,
    boundary={"left": ddsnes.Dirichlet(2.0)},
    cells=400,
    dt=0.01,
    t_end=1,
)
