import numpy as np
import pytest

from ddsnes import InputError
from ddsnes.laws.ground import Ground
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
        ({"melting_point": "0"}, "melting_point must be a number"),
    ],
)
def test_bad_ground_is_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        Ground(**arguments)
