"""Three colonies grow on a wall, faster towards the nutrient above them, and merge.

ddsnes -model data/biofilm_colony.py -output_every 10 -output colony.h5
"""

import numpy as np

import ddsnes


def colonies(x):
    distance = np.min([np.hypot(x[0] - centre, x[1]) for centre in (0.5, 0.85, 1.5)], axis=0)
    return np.where(distance < 0.08, 0.8, 0.0)


problem = ddsnes.Problem(
    phi=ddsnes.Phi.from_diffusivity(lambda u: 1e-4 * u**4 / (1 - u) ** 4, bounds=(0, 1)),
    domain=[(0, 2), (0, 1)],
    initial=colonies,
    source=lambda x, t, u: (0.4 + x[1]) * u,
    boundary={"left": ddsnes.Periodic()},
    cells=(200, 100),
    dt=0.1,
    t_end=6,
)
