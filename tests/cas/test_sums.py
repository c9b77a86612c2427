"""Sums in closed form, against partial sums in floats."""

import numpy as np
import pytest
import sympy as sp
from sympy import cos, oo, pi, sin

from foundsym import Derivation, DerivationError, Variable

j, last = Variable("j", 0, oo, integer=True), Variable("N", 0, oo, integer=True)
a, x, odd = Variable("a", 0, oo, ends="()"), Variable("x", 0, 1), 2 * j + 1
POINT = {a: sp.Rational(13, 10), x: sp.Rational(3, 10)}


@pytest.mark.parametrize(
    "term",
    [
        (a / (1 + a)) ** j,
        1 / odd**4,
        (-1) ** j / odd**5,
        sin(odd * pi * x) / odd**5,
        cos((j + 1) * pi * x) / ((j + 1) ** 2 + a**2) ** 2,
        sin(odd * pi * x) / (odd * (odd**4 + 4 * a**4)),
    ],
    ids=str,
)
def test_closed_forms(term):
    value = Derivation().sum(term, (j, 0, oo))
    expected = sp.lambdify(j, term.subs(POINT))(np.arange(20_000.0)).sum()
    assert not value.has(sp.Sum, sp.I) and float(value.subs(POINT)) == pytest.approx(expected, rel=1e-11)


def test_a_finite_sum():
    assert Derivation().sum(odd, (j, 0, last)).subs(last, 9) == 100


def test_a_series_without_a_closed_form_is_kept():
    assert isinstance(Derivation().sum(sp.exp(-(odd**2) * a) / odd**2, (j, 0, oo)), sp.Sum)


def test_a_series_that_diverges_is_refused():
    with pytest.raises(DerivationError, match="diverges"):
        Derivation().sum(a / odd, (j, 0, oo))
