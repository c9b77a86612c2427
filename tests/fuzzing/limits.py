"""Statements about limits, taken term by term, from one side only, or through the integers only."""

import sympy as sp
from sympy import Abs, Limit, Rational, atan, cos, exp, floor, log, oo, pi, sin, sqrt

from fuzzing.grammar import coefficient, expression, hazard, offset

t = sp.Symbol("t", real=True)
k = sp.Symbol("k", integer=True)

# Each gives an expression and its limit as h falls to zero, for a > 0.
_KNOWN = (
    lambda h, a: (sin(a * h) / h, a),
    lambda h, a: ((exp(a * h) - 1) / h, a),
    lambda h, a: ((1 - cos(a * h)) / h**2, a**2 / 2),
    lambda h, a: (log(1 + a * h) / h, a),
    lambda h, a: ((1 + a * h) ** (1 / h), exp(a)),
    lambda h, a: (a * h * log(h), 0),
    lambda h, a: (a / (a + h), 1),
    lambda h, a: (h / (a + h), 0),
    lambda h, a: (h**a, 0),
    lambda h, a: (exp(-a / h), 0),
    lambda h, a: (atan(a / h), pi / 2),
    lambda h, a: (sp.tanh(a / h), 1),
    lambda h, a: (sp.erf(a / h), 1),
    lambda h, a: (sqrt(a**2 + h), a),
    lambda h, a: ((sqrt(a**2 + h) - a) / h, 1 / (2 * a)),
    lambda h, a: (Abs(a * h) / h, a),
    lambda h, a: (sp.sign(a + h), 1),
    lambda h, a: (sp.Heaviside(a * h), 1),
    lambda h, a: (floor(a + h), floor(a)),
    lambda h, a: (h ** floor(h + Rational(3, 2)) / Abs(h), 1),
    lambda h, a: (sp.atan2(h, -a), pi),
    lambda h, a: (h * sp.gamma(a + h), 0),
    lambda h, a: (h * sin(a / h), 0),
    lambda h, a: (sp.besselj(1, a * h) / h, a / 2),
    lambda h, a: (a / h, oo),
    lambda h, a: (sqrt(sp.I * h - a), sp.I * sqrt(a)),
    lambda h, a: (sp.im(log(sp.I * h - a)), pi),
    lambda h, a: (sp.im(sp.asin(1 - a * h)) / sqrt(Abs(h)), 0),
)
# Each gives an expression and its limit as n grows through the integers, or so it may seem.
_OF_SEQUENCES = (
    lambda n: (sin(pi * n), 0),
    lambda n: (cos(2 * pi * n), 1),
    lambda n: (n - floor(n), 0),
    lambda n: (floor(n) / n, 1),
    lambda n: ((-1) ** n / n, 0),
    lambda n: ((-1) ** n * n / (n + 1), 1),
    lambda n: ((-1) ** floor(n) * sin(pi * n), 0),
    lambda n: ((-1) ** floor(n) * cos(pi * n), 1),
    lambda n: (sin(pi * n / 2) / n, 0),
    lambda n: (sp.Sum(1, (k, 1, floor(n))) - n, 0),
    lambda n: (sp.Sum(k, (k, 1, floor(n))) / n**2, Rational(1, 2)),
)


def limit(draw):
    makers = (_known, _known, _known, _by_substitution, _with_vanishing_term, _of_sequence)
    return draw.choice(makers)(draw)


def _approach(draw):
    """A quantity that tends to zero, and the target and the side that make it do so."""
    if draw.chance(0.35):
        return draw.pick((1 / t, oo, "-"), (1 / t, oo, "-"), (-1 / t, -oo, "+"))
    target = draw.pick(0, 0, 0, 1)
    return t - target, target, draw.pick("+", "+", "+-", "+-", "-")


def _known(draw):
    p = draw.positive("x") if draw.chance(0.4) else draw.parameter()
    h, target, side = _approach(draw)
    inner, value = draw.choice(_KNOWN)(h, draw.call(lambda: p, lambda: offset(draw, p), draw.size))
    if value != oo and draw.chance(0.3):
        other, other_value = draw.choice(_KNOWN)(h, draw.size())
        inner, value = draw.pick((inner + other, value + other_value), (inner * other, value * other_value))
    return Limit(inner, t, target, side), value


def _by_substitution(draw):
    """Every function is taken to be continuous."""
    p = draw.parameter()
    place = draw.real("y")
    function = expression(draw, [place], draw.pick(1, 1, 2))
    target = draw.pick(p, draw.place(place), draw.place(place))
    return Limit(function.xreplace({place: t}), t, target, draw.pick("+", "-", "+-")), function.subs(place, target)


def _with_vanishing_term(draw):
    """A term drops out of the limit, and takes with it a part that may have no value."""
    p = draw.parameter()
    h, target, side = _approach(draw)
    kept = coefficient(draw, p)
    return Limit(kept + h ** draw.pick(1, 2) * hazard(draw, [p]), t, target, side), kept


def _of_sequence(draw):
    n = draw.pick(t, t, sp.Symbol("j", integer=True))
    inner, value = draw.choice(_OF_SEQUENCES)(n)
    factor = coefficient(draw, draw.parameter())
    return Limit(factor * inner, n, oo), factor * value
