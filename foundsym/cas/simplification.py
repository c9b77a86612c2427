"""Limits, and plainer forms of an expression, as results on the whole domain."""

from __future__ import annotations

from functools import partial

import sympy as sp

from foundsym.cas.advice import ADVISOR
from foundsym.cas.assumptions import inverse, with_open_ranges
from foundsym.cas.fields import in_lowest_terms
from foundsym.cas.proposals import by_series, by_sympy
from foundsym.cas.special_cases import Result, established
from foundsym.model.formulas import written_out
from foundsym.model.hazards import BINDERS, is_complex
from foundsym.prover.inside import closed_inside
from foundsym.prover.recurrences import in_lowest_orders
from foundsym.prover.smoothness import with_branches_resolved
from foundsym.prover.statements import Statement
from foundsym.sampling.floats import moderate_points
from foundsym.sampling.values import value_at
from foundsym.support.deadline import attempt, tolerantly
from foundsym.support.errors import DerivationError


def limit_result(limit: sp.Expr, effort: float) -> Result:
    """Raises DerivationError."""
    if not isinstance(limit, sp.Limit):
        return Result(limit)
    value = closed_as_proved(limit) if limit.args[0].has(*BINDERS) else by_series(limit, effort)
    if value is None or value.has(sp.nan, *BINDERS):
        value = by_sympy(limit, effort)
    if value is None or value.has(sp.Limit, sp.AccumBounds, sp.nan, sp.zoo):
        raise DerivationError(f"found no value for {limit}")
    inside = with_open_ranges(value)
    value = with_positive_factors(sp.factor(value.xreplace(inside).xreplace(inverse(inside))))
    if result := established(limit, value, lambda special: limit_result(special, effort)):
        return result
    raise DerivationError(f"{value} was proposed for {limit}, but that could not be confirmed")


def closed_as_proved(expr: sp.Expr) -> sp.Expr:
    """`expr` with what the prover can close in it, inside the ranges."""
    return closed_inside(Statement(expr, sp.S.Zero, is_real=not is_complex(expr)), ADVISOR).left


def simplified(expr: sp.Expr, effort: float) -> Result:
    """As one factored fraction; or as it is, if that cannot be had or vouched for."""
    inside = with_open_ranges(expr)

    def plainest() -> sp.Expr:
        lowest = in_lowest_terms(in_lowest_orders(with_branches_resolved(expr.xreplace(inside))))
        return with_positive_factors(lowest.xreplace(inverse(inside)))

    value = attempt(effort, plainest)
    if value is None or value == expr:
        return Result(expr)
    vouched = partial(established, expr, value, partial(simplified, effort=effort))
    # What is not real throughout is simplified on the principal branches.
    return tolerantly(vouched) or tolerantly(partial(vouched, is_real=False)) or Result(expr)


def with_positive_factors(expr: sp.Expr) -> sp.Expr:
    """With each bracket turned so that it is positive at one point: 1 - nu rather than nu - 1."""
    [point] = moderate_points(expr.free_symbols, 1)

    def is_negative(base: sp.Expr) -> bool:
        return not is_complex(base) and bool(tolerantly(lambda: value_at(written_out(base), point) < 0))

    factors = []
    for factor in sp.Mul.make_args(expr):
        base, power = factor.as_base_exp()
        is_turned = base.is_Add and power.is_Integer and is_negative(base)
        factors += [sp.S.NegativeOne**power, (-base) ** power] if is_turned else [factor]
    return sp.Mul(*factors)
