import math

import numpy as np
import pytest

import ddsnes
from ddsnes import Durner, Kosugi, MeasuredSoil, VogelCislerova
from ddsnes.laws.law import H, K, U, W
from ddsnes.laws.material import law_of

HEADS = -np.geomspace(1e-2, 1e4, 300)
WATER = {"theta_r": 0.1, "theta_s": 0.4, "ks": 7.0}
KNEE = {"alpha": 0.03, "n": 1.4, "theta_m": 0.403, "theta_k": 0.37, "k_k": 2.0}
TABLE = {"head": [0, -10, -100, -1000, -15000], "theta": [0.43, 0.41, 0.24, 0.125, 0.088]}


def theta_and_k(soil, heads):
    law = law_of(soil)
    return law.state(law.invert(H, heads))[[U, K]]


def mode(h, alpha, n):
    m = 1 - 1 / n
    se = (1 + np.abs(alpha * h) ** n) ** -m
    return se, 1 - (1 - se ** (1 / m)) ** m


def kosugi(h):
    z, erfc = np.log(h / -80) / (1.7 * 2**0.5), np.vectorize(math.erfc)
    se = erfc(z) / 2
    return se, se**-1 * (erfc(z + 1.7 / 2**0.5) / 2) ** 2


def durner(h):
    (se1, f1), (se2, f2) = mode(h, 0.005, 1.4), mode(h, 0.2, 2.5)
    se = 0.8 * se1 + 0.2 * se2
    return se, se**0.5 * ((0.8 * 0.005 * f1 + 0.2 * 0.2 * f2) / (0.8 * 0.005 + 0.2 * 0.2)) ** 2


def vogel_cislerova(h):
    h_s, h_k = (-(((part / 0.303) ** -3.5 - 1) ** (1 / 1.4)) / 0.03 for part in (0.3, 0.27))
    (se, f), (se_k, f_k) = mode(h, 0.03, 1.4), mode(h_k, 0.03, 1.4)
    k = np.where(h < h_k, 2 * (se / se_k) ** 0.5 * (f / f_k) ** 2, np.interp(h, [h_k, h_s], [2, 7]))
    return np.minimum(se * 0.303 / 0.3, 1), k / 7


def negative_l(h):
    se, pores = mode(h, 0.03, 1.45)
    return se, se**-6 * pores**2


@pytest.mark.parametrize(
    ("kind", "parameters", "formulas"),
    [
        (Kosugi, {"median_head": -80, "sigma": 1.7, "l": -1}, kosugi),
        (Durner, {"alpha": 0.005, "n": 1.4, "w2": 0.2, "alpha2": 0.2, "n2": 2.5}, durner),
        (VogelCislerova, KNEE, vogel_cislerova),
        (ddsnes.VanGenuchten, {"alpha": 0.03, "n": 1.45, "l": -6}, negative_l),
    ],
)
def test_tables_follow_the_published_formulas(kind, parameters, formulas):
    (theta, k), (se, relative) = theta_and_k(kind(**WATER, **parameters), HEADS), formulas(HEADS)
    np.testing.assert_allclose(theta, 0.1 + 0.3 * se, rtol=1e-7)
    np.testing.assert_allclose(k, 7 * relative, rtol=1e-4)


@pytest.mark.parametrize(
    "make",
    [
        lambda: VogelCislerova(**WATER, alpha=0.03, n=1.4),
        lambda: Durner(**WATER, alpha=0.03, n=1.4, w2=0, alpha2=1, n2=3),
    ],
)
def test_van_genuchten_is_a_special_case(make):
    plain = theta_and_k(ddsnes.VanGenuchten(**WATER, alpha=0.03, n=1.4), HEADS)
    np.testing.assert_allclose(theta_and_k(make(), HEADS), plain, rtol=1e-5)


def test_table_of_a_power_law_is_brooks_and_coreys_soil():
    head = np.array([-1000, -15, -100, 0, -3])
    theta = 0.1 + 0.3 * np.maximum(head / -15, 1) ** -0.6
    soil = MeasuredSoil(head=head, theta=theta, theta_r=0.1, ks=7, l=1)
    exact = ddsnes.BrooksCorey(**WATER, air_entry=-15, pore_index=0.6)
    np.testing.assert_allclose(theta_and_k(soil, HEADS), theta_and_k(exact, HEADS), rtol=1e-5)


def test_fine_table_gives_mualems_conductivity():
    head = np.r_[0, -np.geomspace(1, 1e5, 400)]
    soil = MeasuredSoil(head=head, theta=0.1 + 0.3 * mode(head, 0.03, 2)[0], theta_r=0.1, ks=7)
    se, pores = mode(HEADS, 0.03, 2)
    exact = [0.1 + 0.3 * se, 7 * se**0.5 * pores**2]
    np.testing.assert_allclose(theta_and_k(soil, HEADS), exact, rtol=2e-3)


