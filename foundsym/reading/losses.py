"""Keeping what SymPy's automatic simplification would lose: where a formula has a value."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import sympy as sp

from foundsym.model.hazards import BINDERS, WITH_ORDER, Hazard, Kind, hazards_at, hazards_in
from foundsym.model.variables import value_inside


def may_diverge(expr: sp.Basic) -> set[sp.Basic]:
    """Its integrals, limits and infinite series."""
    series = expr.atoms(sp.Sum, sp.Product)
    endless = {node for node in series if any(end.is_infinite for limit in node.limits for end in limit[1:])}
    return endless | expr.atoms(sp.Integral, sp.Limit)


def may_lack_a_value(expr: sp.Basic) -> set[sp.Basic]:
    """What may diverge, and the finite sums, products and cases of which a part may have no value."""
    series = {node for node in expr.atoms(sp.Sum, sp.Product) if needs_of(node.function)}
    cases = {node for node in expr.atoms(sp.Piecewise) if node.args[-1].cond != sp.true or needs_of(node)}
    return may_diverge(expr) | series | cases


def needs_of(expr: sp.Basic) -> set[tuple[sp.Expr, bool]]:
    """Its divisors and radicands that may leave it with no value, each with whether it has a cut."""
    hazards = (hazard for hazard in hazards_in(expr) if not (hazard.is_switch or hazard.gap.is_positive))
    return {(hazard.gap, hazard.has_cut) for hazard in hazards}


def is_kept(part: sp.Basic, whole: sp.Basic) -> bool:
    """Whether `whole` still needs `part` to have a value. A power of cases has become cases of powers."""
    if not isinstance(part, sp.Piecewise):
        return bool(whole.has(part))
    alike = (each for each in whole.atoms(sp.Piecewise) if len(each.args) == len(part.args))
    return any(
        all(
            new.cond == old.cond and needs_of(old.expr) <= needs_of(new.expr)
            for old, new in zip(part.args, each.args, strict=True)
        )
        for each in alike
    )


class Need(NamedTuple):
    """A hazard of one operation. Its cut is none where `order`, an exponent or the order of a function, is whole."""

    hazard: Hazard
    order: sp.Expr | None


@sp.cacheit
def needs_throughout(expr: sp.Basic) -> tuple[Need, ...]:
    """Those that count at every point, unlike those in one of several cases."""
    if isinstance(expr, sp.Piecewise):
        return needs_throughout(expr.args[0].cond)
    inner = (need for arg in (() if isinstance(expr, BINDERS) else expr.args) for need in needs_throughout(arg))
    own = (Need(hazard, _doubtful_order(expr)) for hazard in hazards_at(expr))
    return tuple(dict.fromkeys([*inner, *own]))


def needs_inside(function: Callable[..., sp.Basic], values: Sequence[sp.Basic]) -> list[Need]:
    """Those of a function that is a formula in two arguments, whose parts cancel at once in log(x, x) or mod(n, n)."""
    if len(values) != 2 or not all(isinstance(value, sp.Expr) and value.free_symbols for value in values):
        return []
    stand_ins = {sp.Dummy(real=True): value for value in values}
    general = function(*stand_ins)
    needs = needs_throughout(general) if general.is_Add or general.is_Mul else ()
    return [
        Need(hazard._replace(gap=hazard.gap.xreplace(stand_ins)), order) for hazard, order in needs if order is None
    ]


def _doubtful_order(node: sp.Basic) -> sp.Expr | None:
    """Its exponent or order without its sign, if it has one that may be whole, as n (n + 1)/2 is."""
    if not isinstance(node, WITH_ORDER):
        return None
    order = node.exp if node.is_Pow else node.args[0]
    if order.is_Rational:
        return None
    return -order if order.could_extract_minus_sign() else order


def guarded(expr: sp.Expr, needed: Iterable[Need], is_real: bool) -> sp.Expr:
    """sqrt(x)^2 has become x, but is still real only for x >= 0. The result is NaN if it can have no value."""
    kept = needs_throughout(expr)
    cuts = {(hazard.gap, order) for hazard, order in kept if hazard.has_cut}
    divisors = {(hazard.gap, order) for hazard, order in kept if hazard.is_divisor}
    jumps = sp.Tuple(*(hazard.gap for hazard in hazards_in(expr) if hazard.kind == Kind.JUMP))
    conditions: list[sp.Basic] = []
    for hazard, order in dict.fromkeys(needed):
        gap = hazard.gap
        is_cut_lost = hazard.has_cut and cuts.isdisjoint({(gap, order), (gap, None)})
        if is_real and is_cut_lost and not (gap.has(sp.I) or gap.is_nonnegative):
            conditions.append(sp.false if gap.is_negative else sp.Ge(gap, 0, evaluate=False))
        if hazard.is_divisor and divisors.isdisjoint({(gap, order), (gap, None)}) and not gap.is_nonzero:
            may_jump = not gap.free_symbols.isdisjoint(jumps.free_symbols)  # so its limit need not be its value
            conditions += [_kept_division(gap)] if may_jump else _for_isolated_zeros(gap)
    return sp.Piecewise((expr, sp.And(*conditions))) if conditions else expr


def _kept_division(divisor: sp.Expr) -> sp.Basic:
    """A condition that is true wherever the division has a value."""
    return sp.Ge(1 / abs(divisor), 0, evaluate=False)


def _for_isolated_zeros(divisor: sp.Expr) -> list[sp.Basic]:
    """The condition for the zeros of `divisor` to be isolated real points, where a limit can stand in."""
    reals = [symbol for symbol in divisor.free_symbols if not symbol.is_integer]
    if not reals:
        return [] if divisor.is_zero is False else [sp.Ne(divisor, 0, evaluate=False)]
    if divisor.has(*BINDERS) or any(h.kind != Kind.POLE and not h.gap.is_positive for h in hazards_in(divisor)):
        return [_kept_division(divisor)]
    # It is analytic, so it is zero on a region only if it is zero everywhere, as sin(n x) is for n = 0.
    samples = [divisor.xreplace({x: value_inside(x, turn) for x in reals}) for turn in (0, 1)]
    if any(sample.is_zero is False for sample in samples):
        return []
    if 0 in samples:  # SymPy would drop the condition 0 != 0
        return [_kept_division(divisor)]
    return [sp.Or(*(sp.Ne(sample, 0, evaluate=False) for sample in samples))]
