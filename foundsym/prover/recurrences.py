"""The recurrences of Bessel's and the gamma function, which bring equal expressions to the same unknowns."""

from __future__ import annotations

from functools import cache

import sympy as sp
from flint import acb, ctx
from sympy.functions.special.bessel import BesselBase

from foundsym.prover.enclosures.balls import Pass, ball_of
from foundsym.prover.enclosures.functions import NOT_A_NUMBER

_MOST_STEPS = 40
_WITNESS_BITS = 128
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
    has_parity = isinstance(bessel, sp.besselj | sp.besseli) and bessel.order.is_Integer  # DLMF 10.11.1 and 10.34.1
    if has_parity and bessel.argument.could_extract_minus_sign():
        return (-1) ** bessel.order * in_lowest_orders(bessel.func(bessel.order, -bessel.argument))
    number, rest = bessel.order.as_coeff_Add(rational=True)
    steps, (first, second), x = sp.floor(number), _SIGNS[type(bessel)], bessel.argument
    base = number - steps + rest
    # At a zero of the argument the recurrence holds as a limit, but not if the order is zero there too.
    may_meet_zero = any(symbol.is_integer for symbol in x.free_symbols) and not x.is_nonzero
    if abs(steps) > _MOST_STEPS or not _may_divide(x) or (may_meet_zero and rest.free_symbols):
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
    """Whether it is zero on no region, unlike sqrt(a^2) - a. The recurrences divide by it."""
    bases = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(x))
    return all(base.is_nonzero or not _witness(base).contains(0) for base in bases)


def _witness(x: sp.Expr) -> acb:
    """A rational function at one point, and else NaN. It takes a value that this ball excludes on no region."""
    if not x.is_rational_function():
        return NOT_A_NUMBER
    symbols = sorted(x.free_symbols, key=sp.default_sort_key)
    with ctx.workprec(_WITNESS_BITS):
        point = {symbol: acb(k + 2).log() for k, symbol in enumerate(symbols)}  # any point would do
        try:
            return ball_of(x, Pass(point, is_real=False))
        except ArithmeticError:
            return NOT_A_NUMBER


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
    """It by Gamma(x + 1) = x Gamma(x), with the whole number out of its argument, unless that may leave a pole."""
    number, rest = gamma.args[0].as_coeff_Add(rational=True)
    steps = sp.floor(number)
    base = number - steps + rest
    if not base.is_positive and _witness(base).contains_integer():
        return gamma
    return sp.gamma(base) * sp.rf(base, steps)