def test_measured_conductivity_is_met_at_each_row_and_integrated():
    k = [25, 5, 0.03, 2e-5, 2e-9]
    soil = MeasuredSoil(**TABLE, conductivity=k)
    np.testing.assert_allclose(theta_and_k(soil, TABLE["head"]), [TABLE["theta"], k], rtol=1e-6)
    assert theta_and_k(soil, [-(1000**0.5)])[1] == pytest.approx(0.15**0.5)
    w = law_of(soil).w_of_potential(np.array([-10.0, 0]))
    assert np.diff(w) == pytest.approx(10 * 20 / np.log(5))


@pytest.mark.parametrize(
    "make",
    [
        lambda: Kosugi(**WATER, median_head=-300, sigma=2.5),
        lambda: Durner(**WATER, alpha=0.005, n=1.2, w2=0.1, alpha2=0.5, n2=3),
        lambda: VogelCislerova(**WATER, **KNEE),
        lambda: MeasuredSoil(**TABLE, ks=7),
    ],
)
def test_steady_rain_sets_k_to_its_rate(make):
    soil = make()
    boundary = {"top": ddsnes.Atmospheric(3.0), "bottom": ddsnes.FreeDrainage()}
    problem = ddsnes.SoilProblem(soil=soil, domain=(0, 50), initial_head=-5e3, boundary=boundary)
    result = ddsnes.solve(problem, cells=25, t_end=100)
    np.testing.assert_allclose(theta_and_k(soil, result["head", -1])[1], 3, rtol=1e-4)
    assert abs(result["steps/mass_error"]).max() < 1e-6


@pytest.mark.parametrize(
    ("n", "s", "theta"),
    [
        (1.09, [0.3, 0.9, 1.2], [0.19, 0.37, 0.39999165193]),
        (2.68, [0.1, 0.7, 1.4], [0.13, 0.31, 0.39646669386]),
        (2, [15810.2, 15810.9, 15811.3], [0.15204076936, 0.29554002736, 0.38790853325]),
    ],
)
def test_s_means_what_it_did_in_the_first_release(n, s, theta):
    soil = ddsnes.VanGenuchten(**WATER, alpha=0.03, n=n, l=-3.5 if n == 2 else 0.5)
    state = law_of(soil).state(np.subtract(s, law_of(soil).s_shift))
    np.testing.assert_allclose(state[U], theta, rtol=0, atol=1e-9)


def test_w_keeps_its_digits_where_the_integral_of_k_has_no_limit():
    law = law_of(ddsnes.BrooksCorey(**WATER, air_entry=-10, pore_index=0.5, l=-5.5))
    w = law.state(law.invert(H, HEADS[HEADS < -10]))[W]  # K = Ks (h / air_entry)^-0.25
    exact = -70 / 0.75 * (HEADS[HEADS < -10] / -10) ** 0.75
    np.testing.assert_allclose(w - w[0], exact - exact[0], rtol=1e-8)


def test_equal_soils_share_a_law_whatever_kind_of_number_states_them():
    plain = ddsnes.VanGenuchten(theta_r=0.0, theta_s=0.5, alpha=0.25, n=2.0, ks=7.0, l=-1.0)
    mixed = ddsnes.VanGenuchten(
        theta_r=0, theta_s=np.array(0.5), alpha=np.float32(0.25), n=np.int8(2), ks=7, l=-1
    )
    assert law_of(mixed) is law_of(plain)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ddsnes.VanGenuchten(**WATER, alpha=np.ones(3), n=2), "alpha must be one number"),
        (lambda: ddsnes.Gardner(**WATER, alpha="0.1"), "alpha must be one number.*not a str"),
        (lambda: ddsnes.VanGenuchten(**WATER, alpha=1, n=2, l=-4), r"l must be above .* = -4"),
        (lambda: Durner(**WATER, alpha=1, n=3, w2=0.5, alpha2=0.1, n2=3, l=-4), "K grows"),
        (lambda: Kosugi(**WATER, median_head=80, sigma=1), "a head below 0"),
        (lambda: VogelCislerova(**WATER, alpha=1, n=2, k_k=3), "k_k must be ks"),
        (lambda: MeasuredSoil(**TABLE), "ks or the conductivity"),
        (lambda: MeasuredSoil(**TABLE, ks=1, theta_r=0.1), "below the driest theta"),
        (lambda: MeasuredSoil(head=[1, 10], theta=[0.4, 0.3], ks=1), "minus sign"),
        (lambda: MeasuredSoil(head=[-1, -10], theta=[40, 30], ks=1), "at most 1"),
        (lambda: MeasuredSoil(head=[-1, -5, -9], theta=[0.4, 0.2, 0.3], ks=1), "-5 and -9"),
        (lambda: MeasuredSoil(head=[-1, -5], theta=[0.4, np.nan], ks=1), "nan in row 2"),
    ],
)
def test_bad_parameters_are_refused_by_name(make, words):
    with pytest.raises(ddsnes.InputError, match=words):
        make()
