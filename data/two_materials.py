"""A gas spreads from the left, around a lens with another law and a lower permeability.

ddsnes -model data/two_materials.py -output lens.h5
"""

import numpy as np

import ddsnes


def lens(x):
    return np.hypot(x[0] - 0.8, x[1] - 0.5) < 0.25


problem = ddsnes.Problem(
    phi=lambda u: u**2,
    regions=[ddsnes.Region(lambda u: 4 * u**3, where=lens)],
    diffusion=lambda x: np.where(lens(x), 0.05, 1.0),
    domain=[(0, 2), (0, 1)],
    initial=0.0,
    boundary={"left": ddsnes.Dirichlet(u=1.0)},
    cells=(160, 80),
    dt=0.02,
    t_end=0.5,
)
