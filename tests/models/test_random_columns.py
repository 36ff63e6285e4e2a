"""Seeded layered columns under storms and droughts. DDSNES_COLUMNS=1000 runs that many."""

import os

import numpy as np
import pytest
from support import DATA, mass_error

import ddsnes

COLUMNS = int(os.environ.get("DDSNES_COLUMNS", 20))
TABLE = (DATA / "carsel_parrish.csv").read_text().splitlines()
CLASSES = [line.split(",")[0] for line in TABLE[1:]]


def random_soil(random):
    if random.random() < 0.7:
        return str(random.choice(CLASSES))
    water = {"theta_r": random.uniform(0, 0.1), "theta_s": random.uniform(0.3, 0.55)}
    water["ks"], length = 10 ** random.uniform(-1, 3), 10 ** random.uniform(0.7, 2.3)
    if random.random() < 0.5:
        return ddsnes.VanGenuchten(**water, alpha=1 / length, n=1 + 10 ** random.uniform(-1, 0.6))
    return ddsnes.BrooksCorey(**water, air_entry=-length, pore_index=random.uniform(0.15, 2))


def random_weather(random):
    """Droughts of up to months, each followed by a storm of minutes to days; in cm and d."""
    lengths = 10 ** random.uniform([0, -2], [2, 0.5], (6, 2))
    times = np.r_[0, lengths.cumsum()]
    rain = np.c_[np.zeros(6), 10 ** random.uniform(-0.5, 1.3, 6) / lengths[:, 1]]
    demand = np.c_[random.uniform(0.1, 1, 6), np.zeros(6)]
    series = (ddsnes.Series(times[:-1], each.ravel(), end=times[-1]) for each in (rain, demand))
    return *series, times[-1]


def random_column(seed, soil=random_soil):
    """The arguments of a SoilProblem."""
    random = np.random.default_rng(seed)
    depth, cells = random.uniform(50, 300), int(random.integers(30, 200))
    tops = np.sort(random.choice(np.arange(1, cells), random.integers(1, 5), replace=False))
    rain, demand, t_end = random_weather(random)
    bottoms = [ddsnes.FreeDrainage(), ddsnes.Seepage(), ddsnes.Dirichlet(0), ddsnes.Flux(0)]
    starts = [
        {"initial_head": -(10 ** random.uniform(0, 4.5))},
        {"initial_water_table": random.uniform(-300, depth)},
    ]
    return starts[random.integers(2)] | {
        "soil": soil(random),
        "regions": [
            ddsnes.Region(soil(random), lambda x, low=top * depth / cells: x[0] > low)
            for top in tops
        ],
        "domain": (0, depth),
        "boundary": {
            "top": ddsnes.Atmospheric(rain, demand, max_ponding=random.choice([0, 0, 3])),
            "bottom": bottoms[random.integers(4)],
        },
        "cells": cells,
        "t_end": t_end,
    }


@pytest.mark.parametrize("seed", range(COLUMNS))
def test_column_finishes_and_keeps_its_water(seed):
    result = ddsnes.solve(ddsnes.SoilProblem(**random_column(seed)))
    assert result.status == "finished"
    assert mass_error(result) < 1e-8
