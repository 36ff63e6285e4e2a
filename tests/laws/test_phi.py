import numpy as np
import pytest
from support import mass_error

import ddsnes
from ddsnes.laws.material import law_of
from ddsnes.laws.richards import ScaledRichards
from ddsnes.models import paper


def assert_split_at(law, phi, u_star, inverse, s):
    """The paper's Lemma: b = s up to u*, where Phi' = 1, and B has slope 1 beyond."""
    u, w = np.minimum(s, u_star), phi(np.minimum(s, u_star)) + np.maximum(s - u_star, 0)
    u[s > u_star] = inverse(w[s > u_star])
    b, big_b, _, _ = law.evaluate(s)
    np.testing.assert_allclose(b, u, rtol=0, atol=1e-8)
    np.testing.assert_allclose(big_b, w, rtol=1e-8, atol=1e-8)


@pytest.mark.parametrize("m", [1.5, 2, 6])
def test_split_of_pme_is_the_closed_form(m):
    s, u_star = np.linspace(0, 20, 5001), m ** (-1 / (m - 1))
    assert_split_at(paper.pme(m).phi, lambda u: u**m, u_star, lambda w: w ** (1 / m), s)


def test_split_of_toy_is_the_closed_form():
    assert_split_at(
        paper.toy().phi,
        lambda u: 1 - np.sqrt(1 - u**2),
        0.5**0.5,
        lambda w: np.sqrt(1 - (1 - np.minimum(w, 1)) ** 2),
        np.linspace(0, 3, 5001),
    )


def test_split_of_biofilm_is_the_closed_form():
    roots = np.roots(np.polysub([6, 0, 0, 0, 0, 0], np.poly1d([-1, 1]) ** 7))  # of Phi' = 1
    (u_star,) = [r.real for r in roots if abs(r.imag) < 1e-12 and 0 < r.real < 1]
    assert u_star == pytest.approx(0.36778, abs=5e-6)
    assert_split_at(
        paper.biofilm().phi,
        lambda u: (u / (1 - u)) ** 6,
        u_star,
        lambda w: 1 / (1 + w ** (-1 / 6)),
        np.r_[np.linspace(0, 2, 3001), np.geomspace(2, 1e6, 500)],
    )


def test_slope_that_crosses_1_many_times():
    def phi(u):
        return u + 0.09 * np.sin(10 * u)

    u = np.linspace(0, 3, 600_001)
    s = np.r_[0, np.cumsum(np.maximum(np.diff(u), np.diff(phi(u))))]
    b, big_b, _, _ = ddsnes.Phi(phi, bounds=(0, 3)).evaluate(s[::100])
    np.testing.assert_allclose([b, big_b], [u[::100], phi(u[::100])], rtol=0, atol=1e-8)


@pytest.mark.parametrize("slope", [0.25, 4])
def test_slope_that_never_crosses_1(slope):
    s = np.linspace(0, 5, 50)
    b, big_b, _, _ = ddsnes.Phi(lambda u: slope * u).evaluate(s)
    np.testing.assert_allclose([b, big_b], [s * min(1, 1 / slope), s * min(1, slope)], atol=1e-12)


def test_jump_becomes_a_vertical_part():
    law = ddsnes.Phi(lambda u: 0.5 * u + (u > 1))
    b, big_b, _, _ = law.evaluate(np.array([0.5, 1.25, 1.75, 2.5]))
    np.testing.assert_allclose([b, big_b], [[0.5, 1, 1, 1.5], [0.25, 0.75, 1.25, 1.75]], atol=1e-9)


@pytest.mark.parametrize("m", [0.5, 3])
def test_diffusivity_gives_its_integral(m):
    b, big_b, _, _ = ddsnes.Phi.from_diffusivity(lambda u: m * u ** (m - 1)).evaluate(
        np.linspace(0, 9, 1000)
    )
    np.testing.assert_allclose(big_b, b**m, rtol=1e-8, atol=1e-8)


def random_phi(seed):
    """A table with flat and vertical parts, or a sum of powers and a ramp."""
    random = np.random.default_rng(seed)
    if seed % 2:
        steps = random.exponential(0.3, (2, 8))
        steps[random.integers(2, size=4), random.choice(np.arange(7), 4, replace=False)] = 0
        return ddsnes.Phi.from_table(*np.c_[[0, 0], steps.cumsum(axis=1)])
    (a, b, c), (p, q) = random.uniform(0.05, 2, 3), random.uniform([0.4, 1], [3, 7])
    return ddsnes.Phi(lambda u: a * u**p + b * np.maximum(u - c / 2, 0) ** q)


