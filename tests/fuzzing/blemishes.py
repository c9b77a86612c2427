"""Factors that are 1 nearly everywhere. With one, a true statement fails at one end, one integer or a short stretch."""

import sympy as sp
from sympy import Abs, Heaviside, I, Piecewise, Rational, exp, sign, sqrt

from fuzzing.grammar import argument, offset

# Each is 1 where u > 0. At zero it differs, has no value, or is 1 by its limit.
_AT_ZERO = (
    lambda u: sign(u),
    lambda u: sign(u) ** 2,
    lambda u: Heaviside(u),
    lambda u: Piecewise((1, u > 0), (2, True)),
    lambda u: Piecewise((2, sp.Eq(u, 0)), (1, True)),
    lambda u: 1 - 0 ** Abs(u),
    lambda u: sp.expand(u * (u + 1)) / u - u,
    lambda u: sp.expand(u * (u + 1)) / u - u,
    lambda u: sp.expand(2 * u**2) / (2 * u**2),
    lambda u: sp.atan2(u, 0) * 2 / sp.pi,
)
# Each is 1 as a formula, and has a part that is complex for some u.
_UNREAL = (
    lambda u: (sqrt(u) + 1) * (sqrt(u) - 1) - u + 2,
    lambda u: Abs(sqrt(u) * (u + 2)) / (sqrt(u) * Abs(u + 2)),
    lambda u: Abs(exp(I * sp.asin(u))),
    lambda u: Abs(exp(I * u) * (2 + sp.asin(u))) - 1 - sp.asin(u),
    lambda u: 1 + sp.im(sp.acos(u)),
    lambda u: 1 + sp.conjugate(sqrt(u)) - sqrt(u),
    lambda u: 1 + sp.log(u**2) / 2 - sp.log(u),
    lambda u: 1 + (u**3) ** Rational(1, 3) - u,
)


def blemish(draw, variable):
    if draw.chance(0.65):
        return draw.choice(_AT_ZERO)(offset(draw, variable))
    return draw.choice(_UNREAL)(argument(draw, variable))
