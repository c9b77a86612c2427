"""The oracle of the random statements, on each rule of "What a statement means" in docs/verdicts.md."""

import pytest
import sympy as sp
from fuzzing.cases import Case, Problem
from fuzzing.oracle.comparison import examine
from sympy import Abs, Derivative, I, Integral, Limit, Rational, Sum, atan, cos, exp, floor, log, oo, pi, sin, sqrt

from foundsym import Variable

t, k = sp.Symbol("t", real=True), sp.Symbol("k", integer=True)
u, p, x = Variable("u", 0, 1), Variable("p", -1, 1), Variable("x", 0, 3)
n = Variable("n", 0, 1000, integer=True)
HINTS = (sp.Integer(307),)

TRUE = {
    "a singular point counts by its limit": (sin(2 * p) / sin(p), 2 * cos(p)),
    "J has a value at zero": (sp.besselj(0, n - 1), sp.besselj(0, Abs(n - 1))),
    "a pole says nothing": (1 / p + 1, (p + 1) / p),
    "a switch is met exactly": (sp.sign(sin(pi * u)), sp.ceiling(u * (1 - u))),
    "large terms cancel": (sp.cosh(n) ** 2 - sp.sinh(n) ** 2, 1),
    "tanh never reaches 1": (floor(sp.tanh(n)), 0),
    "both sides diverge at an end": (Integral(exp(-u * t), (t, 0, oo)), 1 / u),
    "an integrable singularity": (Integral(1 / sqrt(Abs(t - u)), (t, 0, 1)), 2 * sqrt(u) + 2 * sqrt(1 - u)),
    "an integrand that is singular everywhere": (Integral(t * sin(p) / p, (t, 0, 1)), sin(p) / (2 * p)),
    "a sign that alternates": (Integral((-1) ** floor(t / pi) * sin(t), (t, 0, 2 * pi)), 4),
    "a path beside a cut": (Integral(sp.acot(t + I / 2), (t, -u, 1)), Integral(atan(1 / (t + I / 2)), (t, -u, 1))),
    "a side with no real values": (Limit(t * log(t), t, 0, "+-"), 0),
    "a limit that only the integers have": (Limit((-1) ** t / t, t, oo), 0),
    "a limit over the integers": (Limit(cos(2 * pi * k) + 1 / k, k, oo), 1),
    "an infinite limit": (Limit(log(t), t, 0), -oo),
    "a kink is passed over": (Derivative(Abs(p), p), sp.sign(p)),
    "a slow series": (Sum(1 / ((k + u) * (k + u + 1)), (k, 1, oo)), 1 / (u + 1)),
    "an alternating series": (Sum((-u) ** k / k, (k, 1, oo)), -log(1 + u)),
}
FALSE = {
    "at an end": (sp.sign(u), 1),
    "at a large integer": (I * (n**2 - 307**2) / (n - 307), I * (n + 307)),
    "a part is not real": ((sqrt(p) + 1) * (sqrt(p) - 1), p - 1),
    "complex over a short stretch": (Abs(exp(I * x) * sp.asin(21 * sin(x) / 20)), sp.asin(21 * sin(x) / 20)),
    "an integral jumps at an end": (Integral(u * exp(-u * t), (t, 0, oo)), 1),
    "an integral at one integer": (Integral(cos(n * t) ** 2, (t, 0, pi)), pi / 2),
    "no principal value": (Integral(1 / t, (t, -1, 1)), 0),
    "an integral oscillates": (Integral(exp(-u * t) * cos(t), (t, 0, oo)), u / (u**2 + 1)),
    "the sides of a limit differ": (Limit(t ** floor(t + Rational(3, 2)) / Abs(t), t, 0, "+-"), 1),
    "a limit over the reals": (Limit((-1) ** floor(t) * sin(pi * t), t, oo), 0),
    "a sum inside a limit": (Limit(Sum(1, (k, 1, floor(t))) - t, t, oo), 0),
    "a pole inside a limit": (Limit(t * sp.gamma(n - 307), t, 0), 0),
    "a derivative at a jump": (Derivative(sp.sign(p), p), 0),
    "a derivative that is not real": (Derivative(sp.elliptic_e(x, 2), x), sqrt(1 - 2 * sin(x) ** 2)),
    "a series diverges": (Sum((-u) ** k, (k, 0, oo)), 1 / (1 + u)),
    "a pole far along a series": (Sum(1 / ((k - 307) * (k - 306)), (k, 1, oo)), Rational(-1, 306)),
}


def finding_of(left, right, **options):
    return examine(Case("", left, sp.sympify(right), HINTS), **options)


@pytest.mark.parametrize("name", TRUE)
def test_a_true_statement_is_compared_and_stands(name):
    finding = finding_of(*TRUE[name])
    assert finding.points
    assert not finding.contradiction


@pytest.mark.parametrize("name", FALSE)
def test_a_false_statement_is_contradicted(name):
    assert finding_of(*FALSE[name]).contradiction


def test_a_named_exception_is_left_out():
    sides = FALSE["an integral jumps at an end"]
    assert not finding_of(*sides, is_derived=True, exceptions=[sp.Eq(u, 0)]).contradiction


def test_an_equation_is_solved_across_a_jump_of_its_load():
    at_rest = tuple((((sp.S.One, order, sp.S.Zero),), sp.S.Zero) for order in (0, 1))
    problem = Problem(x, sp.Tuple(1, 0, 1), sp.Heaviside(x - 1), (), at_rest)
    finding = finding_of(problem, (1 - cos(x - 1)) * sp.Heaviside(x - 1), is_derived=True)
    assert finding.points
    assert not finding.contradiction
    assert finding_of(problem, 1 - cos(x - 1), is_derived=True).contradiction
