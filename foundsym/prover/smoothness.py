"""Where an expression is analytic, where its zeros are thin, and the switches that the ranges decide."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import lru_cache
from itertools import permutations

import sympy as sp

from foundsym.model import Variable
from foundsym.model.functions import QUOTIENTS
from foundsym.model.hazards import BINDERS, Hazard, divisors_of, hazards_at, is_charted, parts_of
from foundsym.model.variables import value_inside
from foundsym.prover._seal import SEAL
from foundsym.prover.certificates import Certificate, Fact, Rule, SideCondition
from foundsym.prover.faults import NotReal, Open, Singular, Unresolved
from foundsym.prover.signs import has_value, is_nonnegative, is_nonzero, is_off_cut, is_positive, is_real, sign_of
from foundsym.prover.substitution import substituted

_WITNESSES = 2  # points tried, since one might be a zero by chance


def real_variables(expr: sp.Basic) -> frozenset[sp.Symbol]:
    return frozenset(symbol for symbol in expr.free_symbols if not symbol.is_integer)


def is_analytic(expr: sp.Expr, symbols: Collection[sp.Symbol]) -> bool:
    """Whether it has a value inside the ranges, and is analytic there in the real variables `symbols`."""
    hazards = ((hazard, part.args) for part in parts_of(expr) for hazard in hazards_at(part))
    return has_value(expr) and all(is_never_met(hazard, args, symbols) for hazard, args in hazards)


def analytic_proof(expr: sp.Expr, x: Variable) -> Certificate:
    """The proof that `expr` is analytic in `x` wherever its parameters give it a value. Raises Open."""
    if not is_charted(expr):
        raise Open("no rule is known for one of its functions")
    conditions = []
    for part in parts_of(expr):
        for hazard in (hazard for hazard in hazards_at(part) if hazard.gap.has(x)):
            if not is_never_met(hazard, part.args, [x]):
                raise Open("it may have a pole, a jump or a branch point", hazard.gap)
            conditions.append(SideCondition(hazard.gap, Fact.OFF_CUT if hazard.has_cut else Fact.NONZERO))
    return Certificate(SEAL, Rule.ANALYTIC, conditions=tuple(dict.fromkeys(conditions)))


def is_never_met(hazard: Hazard, args: Collection[sp.Basic], symbols: Collection[sp.Symbol]) -> bool:
    """Whether a function of `args` crosses no pole, switch or cut of this hazard as the `symbols` vary."""
    if hazard.gap.free_symbols.isdisjoint(symbols):
        return True
    if not hazard.has_cut:
        return is_nonzero(hazard.gap)
    # An argument that only changes its size keeps to its ray, even if that is the cut itself.
    varying = hazard.gap.as_independent(*symbols, as_Add=False)[1]
    return is_off_cut(hazard.gap) or (hazard.gap in args and bool(sign_of(varying)))


@lru_cache(maxsize=10_000)
def is_rarely_zero(expr: sp.Expr) -> bool:
    """Whether it vanishes on no region of its real variables, whatever values its integers have.

    An analytic function on a box that is not zero at one point is zero on no region.
    """
    if expr.is_Mul:
        return all(map(is_rarely_zero, expr.args))
    if expr.is_Pow and isinstance(expr.base, sp.gamma):
        return is_nonzero(expr) or is_rarely_zero(sp.sin(sp.pi * expr.base.args[0]))
    if expr.is_Pow or isinstance(expr, sp.Abs):
        return is_rarely_zero(expr.args[0])
    reals = real_variables(expr)
    if is_analytic(expr, reals) and any(_is_nonzero_at(expr, reals, turn) for turn in range(_WITNESSES)):
        return True
    quotient = expr.replace(lambda part: type(part) in QUOTIENTS, lambda part: QUOTIENTS[type(part)](*part.args))
    top, bottom = quotient.as_numer_denom()
    return is_nonzero(expr) or (bool(bottom.free_symbols) and is_rarely_zero(top))


def slope_of(expr: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """Its derivative; None if a divisor that this brings in may be zero on a region, as the m in that of K(m) may."""
    slope = expr.diff(x)
    return slope if all(map(is_rarely_zero, divisors_of(slope) - divisors_of(expr))) else None


def _is_nonzero_at(expr: sp.Expr, reals: Collection[sp.Symbol], turn: int) -> bool:
    try:
        return is_nonzero(substituted(expr, {x: value_inside(x, turn) for x in reals}))
    except (Singular, NotReal, Unresolved):
        return False


@lru_cache(maxsize=50_000)
def with_branches_resolved(expr: sp.Basic) -> sp.Basic:
    """`expr` without the absolute values, steps, extremes and conditions that the inside of the ranges decides."""
    if not expr.args or isinstance(expr, BINDERS):
        return expr
    args = [with_branches_resolved(arg) for arg in expr.args]
    node = expr if args == list(expr.args) else expr.func(*args)
    resolve = _RESOLVERS.get(type(node))
    resolved = resolve(node, *node.args) if resolve else None
    return node if resolved is None else resolved


def _absolute_value(node: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    if is_nonnegative(x):
        return x
    return -x if is_nonnegative(-x) else None


def _step(node: sp.Expr, x: sp.Expr, *at_zero: sp.Expr) -> sp.Expr | None:
    sign = sign_of(x)
    return None if sign is None else node.func(sign, *at_zero)


def _extreme(node: sp.Expr, *values: sp.Expr) -> sp.Expr | None:
    way = 1 if isinstance(node, sp.Max) else -1
    for winner, loser in permutations(values, 2):
        if is_real(winner) and is_nonnegative(way * (winner - loser)):
            return with_branches_resolved(node.func(*(value for value in values if value != loser)))
    return None


def _floor(node: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    if not is_real(x):
        return None
    whole = sp.floor(x.xreplace({symbol: value_inside(symbol, 0) for symbol in x.free_symbols}))
    return whole if whole.is_Integer and is_nonnegative(x - whole) and is_positive(whole + 1 - x) else None


def _ceiling(node: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    below = _floor(node, -x)
    return None if below is None else -below


def _angle(node: sp.Expr, y: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    if is_positive(x):
        return sp.atan(y / x)
    side = sign_of(y)
    return side * sp.pi / 2 - sp.atan(x / y) if side else None


def _comparison(node: sp.Rel, left: sp.Expr, right: sp.Expr) -> sp.Basic | None:
    gap = left - right
    if (sign := sign_of(gap)) is not None:
        return node.func(sign, 0)
    if isinstance(node, sp.Eq | sp.Ne):
        return node.func(1, 0) if is_nonzero(gap) else None
    side = 1 if isinstance(node, sp.Ge | sp.Lt) else -1  # on which zero gives the same answer
    return node.func(side, 0) if is_nonnegative(side * gap) else None


_RESOLVERS: dict[type, Callable[..., sp.Basic | None]] = {
    sp.Abs: _absolute_value,
    sp.floor: _floor,
    sp.ceiling: _ceiling,
    sp.atan2: _angle,
    sp.acot: lambda node, x: sp.atan(1 / x) if sign_of(x) else None,
    sp.im: lambda node, x: sp.S.Zero if is_real(x) else None,
    **dict.fromkeys((sp.re, sp.conjugate), lambda node, x: x if is_real(x) else None),
    **dict.fromkeys((sp.sign, sp.Heaviside, sp.arg), _step),
    **dict.fromkeys((sp.Min, sp.Max), _extreme),
    **dict.fromkeys((sp.Lt, sp.Le, sp.Gt, sp.Ge, sp.Eq, sp.Ne), _comparison),
}
