"""A biofilm u grows on a nutrient c, which enters from above. Two simulations are stepped in turn:

    u_t = div(D(u) grad u) + YIELD r,    c_t = div(d(u) grad c) - r,    r = RATE u c / (HALF + c)

python data/biofilm_nutrient.py
"""

import numpy as np

import ddsnes

YIELD, RATE, HALF = 0.2, 5.0, 0.3


def colonies(x):
    distance = np.minimum(np.hypot(x[0] - 0.3, x[1]), np.hypot(x[0] - 0.65, x[1]))
    return np.where(distance < 0.12, 0.6, 0.0)


biofilm = ddsnes.Problem(
    phi=ddsnes.Phi.from_diffusivity(lambda u: 1e-4 * u**4 / (1 - u) ** 4, bounds=(0, 1)),
    domain=[(0, 1), (0, 0.5)],
    initial=colonies,
)
nutrient = ddsnes.Problem(
    phi=lambda c: c, domain=biofilm.domain, initial=1.0, boundary={"top": ddsnes.Dirichlet(1.0)}
)


def grow(cells=(80, 40), steps=60, t_end=3.0):
    """The results of the biofilm and of the nutrient."""
    options = {"cells": cells, "dt": t_end / steps, "t_end": t_end}
    with (
        ddsnes.Simulation(biofilm, **options) as film,
        ddsnes.Simulation(nutrient, **options) as food,
    ):
        for t in np.linspace(0, t_end, steps + 1)[1:]:
            # The uptake is taken at the new c, which so stays positive however long the step.
            demand = RATE * film["u"] / (HALF + food["u"])
            at = food.function_of(demand)
            food.change(source=lambda x, t, c, at=at: -at(x) * c, diffusion=0.05 - 0.02 * film["u"])
            food.advance(t)
            film.change(source=YIELD * demand * food["u"])
            film.advance(t)
    return film.close(), food.close()


if __name__ == "__main__":
    from petsc4py import PETSc

    film, food = grow()
    grown, used = film["steps/source"][-1], -food["steps/source"][-1]
    PETSc.Sys.Print(f"{used:.6f} of nutrient made {grown:.6f} of biomass: {grown / used:.6f} each")
