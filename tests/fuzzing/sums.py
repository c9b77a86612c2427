"""Statements about sums and products, whose values are taken without regard to poles or convergence."""

import sympy as sp
from sympy import Product, Rational, Sum, oo

from fuzzing.grammar import argument, coefficient, offset

k = sp.Symbol("k", integer=True)

_SEQUENCES = (
    lambda u: u**2,
    lambda u: u**3,
    lambda u: 1 / u,
    lambda u: 1 / u,
    lambda u: 1 / (2 * u + 1),
    lambda u: 2**u,
    lambda u: (-1) ** u * u,
    sp.sqrt,
    sp.log,
    sp.Abs,
)


def summation(draw):
    makers = (_telescoping, _telescoping, _geometric, _polynomial, _series, _product)
    return draw.choice(makers)(draw)


def _last(draw):
    return draw.call(lambda: draw.natural("m"), lambda: draw.natural("m"), lambda: draw.pick(2, 3, 5))


def _telescoping(draw):
    """G(last + 1) - G(first), whatever G does between them."""
    p = draw.parameter()
    shift = draw.call(lambda: draw.pick(0, 1, 2), lambda: p, lambda: -p, lambda: -draw.place(k))
    sequence = draw.choice(_SEQUENCES)(k + shift)
    term = sp.together(sequence.subs(k, k + 1) - sequence)
    first, last = draw.pick(0, 1), _last(draw)
    factor = coefficient(draw, p)
    value = sequence.subs(k, last + 1) - sequence.subs(k, first)
    return Sum(factor * term, (k, first, last)), factor * value


def _geometric(draw):
    p = draw.parameter()
    ratio = argument(draw, p) / draw.pick(1, 2, 4, -3, 10)
    if draw.chance(0.5):
        last = _last(draw)
        return Sum(ratio**k, (k, 0, last)), (1 - ratio ** (last + 1)) / (1 - ratio)
    return draw.pick(
        (Sum(ratio**k, (k, 0, oo)), 1 / (1 - ratio)),
        (Sum((1 - ratio) * ratio**k, (k, 0, oo)), 1),
        (Sum(ratio**k / k, (k, 1, oo)), -sp.log(1 - ratio)),
    )


def _polynomial(draw):
    """With a switch that is taken to stay on one side, or an upper limit that is taken to be whole."""
    last = draw.natural("m")
    c = draw.place(last)
    x = draw.positive("x")
    return draw.call(
        lambda: (Sum(k - c, (k, 1, last)), last * (last + 1) / 2 - c * last),
        lambda: (Sum(sp.Abs(k - c), (k, 1, last)), last * (last + 1) / 2 - c * last),
        lambda: (Sum(sp.Heaviside(k - c), (k, 1, last)), last),
        lambda: (Sum(sp.expand(k * (k - c)) / (k - c), (k, 1, last)), last * (last + 1) / 2),
        lambda: (Sum((-1) ** k, (k, 1, last)), draw.pick(0, ((-1) ** last - 1) / 2)),
        lambda: (Sum(1, (k, 1, sp.floor(x))), draw.pick(x, sp.floor(x))),
    )


def _series(draw):
    p = draw.parameter()
    a = draw.call(lambda: offset(draw, p), lambda: p, lambda: -draw.place(k), draw.size)
    factor = coefficient(draw, p)
    term, value = draw.call(
        lambda: (1 / ((k + a) * (k + a + 1)), 1 / (a + 1)),
        lambda: (a / ((a * k + 1) * (a * k + a + 1)), 1 / (a + 1)),
        lambda: (sp.exp(-a * k) * (sp.exp(a) - 1), 1),
        lambda: (k ** (-a) - (k + 1) ** (-a), 1),
        lambda: (a**k / sp.factorial(k), sp.exp(a) - 1),
        lambda: (a * draw.pick(Rational(1, 2), -1) ** k, a),
    )
    return Sum(factor * term, (k, 1, oo)), factor * value


def _product(draw):
    p = draw.parameter()
    sequence = draw.choice(_SEQUENCES)(k + draw.pick(p, -p, 1))
    last = draw.pick(2, 3, 4)
    value = sequence.subs(k, last + 1) / sequence.subs(k, 1)
    return Product(sequence.subs(k, k + 1) / sequence, (k, 1, last)), value
