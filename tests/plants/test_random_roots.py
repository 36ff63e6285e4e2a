"""The random columns, with roots and every law. DDSNES_ROOTED=300 runs that many."""

import os

import numpy as np
import pytest
from models.test_random_columns import random_column, random_soil
from support import mass_error

import ddsnes
from ddsnes.boundary.aquifer import DeepDrainage
from ddsnes.plants.profiles import SHAPES, Growth

COLUMNS = int(os.environ.get("DDSNES_ROOTED", 8))
WAKING = 250  # compensation there upsets the balance of a cell that was at rest


def any_soil(random):
    water = {"theta_r": random.uniform(0, 0.1), "theta_s": random.uniform(0.3, 0.55)}
    water["ks"], length = 10 ** random.uniform(-1, 3), 10 ** random.uniform(0.7, 2.3)
    shape = {"alpha": 1 / length, "n": 1 + 10 ** random.uniform(-1, 0.5)}
    kind = random.integers(7)
    if kind == 0:
        return ddsnes.Kosugi(**water, median_head=-3 * length, sigma=random.uniform(0.4, 3))
    if kind == 1:
        second = {"alpha2": 10 ** random.uniform(-3, -0.5), "n2": random.uniform(1.2, 3)}
        return ddsnes.Durner(**water, **shape, **second, w2=random.uniform(0.05, 0.6))
    if kind == 2:
        knee = {"theta_k": water["theta_s"] - 0.01, "k_k": water["ks"] * random.uniform(0.2, 0.9)}
        return ddsnes.VogelCislerova(**water, **shape, **knee, theta_m=water["theta_s"] + 0.002)
    if kind == 3:
        head = -np.r_[0, np.logspace(0.5, 4.2, 9)]
        saturation = (1 + (-head / length) ** shape["n"]) ** (1 / shape["n"] - 1)
        theta = water["theta_r"] + (water["theta_s"] - water["theta_r"]) * saturation
        return ddsnes.MeasuredSoil(head=head, theta=theta, ks=water["ks"])
    return random_soil(random)


def rooted_column(seed):
    column, random = random_column(seed, any_soil), np.random.default_rng([seed, 1])
    depth, t_end = random.uniform(0.1, 1) * column["domain"][1], column["t_end"]
    demands = [{"leaf_area": random.uniform(0.5, 5)}, {"transpiration": random.uniform(0.1, 1)}]
    stresses = [
        {},
        {"heads": (0, 0, -300, -1000, -16000)},
        {"heads": (-1, -2, -500, -900, -16000)},
        {"stress": "s_shaped", "h50": -(10 ** random.uniform(2, 3.5))},
    ]
    growth = Growth(depth, 0.1 * t_end, 0.9 * t_end, depth / 20, 10 / t_end)
    column["roots"] = ddsnes.Roots(
        **demands[random.integers(2)],
        **stresses[random.integers(4)],
        depth=growth.depth if random.random() < 0.25 else depth,
        density=str(random.choice([*SHAPES])),
        compensation=random.choice([1, 1, 0.5, 0.1, 0]),
    )
    bottoms = [DeepDrainage(10 ** random.uniform(-1, 1), -0.02, column["domain"][1])]
    bottoms += [ddsnes.Seepage(-30), *[column["boundary"]["bottom"]] * 3]
    column["boundary"]["bottom"] = bottoms[random.integers(5)]
    return column


@pytest.mark.parametrize("seed", sorted({*range(COLUMNS), WAKING}))
def test_column_finishes_and_takes_no_more_than_its_demand(seed):
    result = ddsnes.solve(ddsnes.SoilProblem(**rooted_column(seed)))
    assert result.status == "finished"
    assert mass_error(result) < 1e-8
    taken, wanted = (result[f"steps/{kind}transpiration"] for kind in ("", "potential_"))
    assert (np.diff(taken) >= 0).all()
    assert (np.diff(taken) <= np.diff(wanted) + 1e-14 * wanted[-1]).all()
    np.testing.assert_allclose(-result["steps/source"], taken, atol=1e-10 * wanted[-1])
