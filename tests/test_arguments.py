"""Numbers of any kind are taken, and a function in the wrong form is told the right one."""

import functools
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import ddsnes
from ddsnes import InputError
from ddsnes.arguments import as_float, reads, require_form


@pytest.mark.parametrize(
    "two", [2, np.int8(2), np.float32(2), np.array(2), Fraction(4, 2), Decimal(2), np.uint64(2)]
)
def test_any_real_number_becomes_a_float(two):
    assert type(as_float(two, "it")) is float
    assert as_float(two, "it") == 2


@pytest.mark.parametrize(
    ("value", "named"),
    [(np.ones(3), r"shape \(3,\)"), ([1, [2]], r"shape \(2,\)"), ("2", "str"), (2j, "complex")],
)
def test_anything_else_is_named(value, named):
    with pytest.raises(InputError, match=f"the rate must be a number, not .*{named}"):
        as_float(value, "the rate")


class Pump:
    def __call__(self, x, t):
        return t

    def steady(self, x, t):
        return x


@pytest.mark.parametrize(
    "function",
    [
        lambda x, t: 0,
        lambda place, time, gain=2: 0,
        lambda *arguments: 0,
        functools.partial(lambda gain, x, t: 0, 2),
        np.vectorize(lambda x, t: 0),
        np.hypot,
        Pump(),
        Pump().steady,
    ],
)
def test_functions_that_fit_are_taken(function):
    assert require_form(function, "the rain", "x, t") == "x, t"


@pytest.mark.parametrize(
    "function", [lambda t: 0, lambda t, x: 0, lambda x, y, t: 0, np.sin, np.vectorize(lambda t: 0)]
)
def test_others_are_shown_the_form(function):
    with pytest.raises(
        InputError, match=r"the rain must be .* `lambda x, t: \.\.\.`, but it takes"
    ):
        require_form(function, "the rain", "x, t")


def test_the_first_form_that_fits_is_chosen():
    forms = "x, u", "x, t, u"
    assert require_form(lambda x, u, speed=2: 0, "F", *forms) == "x, u"
    assert require_form(lambda x, t, u: 0, "F", *forms) == "x, t, u"
    with pytest.raises(InputError, match=r"\(x, u\) or \(x, t, u\)"):
        require_form(lambda x, u, t: 0, "F", *forms)


def test_an_argument_counts_as_read_unless_it_cannot_be():
    for function in (lambda x, t: x[0], lambda x, t: np.sqrt(x), Pump().steady):
        assert not reads(function, 1)
    for function in (
        lambda x, t: x * t,
        lambda x, t: (lambda: t)(),
        lambda x, t: sum(t for _ in x),
        lambda x, t: locals(),
        lambda x, *rest: rest,
        functools.partial(lambda x, t: 0),
        Pump(),
    ):
        assert reads(function, 1)


def mass(options=(), **arguments):
    problem = ddsnes.Problem(**{"phi": lambda u: u * u, "domain": (0, 1), "initial": 1} | arguments)
    options = {"cells": 10, "dt": 1, "t_end": 2} | dict(options)
    return ddsnes.solve(problem, **options)["steps/mass", -1]


@pytest.mark.parametrize("kind", [int, np.int16, np.float32, np.array])
def test_any_kind_of_number_gives_what_a_float_gives(kind):
    def results(n):
        sides = {"left": ddsnes.Flux(n(1)), "right": ddsnes.Robin(n(3), u=n(2))}
        plain = mass({"dt": n(1)}, initial=n(1), source=n(1), diffusion=n(2), boundary=sides)
        top = ddsnes.Atmospheric(n(0), n(1), max_ponding=n(1), limiting_head=n(-15000))
        soil = ddsnes.SoilProblem(
            soil="loam",
            domain=(n(-100), n(0)),
            initial_water_table=n(-120),
            boundary={"top": top, "bottom": ddsnes.Hydrostatic(n(-110))},
            sink=ddsnes.Sink(1e-4, heads=(n(-9000), n(-300))),
        )
        return plain, ddsnes.solve(soil, cells=20, t_end=n(5))["steps/evaporation", -1]

    assert results(kind) == results(float)


@pytest.mark.parametrize(
    ("make", "shown"),
    [
        (lambda: mass(phi=lambda x, u: u), "lambda u:"),
        (lambda: mass(source=lambda x, y, t: t), "lambda x, t, u:"),
        (lambda: mass(source=np.ones(10)), r"a number or a function of \(x, t, u\)"),
        (lambda: mass(flux=lambda u: u), "lambda x, u:"),
        (lambda: mass(initial=lambda x, t: t), "lambda x:"),
        (lambda: mass(regions=[ddsnes.Region(lambda u: u, lambda x, y: y)]), "lambda x:"),
        (lambda: ddsnes.Flux(lambda t: t), "lambda x, t:"),
        (lambda: ddsnes.Flux(1, where=(0, 1)), "lambda x:"),
        (lambda: ddsnes.Exchange(lambda u: -u), "lambda x, t, u:"),
        (lambda: ddsnes.Atmospheric([1, 2]), "a number, a Series or a function"),
        (lambda: ddsnes.Atmospheric(max_ponding=lambda x, t: 1), "must be a number, not"),
        (lambda: ddsnes.Sink(lambda t: t), "lambda x, t:"),
        (lambda: ddsnes.Series(["May"], [1]), "two lists of numbers"),
        (lambda: ddsnes.Series([0], [1], end=[1, 2]), "must be a number"),
    ],
)
def test_a_problem_shows_the_right_form(make, shown):
    with pytest.raises(InputError, match=shown):
        make()
