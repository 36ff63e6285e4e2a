"""The four problems of Javed, Mitra and Pop, and the same setting for a tabulated Phi."""

from typing import Any

import numpy as np

from ..arrays import Array, Function
from ..boundary.dirichlet import Dirichlet
from ..geometry.symmetric import Symmetric
from ..laws.law import W
from ..laws.material import Material, law_of
from ..laws.phi import Phi
from ..laws.richards import ScaledRichards
from ..physics.plain import Physics
from ..problem import Problem, understood
from .barenblatt import barenblatt


def profile(law: Material, m: float = 6, gamma: float = 1) -> Function:
    """Barenblatt's profile, capped at the law's largest u."""
    return Symmetric(lambda x: np.minimum(barenblatt(x, 0, m, gamma), law_of(law).u_range[1]))


def setting(law: Material, initial: Function, **terms: Any) -> Problem:
    """(-10, 10) on each axis up to t = 1, with w = 0 on the sides if the law reaches it."""
    reaches_zero = law_of(law).state(law_of(law).invert(W, np.zeros(1)))[W, 0] == 0
    problem = Problem(
        phi=law,
        domain=(-10, 10),
        initial=initial,
        boundary={"all": Dirichlet(0)} if reaches_zero else {},
        cells=400,
        dt=0.1,
        t_end=1,
        **terms,
    )
    understood(problem).is_centred = True
    return problem


def _growth(rate: float) -> dict[str, Function]:
    if not rate:
        return {}
    return {"source": lambda x, t, u: rate * u, "source_derivative": lambda x, t, u: rate}


def pme(m: float = 6, profile_m: float | None = None, gamma: float = 1, rate: float = 0) -> Problem:
    """The porous medium equation, Phi = u^m."""
    law = Phi(lambda u: u**m)
    problem = setting(
        law, profile(law, m if profile_m is None else profile_m, gamma), **_growth(rate)
    )
    if profile_m in (None, m) and not rate:
        problem.exact = Symmetric(lambda x, t: barenblatt(x, t, m, gamma))
    return problem


def toy(profile_m: float = 6, gamma: float = 1.5, rate: float = 0.5) -> Problem:
    """Phi = 1 - sqrt(1 - u^2), multivalued at u = 1, and f = rate u."""
    law = Phi(lambda u: u**2 / (1 + np.sqrt((1 - u) * (1 + u))), bounds=(0, 1))
    return setting(law, profile(law, profile_m, gamma), **_growth(rate))


def biofilm(
    m: float = 6,
    integral: tuple[float, float] | None = None,
    profile_m: float = 6,
    gamma: float = 0.5,
    rate: float = 0.5,
) -> Problem:
    """Phi = (u / (1 - u))^m, or the integral of u^a / (1 - u)^c; and f = rate u (1 - u)."""
    if integral is None:
        law = Phi(lambda u: (u / (1 - u)) ** m, bounds=(0, 1))
    else:
        a, c = integral
        law = Phi.from_diffusivity(lambda u: u**a / (1 - u) ** c, bounds=(0, 1))

    def logistic(x: Array, t: float, u: Array) -> Array:
        return rate * u * (1 - u)

    return setting(
        law,
        profile(law, profile_m, gamma),
        source=logistic,
        source_derivative=lambda x, t, u: rate - 2 * rate * u,
    )


def richards(
    lam: float = 0.8,
    gravity: bool = True,
    profile_m: float = 6,
    gamma: float = 1,
    rate: float = 0.1,
) -> Problem:
    """The scaled Richards equation, with F = k(u) along the last axis, and f = rate u."""
    law = ScaledRichards(lam)
    problem = setting(law, profile(law, profile_m, gamma), **_growth(rate))
    understood(problem).physics = Physics(speed=float(gravity))
    return problem
