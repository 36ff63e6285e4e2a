import numpy as np
import pytest

import ddsnes
from ddsnes.laws.law import H, K, U, W
from ddsnes.laws.material import law_of
from ddsnes.laws.soil_classes import class_parameters

HEADS = -np.geomspace(1e-2, 1e4, 300)
WATER = {"theta_r": 0.1, "theta_s": 0.4, "ks": 7.0}


def mualem(h, alpha=0.03, n=1.4):
    m = 1 - 1 / n
    se = (1 + np.abs(alpha * h) ** n) ** -m
    return se, np.sqrt(se) * (1 - (1 - se ** (1 / m)) ** m) ** 2


def with_entry(h):
    return np.array(mualem(np.minimum(h, -2))) / np.array(mualem(-2))[:, None]


def brooks_corey(h):
    se = np.maximum(h / -15, 1) ** -0.6
    return se, se ** (3 + 2 / 0.6)


@pytest.mark.parametrize(
    ("kind", "parameters", "formulas"),
    [
        (ddsnes.VanGenuchten, {"alpha": 0.03, "n": 1.4}, mualem),
        (ddsnes.VanGenuchten, {"alpha": 0.03, "n": 1.4, "air_entry": -2}, with_entry),
        (ddsnes.BrooksCorey, {"air_entry": -15, "pore_index": 0.6}, brooks_corey),
        (ddsnes.Gardner, {"alpha": 0.001}, lambda h: (np.exp(h / 1000), np.exp(h / 1000))),
        (
            ddsnes.Haverkamp,
            {"a": 1.611e6, "beta": 3.96, "b": 1.175e6, "gamma": 4.74},
            lambda h: (1.611e6 / (1.611e6 + (-h) ** 3.96), 1.175e6 / (1.175e6 + (-h) ** 4.74)),
        ),
    ],
)
def test_tables_follow_the_published_formulas(kind, parameters, formulas):
    law = law_of(kind(**WATER, **parameters))
    state, (se, k) = law.state(law.invert(H, HEADS)), formulas(HEADS)
    np.testing.assert_allclose(state[U], 0.1 + 0.3 * se, rtol=1e-7)
    np.testing.assert_allclose(state[K], 7 * k, rtol=1e-4)


def test_w_is_the_integral_of_k():
    law = law_of(ddsnes.Gardner(alpha=0.001, **WATER))
    w = law.state(law.invert(H, HEADS))[W]
    np.testing.assert_allclose(w, 7000 * np.exp(HEADS / 1000), rtol=1e-5)


def test_classes_are_converted_to_the_units():
    assert class_parameters("Silt loam", "m", "s") == pytest.approx(
        {"theta_r": 0.067, "theta_s": 0.45, "alpha": 2.0, "n": 1.41, "ks": 0.108 / 86400}
    )
