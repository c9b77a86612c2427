"""Remainders of truncated series against mpmath, and the side conditions of Taylor models."""

import math
from fractions import Fraction

import pytest
import sympy as sp
from flint import arb, ctx
from mpmath import mp, mpf

from foundsym.roundoff import series, taylor
from foundsym.roundoff.faults import Unprovable
from foundsym.roundoff.series import Truncation, relative_remainder, series_mark
from foundsym.support.host import isolated

x = sp.Symbol("x")


@pytest.fixture(autouse=True)
def _long_series():
    with isolated():
        yield


def about_zero(*coefficients, start=0, stride=1, root=1):
    return Truncation(x, sp.S.Zero, 1, root, start, stride, coefficients)


def true_error(expr, truncation, radius):
    function = sp.lambdify(x, expr, "mpmath")
    with mp.workdps(60):
        errors = []
        for k in range(1, 21):
            distance = mpf(radius) * k / 20
            v = mp.root(distance, truncation.root)
            at = 1 / distance if truncation.centre.is_infinite else float(truncation.centre) + distance
            total = sum(
                c * v ** (truncation.start + j * truncation.stride) for j, c in enumerate(truncation.coefficients)
            )
            errors.append(abs(total / function(at) - 1))
        return max(errors)


@pytest.mark.parametrize(("kept", "radius"), [(2, 0.1), (6, 0.5), (15, 0.6)])
def test_the_remainder_of_a_series_is_bounded_closely(kept, radius):
    expr = (x - sp.atan(x)) / x**3
    truncation = about_zero(*((-1) ** k / (2 * k + 3) for k in range(kept)), stride=2)
    true = true_error(expr, truncation, radius)
    assert true <= relative_remainder(expr, truncation, radius) <= 3 * true


@pytest.mark.parametrize(
    ("expr", "truncation"),
    [
        (sp.exp(x) - sp.cos(x), about_zero(1, 1, 1 / 6, start=1)),
        (sp.log(2 + x) / sp.sqrt(4 - x), about_zero(math.log(2) / 2)),
        (sp.sin(sp.sqrt(x)), about_zero(1, -1 / 6, start=1, stride=2, root=2)),
        (sp.sin(1 + x) - sp.sin(1), about_zero(math.cos(1), start=1)),
        (1 / (x - 2) ** 2 + 1 / (x - 1), about_zero(-0.75, -0.75)),
        (sp.asinh(x) - sp.tan(x), about_zero(-0.5, start=3)),
        (sp.pi / 2 - sp.atan(x), Truncation(x, sp.oo, -1, 1, 1, 2, (1, -1 / 3))),
        (x**x - 1, Truncation(x, sp.S.One, 1, 1, 1, 1, (1, 1))),
    ],
    ids=str,
)
def test_each_rule_encloses_the_true_remainder(expr, truncation):
    true = true_error(expr, truncation, 0.1)
    assert true <= relative_remainder(expr, truncation, 0.1) <= 3 * true


def test_the_rounding_of_the_coefficients_counts():
    lost = abs(Fraction(1 / 3) * 3 - 1)
    assert lost <= relative_remainder((x - sp.atan(x)) / x**3, about_zero(1 / 3), 1e-100) <= 2 * lost


def test_a_coefficient_too_small_to_see_is_not_taken_for_zero():
    """At x = 1e-300 the formula is about -1e200, and the series -1/6."""
    expr = (sp.sin(x) - x * (1 + sp.Integer(10) ** -400)) / x**3
    assert relative_remainder(expr, about_zero(-1 / 6), 1e-10) == math.inf


@pytest.mark.parametrize(
    ("expr", "truncation", "radius"),
    [
        (x, about_zero(1.0), 0.5),
        (1 - 4 * x, about_zero(1.0, -4.0), 0.5),
        (sp.sign(x), about_zero(1.0), 0.5),
        (2 * sp.exp(sp.I) + x, about_zero(1.0, 1.0), 0.5),
    ],
    ids=["another first power", "a zero within the radius", "a jump", "a complex number"],
)
def test_no_remainder_is_proved_for(expr, truncation, radius):
    assert relative_remainder(expr, truncation, radius) == math.inf


def test_a_series_is_marked_only_about_a_float_and_on_its_own_side():
    assert series_mark(x, Truncation(x, sp.Rational(1, 10), 1, 1, 0, 1, (0.1, 1)), 0.1, 0.2).gap == math.inf
    assert series_mark(1 / x, Truncation(x, sp.oo, -1, 1, 1, 1, (1.0,)), -1, math.inf).gap == math.inf
    assert series_mark(1 / x, Truncation(x, sp.oo, -1, 1, 1, 1, (1.0,)), 1, math.inf).gap() < 1e-30


def test_a_number_with_no_enclosure_has_no_model():
    with pytest.raises(Unprovable):
        series._number(sp.Pow(0, -1, evaluate=False))


def model(start, *terms):
    return taylor.polynomial(start, list(map(arb, terms)))


@pytest.mark.parametrize(
    ("rule", "args"),
    [
        (taylor.without_leading_zeros, (model(0, 0), arb(1))),
        (taylor.without_leading_zeros, (model(0, arb(0, 1e-20), 1), arb(1e-10))),
        (taylor.log, (model(0, 1, 2),)),
        (taylor.log, (model(1, 1),)),
        (taylor.log, (model(0, -1),)),
        (taylor.exp, (model(-1, 1e-3),)),
        (taylor.power, (model(1, 1), Fraction(1, 2))),
        (taylor.power, (model(0, -1), Fraction(1, 2))),
    ],
    ids=["nothing", "doubt", "divergent", "log at zero", "log below zero", "essential", "branch point", "imaginary"],
)
def test_a_rule_of_taylor_models_refuses(rule, args):
    with pytest.raises(Unprovable):
        rule(*args)


def test_a_series_that_flint_cut_short_is_refused():
    ctx.cap = 10
    with pytest.raises(Unprovable):
        taylor.exp(model(1, 1))


def test_a_series_must_hold_at_its_centre_if_the_formula_has_a_value_there():
    nearly_one = sp.tanh(10**4)  # too near for any model to tell
    assert relative_remainder(sp.exp(x) - 1, about_zero(1, 0.5, start=1), 1e-9) < 1e-15
    assert relative_remainder((sp.exp(x) - 1) / x, about_zero(1, 0.5), 1e-9) < 1e-15
    assert relative_remainder(sp.exp(x) - nearly_one, about_zero(1, 0.5, start=1), 1e-9) == math.inf
    assert relative_remainder((x + 2 - 2 * nearly_one) / (x + 1 - nearly_one), about_zero(1), 1e-9) > 0.4
    assert relative_remainder(1 / (x + 1 - nearly_one), about_zero(1, start=-1), 1e-9) == math.inf


def test_a_series_must_start_with_the_same_power_as_its_formula():
    assert relative_remainder((sp.exp(x) - 1) ** 2 / x, about_zero(1e-30, 1, 1), 1e-9) == math.inf
