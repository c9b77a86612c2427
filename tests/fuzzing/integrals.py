"""Statements about integrals, whose values are taken without regard to convergence, jumps or special cases."""

import sympy as sp
from sympy import Abs, Heaviside, I, Integral, Rational, atan, cos, exp, log, oo, pi, sin, sqrt

from fuzzing.grammar import coefficient, offset
from fuzzing.rewrites import ALGEBRAIC, STEPS, TRANSCENDENTAL, naive_slope

t, s = sp.symbols("t s", real=True)

_PRIMITIVES = (
    lambda u: u**3,
    lambda u: 1 / u,
    lambda u: sqrt(u),
    lambda u: u ** Rational(3, 2),
    lambda u: 1 / sqrt(u),
    lambda u: sqrt(u**2 + 1),
    lambda u: log(u),
    lambda u: log(u**2),
    lambda u: u * log(u) - u,
    lambda u: exp(u),
    lambda u: u * exp(-u),
    lambda u: sin(u),
    lambda u: sp.tan(u),
    lambda u: atan(u),
    lambda u: atan(1 / u),
    lambda u: sp.asin(u),
    lambda u: sp.atanh(u),
    lambda u: sp.erf(u),
    lambda u: sp.besselj(0, u),
    lambda u: u * Abs(u),
    lambda u: Abs(u),
    lambda u: u**2 * Heaviside(u),
    lambda u: (u + 1) * Heaviside(u),
    lambda u: u * sp.floor(u),
    lambda u: log(u + I / 2),
    lambda u: log(I * u - 1),
    lambda u: exp(I * u),
)


def integral(draw):
    makers = (_by_primitive, _by_primitive, _by_primitive, _of_waves, _improper, _with_offset, _rewritten)
    return _double(draw) if draw.chance(0.01) else draw.choice(makers)(draw)


def _limits(draw, variable):
    if draw.chance(0.35):
        return draw.pick((0, variable), (variable, 2), (draw.place(variable), variable), (-variable, variable))
    return draw.pick((0, 1), (0, 1), (-1, 1), (1, 2), (0, 2), (0, pi), (1, 0), (Rational(1, 2), 3))


def _by_primitive(draw):
    """F(b) - F(a), whatever F does between a and b."""
    p = draw.parameter()
    inner = draw.call(
        lambda: t + draw.pick(0, 1, 2, -1),
        lambda: t - p,
        lambda: t + p,
        lambda: t * offset(draw, p),
    )
    primitive = draw.choice(_PRIMITIVES)(inner)
    integrand = naive_slope(primitive, t)
    low, high = _limits(draw, p)
    value = primitive.subs(t, high) - primitive.subs(t, low)
    # Dividing by the inner slope gives the general form, which fails where that slope is zero.
    factor = 1 / inner.diff(t) if draw.chance(0.6) else coefficient(draw, p)
    return Integral(factor * integrand, (t, low, high)), factor * value


def _of_waves(draw):
    """The orthogonality of sines and cosines, which fails where two frequencies meet or one is zero."""
    n = draw.integer("n")
    first = draw.call(lambda: n, lambda: offset(draw, n))
    second = draw.call(lambda: draw.natural("m"), lambda: draw.place(n), lambda: -n - 1)
    wave = draw.pick(sin, cos)
    return draw.call(
        lambda: (Integral(wave(first * t) * wave(second * t), (t, 0, pi)), 0),
        lambda: (Integral(wave(first * t) ** 2, (t, 0, pi)), pi / 2),
        lambda: (Integral(exp(I * first * t), (t, 0, 2 * pi)), 0),
        lambda: (Integral(t * sin(first * t), (t, 0, pi)), -pi * (-1) ** first / first),
        lambda: (Integral(t**first, (t, 0, 1)), 1 / (first + 1)),
    )


def _improper(draw):
    """Entries of a table, each of which needs `a` to be above zero or some other bound."""
    p = draw.positive("x") if draw.chance(0.6) else draw.parameter()
    a = p if draw.chance(0.6) else offset(draw, p)
    b = draw.size()
    integrand, low, high, value = draw.call(
        lambda: (exp(-a * t), 0, oo, 1 / a),
        lambda: (a * exp(-a * b * t), 0, oo, 1 / b),
        lambda: (a**2 * t * exp(-a * t), 0, oo, 1),
        lambda: (exp(-a * t) * cos(b * t), 0, oo, a / (a**2 + b**2)),
        lambda: (a * exp(-((a * t) ** 2)), 0, oo, sqrt(pi) / 2),
        lambda: (a / (a**2 + t**2), draw.pick(0, -oo), oo, pi / 2),
        lambda: (1 / (t + a) ** 2, 0, oo, 1 / a),
        lambda: (a * t ** (a - 1), 0, 1, 1),
        lambda: (t ** (-a - b), 1, oo, 1 / (a + b - 1)),
        lambda: (1 / (a + 1 + cos(t)), 0, pi, pi / sqrt(a**2 + 2 * a)),
        lambda: (a * t / (1 + t**2), -oo, oo, 0),
    )
    return Integral(integrand, (t, low, high)), value


def _with_offset(draw):
    """A peak or a switch whose place or width is a parameter, with the value for one sign of that parameter."""
    p = draw.parameter()
    a, b = offset(draw, p), draw.size()
    integrand, value = draw.call(
        lambda: (a / (a**2 + t**2), atan(b / a)),
        lambda: (a**2 / (a**2 + t**2) ** Rational(3, 2), b / sqrt(a**2 + b**2)),
        lambda: (t / sqrt(a**2 + t**2), sqrt(a**2 + b**2) - draw.pick(a, Abs(a))),
        lambda: (Abs(t + a), b**2 / 2 + a * b),
        lambda: (sp.sign(a * t), b),
        lambda: (Heaviside(t - a), b - a),
        lambda: (sp.Max(t, a), (a**2 + b**2) / 2),
    )
    return Integral(integrand, (t, 0, b)), value


def _rewritten(draw):
    """A rule for closed forms, used under the integral sign."""
    p = draw.parameter()
    rule = draw.choice(draw.pick(ALGEBRAIC, TRANSCENDENTAL, STEPS))
    left, right = rule(draw.pick(t, t + 1, t - p, t + p), draw.pick(t + 1, p, 2 - t))
    limits = (t, *_limits(draw, p))
    if draw.chance(0.5):
        return Integral(left - right, limits), 0
    return Integral(left, limits), Integral(right, limits)


def _double(draw):
    """The inner variable takes its range from the outer one, which may be negative."""
    p = draw.real("x")
    inner, value = draw.pick((Abs(s), p**3 / 6), (s * t, p**4 / 8), (sp.sign(t), p**2 / 2))
    return Integral(inner, (s, 0, t), (t, 0, p)), value
