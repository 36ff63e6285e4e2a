"""Fits van Genuchten's alpha, n and Ks to water contents at five depths: python data/fit_soil.py

A column of 60 cm, at a head of -300 cm, gets 12 cm of water in a day and then drains for four.
"""

from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

import ddsnes

table = np.loadtxt(Path(__file__).with_name("observed_theta.csv"), delimiter=",")
days, observed = table[:, 0] / 24, table[:, 1:]


def parameters(logs):
    """Logarithms keep alpha and Ks above 0, and n above 1."""
    alpha, excess, ks = np.exp(logs)
    return {"alpha": alpha, "n": 1 + excess, "ks": ks}


def misfit(logs):
    problem = ddsnes.SoilProblem(
        soil=ddsnes.VanGenuchten(theta_r=0.065, theta_s=0.41, **parameters(logs)),
        domain=(-60, 0),
        initial_head=-300,
        boundary={
            "top": ddsnes.Atmospheric(ddsnes.Series([0, 1], [12, 0], end=5)),
            "bottom": ddsnes.FreeDrainage(),
        },
    )
    result = ddsnes.solve(problem, cells=240, t_end=5, observe=[-5, -15, -25, -35, -45])
    t, theta = result["observations/t"], result["observations/theta"]
    return (np.transpose([np.interp(days, t, column) for column in theta.T]) - observed).ravel()


def slopes(logs):
    """The steps adapt to the soil, so a difference must be wide enough to drown their error."""
    here = misfit(logs)
    return np.transpose([(misfit(logs + step) - here) / 0.02 for step in 0.02 * np.eye(3)])


fit = least_squares(misfit, np.log([0.02, 0.4, 100]), slopes, ftol=1e-2)
fitted = parameters(fit.x)
print(*(f"{name} = {value:.4g}" for name, value in fitted.items()), sep=", ")
print(f"root mean square misfit {np.sqrt(np.mean(fit.fun**2)):.4f}")
