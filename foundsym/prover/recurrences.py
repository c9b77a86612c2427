"""The recurrences of Bessel's and the gamma function, which bring equal expressions to the same unknowns."""

from __future__ import annotations

from functools import cache

import sympy as sp
from sympy.functions.special.bessel import BesselBase

_MOST_STEPS = 40
# C(v + 1) = (2 v/x) C(v) * first + C(v - 1) * second: DLMF 10.6.1 and 10.29.1.
_SIGNS = {
    sp.besseli: (-1, 1),
    sp.besselk: (1, 1),
    **dict.fromkeys((sp.besselj, sp.bessely, sp.hankel1, sp.hankel2), (1, -1)),
}


def in_lowest_orders(expr: sp.Expr) -> sp.Expr:
    """Orders that differ by whole numbers become the two lowest. Half orders become elementary."""
    return expr.replace(lambda part: type(part) in _SIGNS, _lowered)


def _lowered(bessel: BesselBase) -> sp.Expr:
    number, rest = bessel.order.as_coeff_Add(rational=True)
    steps, (first, second), x = sp.floor(number), _SIGNS[type(bessel)], bessel.argument
    base = number - steps + rest
    if abs(steps) > _MOST_STEPS or not _may_divide(x):
        return bessel

    @cache
    def at(step: int) -> sp.Expr:
        if step in (0, 1):
            return sp.expand_func(bessel.func(base + step, x)) if base == sp.S.Half else bessel.func(base + step, x)
        if step > 1:
            return 2 * (base + step - 1) / x * first * at(step - 1) + second * at(step - 2)
        return (at(step + 2) - 2 * (base + step + 1) / x * first * at(step + 1)) * second

    return at(int(steps))


def _may_divide(x: sp.Expr) -> bool:
    """The recurrences divide by the argument. Unlike sqrt(a^2) - a, these are zero on no region."""
    bases = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(x))
    return all(base.is_nonzero or (base.is_rational_function() and sp.cancel(base) != 0) for base in bases)


def in_fewest_functions(expr: sp.Expr) -> sp.Expr:
    """Hankel functions go too, and the Wronskians of DLMF 10.5.2 and 10.28.2 each remove one more."""
    for hankel, turn in ((sp.hankel1, sp.I), (sp.hankel2, -sp.I)):
        expr = expr.replace(hankel, lambda order, x, turn=turn: sp.besselj(order, x) + turn * sp.bessely(order, x))
    expr = in_lowest_orders(expr).replace(sp.factorial, lambda n: sp.gamma(n + 1))
    removed = {g: _lowest_gamma(g) for g in expr.atoms(sp.gamma) if abs(g.args[0].as_coeff_Add()[0]) < _MOST_STEPS}
    for second in (each for each in expr.atoms(sp.bessely, sp.besselk) if _may_divide(each.argument)):
        order, x = second.order - 1, second.argument
        if order.as_coeff_Add(rational=True)[0] >= 0 and isinstance(second, sp.bessely):
            removed[second] = (sp.besselj(order + 1, x) * sp.bessely(order, x) - 2 / (sp.pi * x)) / sp.besselj(order, x)
        elif order.as_coeff_Add(rational=True)[0] >= 0:
            removed[second] = (1 / x - sp.besseli(order + 1, x) * sp.besselk(order, x)) / sp.besseli(order, x)
    return expr.xreplace(removed)


def _lowest_gamma(gamma: sp.gamma) -> sp.Expr:
    """SymPy leaves a negative fraction as it is."""
    [x] = gamma.args
    steps = sp.floor(x) if x.is_Rational else 0
    return sp.gamma(x - steps) * sp.rf(x - steps, steps) if steps < 0 else sp.expand_func(gamma)
