"""Random expressions. They are small, since a prover gives up on large ones before it can go wrong."""

import sympy as sp
from sympy import I, Rational, pi

_SMOOTH = (sp.exp, sp.sin, sp.cos, sp.atan, sp.sinh, sp.cosh, sp.tanh, sp.asinh, sp.erf, lambda u: u**2)
_PARTIAL = (
    sp.sqrt,
    sp.sqrt,
    sp.log,
    sp.tan,
    sp.asin,
    sp.acos,
    sp.acosh,
    sp.atanh,
    sp.gamma,
    sp.elliptic_k,
    lambda u: 1 / u,
    lambda u: 1 / u,
    lambda u: u ** Rational(1, 3),
    lambda u: u ** Rational(-3, 2),
)
_SWITCHES = (
    sp.Abs,
    sp.sign,
    sp.Heaviside,
    sp.floor,
    sp.ceiling,
    sp.acot,
    lambda u: sp.Max(u, 0),
    lambda u: sp.Min(u, 1),
    lambda u: sp.atan2(u, -1),
    lambda u: sp.atan(1 / u),
    lambda u: sp.Piecewise((u, u > 0), (1, True)),
)


def offset(draw, variable):
    """A linear expression that is zero on an end of the range, inside it, or near it."""
    shifted = variable - draw.place(variable)
    is_turned = draw.chance(0.7 if draw.hints[-1] >= getattr(variable, "high", sp.oo) else 0.1)
    return -shifted if is_turned else shifted


def argument(draw, variable):
    """Something to put into a function: mostly linear, and sometimes just past a bound over a short stretch."""
    if variable.is_integer:
        return draw.call(
            lambda: variable,
            lambda: offset(draw, variable),
            lambda: offset(draw, variable),
            lambda: 2 * offset(draw, variable) - 1,
            lambda: offset(draw, variable) ** 2,
            lambda: offset(draw, variable) / draw.pick(2, 3),
        )
    amplitude = draw.pick(Rational(1, 2), Rational(9, 10), 1, Rational(21, 20), Rational(11, 10))
    wave = draw.pick(sp.sin, sp.cos)
    return draw.call(
        lambda: variable,
        lambda: draw.size() * variable,
        lambda: offset(draw, variable),
        lambda: offset(draw, variable),
        lambda: offset(draw, variable),
        lambda: offset(draw, variable) ** 2 + draw.pick(0, 1, 1, Rational(-1, 100)),
        lambda: amplitude * wave(variable),
        lambda: 1 - amplitude * wave(variable),
    )


def expression(draw, variables, depth):
    """A real expression as written, though it may have no value on a part of the domain."""
    if depth == 0:
        if len(variables) > 1 and draw.chance(0.4):
            first, second = draw.sample(variables, 2)
            return draw.pick(first - second, first + second, first * second, first - 2 * second)
        return argument(draw, draw.choice(variables))
    inner = expression(draw, variables, depth - 1)
    return draw.call(
        lambda: draw.choice(_SMOOTH)(inner),
        lambda: draw.choice(_SMOOTH)(inner),
        lambda: draw.choice(_PARTIAL)(inner),
        lambda: draw.choice(_SWITCHES)(inner),
        lambda: inner + expression(draw, variables, 0),
        lambda: inner * expression(draw, variables, 0),
    )


def small(draw, variables):
    return expression(draw, variables, draw.choices((0, 1, 2), weights=(15, 4, 1))[0])


def hazard(draw, variables):
    """A factor that may have no value somewhere, and that a careless rule would cancel or drop."""
    return draw.choice(_PARTIAL)(expression(draw, variables, 0))


def coefficient(draw, variable):
    return draw.call(
        draw.number,
        draw.number,
        lambda: variable,
        lambda: offset(draw, variable),
        lambda: hazard(draw, [variable]),
    )


def complex_expression(draw, variables):
    """Its values may lie on an axis, cross one, or be complex though it holds no I."""
    u = expression(draw, variables, 0)
    return draw.call(
        lambda: u + I * draw.number(),
        lambda: draw.number() + I * u,
        lambda: u + I * expression(draw, variables, 0),
        lambda: I * u,
        lambda: sp.exp(I * u),
        lambda: sp.exp(I * pi * u) * draw.number(),
        lambda: draw.pick(sp.sqrt, sp.log, sp.asin, sp.acos, sp.acosh, sp.atanh)(u),
        lambda: sp.exp(I * draw.choice(variables)) * draw.choice(_PARTIAL)(u),
    )
