"""Linear problems for `Derivation.solve_ode`, with rough loads, resonances and conditions that fix nothing."""

import sympy as sp
from sympy import Heaviside, Rational, cos, exp, pi, sin

from foundsym.model import Variable
from fuzzing.cases import Problem


def problem(draw):
    x = Variable("x", 0, draw.pick(3, 4, 10))
    p = draw.natural("n") if draw.chance(0.4) else _real_parameter(draw)
    if draw.chance(0.1):
        return _with_dependent_conditions(draw, x, p)
    weights = draw.pick((0, 1), (1, 1), (p, 1), (0, 0, 1), (0, 0, 1), (1, 0, 1), (-1, 0, 1), (p**2, 0, 1), (0, p, 1))
    impulses = (_onset(draw),) if len(weights) == 3 and draw.chance(0.1) else ()
    is_plain = not any(weights[:-1])
    load = _rough_load(draw, x, p) if draw.chance(0.7 if is_plain else 0.15) else _smooth_load(draw, x, p)
    return Problem(x, sp.Tuple(*weights), sp.sympify(load), impulses, _conditions(draw, len(weights) - 1))


def _real_parameter(draw):
    return Variable("a", draw.pick(0, 0, Rational(1, 2), 1), draw.pick(2, 3), ends=draw.pick("[]", "[]", "()"))


def _onset(draw):
    return draw.hint(draw.pick(1, Rational(1, 2), Rational(3, 2)))


def _smooth_load(draw, x, p):
    return draw.pick(0, 0, 1, p, x, exp(-x), exp(-p * x), sin(x), cos(p * x))


def _rough_load(draw, x, p):
    u = x - (p if draw.chance(0.25) else _onset(draw))
    return draw.call(
        lambda: Heaviside(u),
        lambda: u * Heaviside(u),
        lambda: sp.Abs(u),
        lambda: sp.sign(u),
        lambda: sp.Max(u, 0),
        lambda: sp.Piecewise((1, u < 0), (x, True)),
        lambda: sp.atan(1 / u),
        lambda: sp.acot(u),
        lambda: u / sp.sqrt(sp.expand(u**2)),
        lambda: 1 / u ** draw.pick(1, 2),
    )


def _condition(order, place, total):
    return ((sp.S.One, order, sp.sympify(place)),), sp.sympify(total)


def _conditions(draw, order):
    start = _condition(0, 0, draw.pick(0, 1))
    if order == 1:
        return (start,)
    if draw.chance(0.6):
        return start, _condition(1, 0, draw.pick(0, 1))
    return start, _condition(draw.pick(0, 0, 1), draw.pick(2, 3, pi / 4, 3 * pi / 4), draw.pick(0, 1))


def _with_dependent_conditions(draw, x, p):
    """Every solution has w(2c) - 2 cos(c) w(c) = -w(0), or the same with cosh. Other factors are harmless."""
    stiffness, wave = draw.pick((1, cos), (-1, sp.cosh))
    c = draw.pick(sp.S.One, Rational(1, 2), sp.S.One if p.integer else p / 2)
    factor = draw.pick(-2, -2, 2) * wave(c)
    second = ((sp.S.One, 0, 2 * c), (factor, 0, c)), sp.S.Zero
    return Problem(x, sp.Tuple(stiffness, 0, 1), sp.S.Zero, (), (_condition(0, 0, 1), second))
