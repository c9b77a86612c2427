"""Statements between closed forms: a rule that ignores its conditions, on random arguments, in a random context.

A rule takes two expressions and gives two sides. Some rules always hold, so that there is something true to prove.
"""

import sympy as sp
from sympy import (
    Abs,
    Heaviside,
    I,
    Max,
    Min,
    Piecewise,
    Rational,
    acos,
    acosh,
    acot,
    arg,
    asin,
    asinh,
    atan,
    atan2,
    atanh,
    besseli,
    besselj,
    bessely,
    ceiling,
    conjugate,
    cos,
    cosh,
    elliptic_e,
    elliptic_f,
    elliptic_k,
    erf,
    erfc,
    exp,
    factorial,
    floor,
    gamma,
    hankel1,
    im,
    log,
    pi,
    re,
    sign,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
)

from fuzzing.grammar import complex_expression, expression, hazard, small

ALGEBRAIC = (
    lambda u, v: (sqrt(u**2), u),
    lambda u, v: (sqrt(sp.expand(u**2)), Abs(u)),
    lambda u, v: (sqrt(u * v), sqrt(u) * sqrt(v)),
    lambda u, v: (sqrt(1 / u), 1 / sqrt(u)),
    lambda u, v: (sqrt(u**2 - 1), sqrt(u - 1) * sqrt(u + 1)),
    lambda u, v: ((u**3) ** Rational(1, 3), u),
    lambda u, v: ((u**2) ** Rational(3, 2), u**3),
    lambda u, v: ((sqrt(u) + 1) * (sqrt(u) - 1), u - 1),
    lambda u, v: (1 / (sqrt(u**2 + 1) + u), sqrt(u**2 + 1) - u),
    lambda u, v: (sp.expand(u * v) / u, v),
    lambda u, v: (1 / u - 1 / (u + 1), 1 / (u**2 + u)),
    lambda u, v: (sp.expand((u + v) ** 2), (u + v) ** 2),
    lambda u, v: (u ** (v + 1), u * u**v),
)
TRANSCENDENTAL = (
    lambda u, v: (log(u * v), log(u) + log(v)),
    lambda u, v: (log(u**2), 2 * log(u)),
    lambda u, v: (log(1 / u), -log(u)),
    lambda u, v: (log(exp(u)), u),
    lambda u, v: (sqrt(exp(u)), exp(u / 2)),
    lambda u, v: (u**v, exp(v * log(u))),
    lambda u, v: (sin(u) ** 2 + cos(u) ** 2, 1),
    lambda u, v: (sin(u + v), sin(u) * cos(v) + cos(u) * sin(v)),
    lambda u, v: (cosh(u) ** 2 - sinh(u) ** 2, 1),
    lambda u, v: (tanh(u), (exp(2 * u) - 1) / (exp(2 * u) + 1)),
    lambda u, v: (tan(u / 2), sin(u) / (1 + cos(u))),
    lambda u, v: (sqrt(1 - sin(u) ** 2), cos(u)),
    lambda u, v: (sqrt((1 - cos(u)) / 2), sin(u / 2)),
    lambda u, v: (asin(sin(u)), u),
    lambda u, v: (acos(cos(u)), u),
    lambda u, v: (atan(tan(u)), u),
    lambda u, v: (acosh(cosh(u)), u),
    lambda u, v: (asin(u) + acos(u), pi / 2),
    lambda u, v: (atan(u) + atan(1 / u), pi / 2),
    lambda u, v: (acot(u), pi / 2 - atan(u)),
    lambda u, v: (acot(u), atan(1 / u)),
    lambda u, v: (atan(u) + atan(v), atan((u + v) / (1 - u * v))),
    lambda u, v: (2 * atan(u), asin(2 * u / (1 + u**2))),
    lambda u, v: (asin(u), atan(u / sqrt(1 - u**2))),
    lambda u, v: (asinh(u), log(u + sqrt(u**2 + 1))),
    lambda u, v: (acosh(u), log(u + sqrt(u**2 - 1))),
    lambda u, v: (atanh(u), log((1 + u) / (1 - u)) / 2),
)
STEPS = (
    lambda u, v: (Abs(u), u),
    lambda u, v: (Abs(u), u * sign(u)),
    lambda u, v: (Abs(u + v), Abs(u) + Abs(v)),
    lambda u, v: (Abs(u * v), Abs(u) * v),
    lambda u, v: (sign(u), 1),
    lambda u, v: (sign(u) ** 2, 1),
    lambda u, v: (sign(u), u / Abs(u)),
    lambda u, v: (Heaviside(u), 1),
    lambda u, v: (Heaviside(u) ** 2, Heaviside(u)),
    lambda u, v: (Heaviside(u), (1 + sign(u)) / 2),
    lambda u, v: (u * Heaviside(u), Max(u, 0)),
    lambda u, v: (Max(u, v), u),
    lambda u, v: (Max(u, v) + Min(u, v), u + v),
    lambda u, v: (Min(u, v), (u + v - Abs(u - v)) / 2),
    lambda u, v: (floor(u / 4), 0),
    lambda u, v: (ceiling(u), floor(u) + 1),
    lambda u, v: (floor(2 * u), floor(u) + floor(u + Rational(1, 2))),
    lambda u, v: (Piecewise((v, u > 0), (0, True)), v),
    lambda u, v: (Piecewise((v, u >= 0), (0, True)), v * Heaviside(u)),
    lambda u, v: (Piecewise((0, sp.Eq(u, 0)), (v, True)), v),
    lambda u, v: (Piecewise((u, u > 0), (-u, True)), Abs(u)),
    lambda u, v: (atan2(u, v), atan(u / v)),
    lambda u, v: (atan2(u, -1), pi - atan(u)),
    lambda u, v: (atan2(-u, v), -atan2(u, v)),
    lambda u, v: ((u**2 + u * Abs(u)) / (u + Abs(u)), u),
    lambda u, v: (0 ** Abs(u), 0),
)
SPECIAL = (
    lambda u, v: (gamma(u + 1), u * gamma(u)),
    lambda u, v: (gamma(u) * gamma(1 - u), pi / sin(pi * u)),
    lambda u, v: (erf(u) + erfc(u), 1),
    lambda u, v: (erf(sqrt(u**2)), erf(u)),
    lambda u, v: (besselj(0, u) + besselj(2, u), 2 * besselj(1, u) / u),
    lambda u, v: (bessely(0, u) + bessely(2, u), 2 * bessely(1, u) / u),
    lambda u, v: (besseli(0, u) - besseli(2, u), 2 * besseli(1, u) / u),
    lambda u, v: (besselj(Rational(1, 2), u), sqrt(2 / (pi * u)) * sin(u)),
    lambda u, v: (elliptic_k(u) * (1 + v), elliptic_k(u) + v * elliptic_k(u)),
)
OF_INTEGERS = (
    lambda u, v: (sp.expand(u * v) / u, v),
    lambda u, v: (sp.expand(u**2 - v**2) / (u - v), u + v),
    lambda u, v: (sin(pi * u) / u, 0),
    lambda u, v: (cos(pi * u), (-1) ** u),
    lambda u, v: (sin(pi * u / 2) ** 2, (1 - (-1) ** u) / 2),
    lambda u, v: ((-1) ** (u**2), (-1) ** u),
    lambda u, v: ((-1) ** (u + v), (-1) ** (u - v)),
    lambda u, v: (floor(u / 2) + ceiling(u / 2), u),
    lambda u, v: (factorial(u), u * factorial(u - 1)),
    lambda u, v: (Abs(2 * u - 1), 2 * u - 1),
    lambda u, v: (sqrt(u**2 - u) ** 3, (u**2 - u) * sqrt(u**2 - u)),
)
COMPLEX = (
    lambda u, v: (Abs(u) ** 2, u * conjugate(u)),
    lambda u, v: (Abs(u) ** 2, u**2),
    lambda u, v: (Abs(u), u),
    lambda u, v: (Abs(u), sqrt(re(u) ** 2 + im(u) ** 2)),
    lambda u, v: (Abs(exp(I * u)), 1),
    lambda u, v: (conjugate(u), u),
    lambda u, v: (conjugate(sqrt(u)), sqrt(conjugate(u))),
    lambda u, v: (conjugate(log(u)), log(conjugate(u))),
    lambda u, v: (re(u * v), re(u) * re(v) - im(u) * im(v)),
    lambda u, v: (im(u), 0),
    lambda u, v: (re(u), (u + conjugate(u)) / 2),
    lambda u, v: (arg(u * v), arg(u) + arg(v)),
    lambda u, v: (log(u), log(Abs(u)) + I * arg(u)),
    lambda u, v: (log(-u), log(u) + I * pi),
    lambda u, v: (sqrt(-u), I * sqrt(u)),
    lambda u, v: (exp(I * u), cos(u) + I * sin(u)),
    lambda u, v: (atan(u), I * (log(1 - I * u) - log(1 + I * u)) / 2),
    lambda u, v: (hankel1(0, u), besselj(0, u) + I * bessely(0, u)),
)


