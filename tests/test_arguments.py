"""Numbers of any kind are taken, and a function in the wrong form is told the right one."""

import functools
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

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