@pytest.mark.parametrize(
    "make",
    [
        *(lambda m=m: m().phi for m in (paper.pme, paper.toy, paper.biofilm)),
        *(lambda lam=lam: ScaledRichards(lam) for lam in (0.3, 0.8)),
        *(lambda seed=seed: random_phi(seed) for seed in range(10)),
    ],
)
def test_slopes_are_bounded_as_the_theory_needs(make):
    law = make()
    s = np.sort(np.random.default_rng(1).uniform(-0.5, 6, 20_000))
    b, big_b, db, big_db = law.evaluate(s)
    slopes = np.array([db / law_of(law).u_scale, big_db / law_of(law).w_scale])
    assert slopes.min() >= 0
    assert slopes.max() <= 1 + 1e-7
    assert slopes.sum(axis=0).min() >= 1 - 1e-7
    assert min(np.diff(b).min(), np.diff(big_b).min()) >= 0


@pytest.mark.parametrize("seed", range(24))
def test_random_laws_converge_and_keep_mass_and_bounds(seed):
    law, random = random_phi(seed), np.random.default_rng(100 + seed)
    cells = random.integers(20, 40, 2) if seed % 3 == 0 else random.integers(50, 600, 1)
    top, dt = min(law_of(law).u_range[1], 1.5), 10 ** random.uniform(-3, 0)
    problem = ddsnes.Problem(
        phi=law, domain=(-2, 2), initial=lambda x: top * np.maximum(1 - (x**2).sum(axis=0), 0)
    )
    result = ddsnes.solve(problem, cells=cells, dt=dt, t_end=4 * dt)
    first, last = result["u"]
    assert last.sum() == pytest.approx(first.sum(), rel=1e-8)
    assert mass_error(result) < 1e-8
    assert last.min() >= -1e-10
    assert last.max() <= first.max() + 1e-8


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ddsnes.Phi(lambda u: u * (2 - u)), r"decreases from u = 1\b"),
        (lambda: ddsnes.Phi(lambda u: 1 - np.sqrt(1 - u**2)), r"not finite at u = 1\.0"),
        (lambda: ddsnes.Phi.from_diffusivity(lambda u: 3 - u), r"negative at u = 3"),
        (lambda: ddsnes.Phi.from_diffusivity(lambda u: u - 1e-4, (0, 1)), r"negative at u = 0"),
        (lambda: ddsnes.Phi.from_table([0, 1, 2], [0, 2, 1]), r"decreases from u = 1 "),
        (lambda: ddsnes.Phi.from_table([0, 1], [0, np.nan]), r"not finite at u = 1"),
        (lambda: ddsnes.Phi.from_diffusivity(lambda x, u: u), r"as in `lambda u: "),
        (lambda: ddsnes.Phi(lambda u: None), r"must give a real number"),
        (lambda: ddsnes.Phi(lambda u: u, bounds=(1, 0)), r"bounds of u must increase"),
    ],
)
def test_bad_phi_is_refused_with_its_place(make, message):
    with pytest.raises(ddsnes.InputError, match=message):
        make()


@pytest.mark.parametrize("n", [1.09, 2.35])
def test_diffusivity_that_is_round_off_at_its_dry_end(n):
    m = 1 - 1 / n

    def as_printed(se):
        y = 1 - se ** (1 / m)
        return se ** (0.5 - 1 / m) * (y**-m + y**m - 2)

    def exact(se):
        return se ** (0.5 - 1 / m) * 4 * np.sinh(m / 2 * np.log1p(-(se ** (1 / m)))) ** 2

    u = np.linspace(0, 0.999, 200)
    laws = [ddsnes.Phi.from_diffusivity(d, bounds=(0, 1)) for d in (as_printed, exact)]
    noisy, right = (law.evaluate(law.invert(u))[1] for law in laws)
    np.testing.assert_allclose(noisy, right, atol=1e-7 * right.max())


@pytest.mark.parametrize("size", [1e-20, 1e20])
@pytest.mark.parametrize("shape", [lambda u: u**7, np.expm1, np.sqrt])
def test_split_at_other_scales_is_the_same_split(size, shape):
    s = np.linspace(0, 30, 500)
    law = law_of(ddsnes.Phi(lambda u: 1e-7 * shape(u / size)), (size, 1e-7))
    b, big_b, _, _ = ddsnes.Phi(shape).evaluate(s)
    np.testing.assert_allclose(law.state(s)[[0, 2]], [size * b, 1e-7 * big_b], rtol=2e-6)