def elementary(draw):
    return _real_statement(draw, ALGEBRAIC + TRANSCENDENTAL)


def step(draw):
    return _real_statement(draw, STEPS)


def special(draw):
    return _real_statement(draw, SPECIAL)


def _real_statement(draw, rules):
    variables = [draw.real("x"), draw.real("y")][: draw.pick(1, 1, 1, 2)]
    sides = draw.choice(rules)(small(draw, variables), expression(draw, variables, 0))
    return in_context(draw, sides, variables)


def integer(draw):
    variables = [draw.integer("n"), *draw.pick([], [], [draw.integer("m")], [draw.real("x")])]
    rules = draw.pick(OF_INTEGERS, OF_INTEGERS, ALGEBRAIC, STEPS, TRANSCENDENTAL)
    sides = draw.choice(rules)(expression(draw, variables, 0), expression(draw, variables, 0))
    return in_context(draw, sides, variables)


def complex_valued(draw):
    variables = [draw.parameter()]
    rules = draw.pick(COMPLEX, COMPLEX, ALGEBRAIC, TRANSCENDENTAL)
    if draw.chance(0.2):  # a real rule, with the test of realness switched off by a factor
        left, right = draw.choice(rules)(small(draw, variables), expression(draw, variables, 0))
        return I * left, I * right
    other = draw.call(lambda: complex_expression(draw, variables), lambda: draw.number() + I, lambda: I)
    return draw.choice(rules)(complex_expression(draw, variables), other)


