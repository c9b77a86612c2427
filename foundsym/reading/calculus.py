"""Derivatives, and keeping what SymPy's automatic simplification would forget: where a formula has a value."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import sympy as sp

from foundsym.model.hazards import BINDERS, Hazard, Kind, hazards_at, hazards_in, is_complex
from foundsym.model.variables import value_inside
from foundsym.support.deadline import attempt

_EFFORT = 0.5  # to look for a radicand's double roots
_WITHOUT_STEPS = (sp.exp, sp.sin, sp.cos, sp.log)  # none has two different finite limits at infinity


def derivative(f: sp.Expr, by: Sequence[sp.Expr]) -> sp.Expr:
    """It is left to be decided where the rules need a cause: across a jump or a cut, and in an integral or a series."""
    jumps = [h for h in hazards_in(f) if h.kind == Kind.JUMP or (h.has_cut and is_complex(h.gap))]
    if jumps or may_diverge(f) or f.has(sp.Derivative, sp.Product) or _may_jump_at_a_pole(f, by):
        return sp.Derivative(f, *by)
    slope = f.diff(*by)
    if slope.has(sp.Derivative, sp.Subs) or not _gaps_in_terms(f) <= _gaps_in_terms(slope):
        return sp.Derivative(f, *by)
    return slope.xreplace({kink: kink.args[0] / abs(kink.args[0]) for kink in slope.atoms(sp.sign)})  # none at a kink


def _gaps_in_terms(expr: sp.Expr) -> set[tuple[sp.Expr, bool]]:
    return {gap for node in expr.atoms(sp.Sum) for gap in _gaps(node.function)}


def _may_jump_at_a_pole(f: sp.Expr, by: Sequence[sp.Expr]) -> bool:
    """As x/|x|, x/sqrt(x^2 + x^4), atan(1/x) and 1/(1 + exp(1/x)) do."""
    variables = [x for x in by if x.is_Symbol]

    def hazards(expr: sp.Basic, *kinds: Kind) -> list[sp.Expr]:
        found = (hazard.gap for hazard in hazards_in(expr) if hazard.kind in kinds and hazard.gap.has(*variables))
        return [gap for gap in found if not gap.is_nonzero]

    def has_two_sides(gap: sp.Expr) -> bool:
        is_end = gap.is_Symbol and (gap.is_nonnegative or gap.is_nonpositive)
        return not is_end

    if not (divisors := hazards(f, Kind.POLE, Kind.LOG)):
        return False
    if any(map(has_two_sides, hazards(f, Kind.KINK))) or any(map(_may_touch_zero, hazards(f, Kind.ROOT, Kind.LOG))):
        return True
    functions = [*f.atoms(sp.Function), *(power for power in f.atoms(sp.Pow) if power.exp.has(*variables))]
    steps = [g for g in functions if any(has_two_sides(gap) for arg in g.args for gap in hazards(arg, Kind.POLE))]
    is_plain = len(steps) == 1 and isinstance(steps[0], _WITHOUT_STEPS) and not sp.Tuple(*divisors).has(*steps)
    return bool(steps) and not is_plain


def _may_touch_zero(radicand: sp.Expr) -> bool:
    """A root has a kink only where its radicand has a double zero. Across a simple one it stops being real."""
    top = radicand.as_numer_denom()[0]
    return not (top.is_polynomial() and attempt(_EFFORT, lambda: top.is_number or sp.Poly(top).is_sqf))


def may_diverge(expr: sp.Basic) -> set[sp.Basic]:
    """Its integrals, limits and infinite series."""
    series = expr.atoms(sp.Sum, sp.Product)
    endless = {node for node in series if any(end.is_infinite for limit in node.limits for end in limit[1:])}
    return endless | expr.atoms(sp.Integral, sp.Limit)


def may_lack_a_value(expr: sp.Basic) -> set[sp.Basic]:
    """What may diverge, and the finite sums, products and cases of which a part may have no value."""
    series = {node for node in expr.atoms(sp.Sum, sp.Product) if _needs_of(node.function)}
    cases = {node for node in expr.atoms(sp.Piecewise) if node.args[-1].cond != sp.true or _needs_of(node)}
    return may_diverge(expr) | series | cases


def _needs_of(expr: sp.Basic) -> set[Hazard]:
    return {hazard for hazard in hazards_in(expr) if not (hazard.is_switch or hazard.gap.is_positive)}


def is_kept(part: sp.Basic, whole: sp.Basic) -> bool:
    """Whether `whole` still needs `part` to have a value. A power of cases has become cases of powers."""
    if not isinstance(part, sp.Piecewise):
        return bool(whole.has(part))
    alike = (each for each in whole.atoms(sp.Piecewise) if len(each.args) == len(part.args))
    return any(
        all(
            new.cond == old.cond and _gaps(old.expr) <= _gaps(new.expr)
            for old, new in zip(part.args, each.args, strict=True)
        )
        for each in alike
    )


def _gaps(expr: sp.Basic) -> set[tuple[sp.Expr, bool]]:
    return {(hazard.gap, hazard.has_cut) for hazard in _needs_of(expr)}


@sp.cacheit
def hazards_throughout(expr: sp.Basic) -> tuple[Hazard, ...]:
    """Those that count at every point, unlike those in one of several cases."""
    if isinstance(expr, sp.Piecewise):
        return hazards_throughout(expr.args[0].cond)
    inner = () if isinstance(expr, BINDERS) else expr.args
    return tuple(dict.fromkeys([*(hazard for arg in inner for hazard in hazards_throughout(arg)), *hazards_at(expr)]))


def guarded(expr: sp.Expr, needed: Iterable[Hazard], is_real: bool) -> sp.Expr:
    """sqrt(x)^2 has become x, but is still real only for x >= 0. The result is NaN if it can have no value."""
    kept = hazards_throughout(expr)
    cuts = {hazard.gap for hazard in kept if hazard.has_cut}
    divisors = {hazard.gap for hazard in kept if hazard.kind in (Kind.POLE, Kind.LOG)}
    conditions: list[sp.Basic] = []
    for hazard in dict.fromkeys(needed):
        gap = hazard.gap
        if is_real and hazard.has_cut and gap not in cuts and not (gap.has(sp.I) or gap.is_nonnegative):
            conditions.append(sp.false if gap.is_negative else sp.Ge(gap, 0, evaluate=False))
        if hazard.kind in (Kind.POLE, Kind.LOG) and gap not in divisors and not gap.is_nonzero:
            conditions += _for_isolated_zeros(gap)
    return sp.Piecewise((expr, sp.And(*conditions))) if conditions else expr


def _for_isolated_zeros(divisor: sp.Expr) -> list[sp.Basic]:
    """The condition for the zeros of `divisor` to be isolated real points, where a limit can stand in."""
    reals = [symbol for symbol in divisor.free_symbols if not symbol.is_integer]
    if not reals:
        return [] if divisor.is_zero is False else [sp.Ne(divisor, 0, evaluate=False)]
    if divisor.has(*BINDERS) or any(h.kind != Kind.POLE and not h.gap.is_positive for h in hazards_in(divisor)):
        return [sp.Ge(1 / abs(divisor), 0, evaluate=False)]  # true wherever it has a value; so the division is kept
    # It is analytic, so it is zero on a region only if it is zero everywhere, as sin(n x) is for n = 0.
    samples = [divisor.xreplace({x: value_inside(x, turn) for x in reals}) for turn in (0, 1)]
    if any(sample.is_zero is False for sample in samples):
        return []
    return [sp.Or(*(sp.Ne(sample, 0, evaluate=False) for sample in samples))]
