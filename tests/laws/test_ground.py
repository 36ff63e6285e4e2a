import numpy as np
import pytest

from ddsnes import Ground, InputError
from ddsnes.laws.law import DH, H, K, U, W
from ddsnes.laws.material import law_of

PEAT = {"conductivity": (1.2, 0.35), "capacity": (1.7e6, 3.5e6), "latent_heat": 2.5e8}


@pytest.mark.parametrize("melting_point", [0, 273.15])
def test_sharp_freezing_follows_its_formulas(melting_point):
    law = law_of(Ground(**PEAT, melting_point=melting_point))
    s = np.array([-0.3, -0.01, 0.4, 1.02, 2.0])
    state = law.state(s)
    warmth = 2.5e8 * (np.minimum(s, 0) / 1.7e6 + np.maximum(s - 1, 0) / 3.5e6)
    np.testing.assert_allclose(state[U], 2.5e8 * s)
    np.testing.assert_allclose(state[H], melting_point + warmth)
    np.testing.assert_allclose(state[W], np.where(s < 0, 1.2, 0.35) * warmth)
    np.testing.assert_allclose(state[K, [0, -1]], [1.2, 0.35])
    np.testing.assert_allclose(state[DH, [0, 2]], [2.5e8 / 1.7e6, 0])
    np.testing.assert_allclose(law.w_of_potential(state[H]), state[W], atol=1e-12)
    np.testing.assert_allclose(law.potential_of_u(state[U]), state[H])
    np.testing.assert_allclose(law.invert(H, state[H]), np.where(s == 0.4, 0, s))
    np.testing.assert_allclose(law.fields(state)["liquid_fraction"], [0, 0, 0.4, 1, 1])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"conductivity": 2.0}, "two values"),
        ({"capacity": (1e6, 0)}, "unfrozen_capacity must be positive"),
        ({"latent_heat": np.ones(3)}, "latent_heat must be one number"),
        ({"freezing_curve": lambda t: 0.35 * np.exp(t)}, "must be 1 at the melting point"),
        ({"freezing_curve": lambda t: 1 + t}, "from 0 to 1, but gives -"),
        ({"freezing_curve": ([-2, -1, 0], [0.5, 0.2, 1])}, "must not rise"),
        ({"freezing_curve": "power:0.1"}, "power:ONSET:EXPONENT"),
        ({"freezing_curve": "gaus:1"}, "Did you mean gauss"),
        ({"freezing_curve": 0.5}, "a function of the temperature"),
        ({"melting_point": "0"}, "melting_point must be one number"),
        ({"freezing_curve": lambda x, t: 1}, "lambda temperature:"),
    ],
)
def test_bad_ground_is_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        Ground(**arguments)


FROST = -np.geomspace(1e-3, 60, 200)
CURVES = [
    ("linear:2", lambda x: np.maximum(1 + x / 2, 0)),
    ("gauss:0.5", lambda x: np.exp(-4 * x**2)),
    ("power:0.05:0.6", lambda x: np.minimum((-x / 0.05) ** -0.6, 1)),
    (
        ([0, -1, -5, -1], [1, 0.7, 0.1, 0.4]),
        lambda x: np.where(x < -1, np.maximum(0.475 + 0.075 * x, 0.1), 1 + 0.3 * x),
    ),
    (lambda t: np.where(t < 0, 0.3 * np.exp(t), 1), lambda x: 0.3 * np.exp(x)),
]


@pytest.mark.parametrize(("curve", "share"), CURVES)
def test_freezing_curve_gives_enthalpy_and_w_as_integrals(curve, share):
    law = law_of(Ground(**PEAT, freezing_curve=curve))
    x = np.union1d(FROST, -np.geomspace(1e-9, 60, 400_001))
    area = np.cumsum(np.r_[np.diff(x) * share((x[1:] + x[:-1]) / 2), 0][::-1])[::-1]
    area = -area[np.searchsorted(x, FROST)]
    state = law.state(law.invert(H, FROST))
    np.testing.assert_allclose(law.fields(state)["liquid_fraction"], share(FROST), atol=1e-8)
    heat = 2.5e8 * share(FROST) + 1.7e6 * FROST + 1.8e6 * area
    np.testing.assert_allclose(state[U], heat, atol=2.5e8 * 1e-7)
    np.testing.assert_allclose(state[W], 1.2 * FROST - 0.85 * area, atol=1e-5)
    np.testing.assert_allclose(law.w_of_potential(FROST), state[W], rtol=1e-8, atol=1e-7)
    np.testing.assert_allclose(law.potential_of_u(np.array([2.5e8 + 7e6])), 2)


def test_curve_in_kelvin_that_ends_at_absolute_zero():
    def share(t):
        return (1 - 400 * np.log(t / 273.15)) ** -0.5

    law = law_of(Ground(melting_point=273.15, freezing_curve=share))
    fields = law.fields(law.state(law.invert(H, 273.15 + FROST)))
    np.testing.assert_allclose(fields["liquid_fraction"], share(273.15 + FROST), atol=1e-8)


def test_dry_ground_has_no_plateau():
    law = law_of(Ground(conductivity=(3, 3), capacity=(2e6, 2e6), latent_heat=0))
    np.testing.assert_allclose(law.potential_of_u(np.array([-4e6, 0, 6e6])), [-2, 0, 3])