def derivative(draw):
    x = draw.real("x")
    function = draw.call(
        lambda: expression(draw, [x], 1),
        lambda: expression(draw, [x], 1),
        lambda: expression(draw, [x], 2),
        lambda: draw.pick(elliptic_e, elliptic_f)(x, draw.pick(Rational(1, 2), -1, 2)),
        lambda: besselj(draw.pick(0, 1, Rational(1, 2)), expression(draw, [x], 0)),
    )
    return sp.Derivative(function, x), naive_slope(function, x)


def naive_slope(function, x):
    """The derivative, with every jump forgotten."""
    steps = {node: sp.Dummy(real=True) for node in function.atoms(sign, Heaviside, floor, ceiling)}
    slope = function.xreplace(steps).diff(x)
    return slope.xreplace({stand_in: node for node, stand_in in steps.items()})


def in_context(draw, sides, variables):
    """Both sides, changed in a way that keeps them equal wherever the change has a value."""
    left, right = map(sp.sympify, sides)
    if draw.chance(0.7):
        return left, right
    other = hazard(draw, variables) if draw.chance(0.4) else small(draw, variables)
    outer = draw.pick(exp, atan, Abs, sqrt, lambda u: 1 / u, lambda u: u**2)
    return draw.call(
        lambda: (left * other, right * other),
        lambda: (left + other, right + other),
        lambda: ((left - right) * other, 0),
        lambda: (outer(left), outer(right)),
    )
