"""A derivative in formula text. It is taken at once where its function cannot jump, and is else left to the prover."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from foundsym.model.hazards import Hazard, Kind, hazards_in
from foundsym.reading.losses import may_diverge, needs_of
from foundsym.support.deadline import attempt

_EFFORT = 0.5  # to look for a radicand's double roots
_WITHOUT_STEPS = (sp.exp, sp.sin, sp.cos, sp.log)  # none has two different finite limits at infinity


def derivative(f: sp.Expr, by: Sequence[sp.Expr], is_complex: bool) -> sp.Expr:
    """Differentiate `f` by variables and orders, as `sympy.diff` does. `is_complex` is said of the whole statement."""
    variables = [x for x in by if x.is_Symbol]
    if may_diverge(f) or f.has(sp.Derivative, sp.Product) or _may_jump(f, variables, is_complex):
        return sp.Derivative(f, *by)
    if _may_rest_on_a_kink(f, variables):
        return sp.Derivative(f, *by)
    slope = f.diff(*by)
    if slope.has(sp.Derivative, sp.Subs) or not _needs_of_terms(f) <= _needs_of_terms(slope):
        return sp.Derivative(f, *by)
    return slope.xreplace({kink: kink.args[0] / abs(kink.args[0]) for kink in slope.atoms(sp.sign)})  # none at a kink


def _may_rest_on_a_kink(f: sp.Expr, variables: Sequence[sp.Symbol]) -> bool:
    """Whether it may be at a kink on a whole region, as max(x + a, x + b) and |x - n x| may."""
    kinks = (hazard.gap for hazard in _met_by(f, variables) if hazard.kind == Kind.KINK)
    has_extreme = any(extreme.has(*variables) for extreme in f.atoms(sp.Min, sp.Max))
    return has_extreme or any(symbol.is_integer for gap in kinks for symbol in gap.free_symbols)


def _needs_of_terms(expr: sp.Expr) -> set[tuple[sp.Expr, bool]]:
    """What the terms of its sums need in order to have a value."""
    return {need for node in expr.atoms(sp.Sum) for need in needs_of(node.function)}


def _may_jump(f: sp.Expr, variables: Sequence[sp.Symbol], is_complex: bool) -> bool:
    """Whether it may jump at a step, across a cut, or where a divisor is zero."""
    if any(hazard.kind == Kind.JUMP for hazard in hazards_in(f)):
        return True
    hazards = _met_by(f, variables)
    cuts = [hazard.gap for hazard in hazards if hazard.has_cut]
    if is_complex and not all(gap.is_real for gap in cuts):
        return True
    divisors = [hazard.gap for hazard in hazards if hazard.is_divisor and not hazard.gap.is_nonzero]
    if not divisors:
        return False
    # A divisor makes a jump of a kink, as in x/|x| and x/sqrt(x^2 + x^4).
    kinks = [hazard.gap for hazard in hazards if hazard.kind == Kind.KINK and not hazard.gap.is_nonzero]
    radicands = [gap for gap in cuts if not gap.is_nonzero]
    if any(map(_has_two_sides, kinks)) or not all(_ends_at_its_zeros(gap, is_complex) for gap in radicands):
        return True
    return _may_make_a_step(f, variables, divisors)


def _met_by(expr: sp.Basic, variables: Sequence[sp.Symbol]) -> list[Hazard]:
    """The hazards that move with the variables."""
    return [hazard for hazard in hazards_in(expr) if hazard.gap.has(*variables)]


def _has_two_sides(gap: sp.Expr) -> bool:
    """Whether it may be zero inside the domain, unlike a variable whose range ends at zero."""
    is_end = gap.is_Symbol and (gap.is_nonnegative or gap.is_nonpositive)
    return not (is_end or gap.is_nonzero)


def _ends_at_its_zeros(radicand: sp.Expr, is_complex: bool) -> bool:
    """Whether a root exists on only one side of each zero and pole of its radicand, as beside a simple real one."""
    if is_complex:
        return not _has_two_sides(radicand)
    product = sp.Mul(*radicand.as_numer_denom())
    return bool(product.is_number or (product.is_polynomial() and attempt(_EFFORT, lambda: _is_simple(product))))


def _is_simple(expr: sp.Expr) -> bool:
    """Whether a polynomial has no repeated zero inside the domain."""
    polynomial = sp.Poly(expr.as_independent(*expr.free_symbols, as_Add=False)[1])
    if not all(each.is_Symbol or each == sp.pi for each in polynomial.gens):
        return False  # another constant may hide a square, as in x^2 - 2 sqrt(2) x + 2
    repeated = sp.Mul(*(factor.as_expr() for factor, times in polynomial.sqf_list()[1] if times > 1))
    return not any(map(_has_two_sides, sp.Mul.make_args(repeated)))


def _may_make_a_step(f: sp.Expr, variables: Sequence[sp.Symbol], divisors: Sequence[sp.Expr]) -> bool:
    """Whether a function may take a pole of its argument to a step, as in atan(1/x) and 1/(1 + exp(1/x))."""

    def has_pole(arg: sp.Basic) -> bool:
        return any(hazard.kind == Kind.POLE and _has_two_sides(hazard.gap) for hazard in _met_by(arg, variables))

    powers = (power for power in f.atoms(sp.Pow) if power.exp.has(*variables))
    outer = [function for function in (*f.atoms(sp.Function), *powers) if any(map(has_pole, function.args))]
    if len(outer) == 1 and isinstance(outer[0], _WITHOUT_STEPS):
        return bool(sp.Tuple(*divisors).has(*outer))
    return bool(outer)
