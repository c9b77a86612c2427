"""Reference values for kernels: an expression at a point to a stated number of bits, or its limit there."""

from __future__ import annotations

from typing import Any

import sympy as sp
from flint import acb
from mpmath import mp

from foundsym.model.hazards import is_complex, is_complex_valued
from foundsym.model.numerals import midpoint
from foundsym.prover.enclosures.evaluator import BINDER_BITS, Evaluator, Point, is_costly
from foundsym.prover.enclosures.points import ball_or_limit, free_symbols_of, is_infinite
from foundsym.prover.faults import Divergent, Singular, Unresolved
from foundsym.sampling.heat import with_extreme_series_closed

_is_complex = sp.cacheit(is_complex)


def value_at(expr: sp.Expr, point: Point, bits: int = 70) -> Any:
    """An mpf, or an mpc, right to `bits`; where the expression is singular, its limit, which may be infinite.

    Raises NoValue or Unresolved.
    """
    if is_costly(expr):
        expr = with_extreme_series_closed(expr, lambda time: value_at(time, point))
    try:
        ball = ball_or_limit(Evaluator(not _is_complex(expr), is_strict=False), expr, point, bits)
    except Divergent as divergence:
        if not divergence.sign:
            raise
        return divergence.sign * mp.inf
    if ball.rel_accuracy_bits() >= min(bits, BINDER_BITS // 2):
        return _complex_midpoint(ball) if is_complex_valued(expr) else midpoint(ball)
    if ball.abs_upper() < (2.0**-60 if is_costly(expr) else 2.0**-1074):
        return mp.zero
    raise Unresolved("the digits cancel beyond the working precision")


def is_singular_at(expr: sp.Expr, point: Point) -> bool:
    """Whether `value_at` would need a limit."""
    if is_costly(expr):
        return False
    if any(is_infinite(point[symbol]) for symbol in free_symbols_of(expr)):
        return True
    try:
        Evaluator(not _is_complex(expr), is_strict=False).ball(expr, point, 10)
    except ArithmeticError as fault:
        return isinstance(fault, Singular)
    return False


def _complex_midpoint(ball: acb) -> Any:
    return mp.make_mpc((midpoint(ball)._mpf_, midpoint(acb(ball.imag))._mpf_))


def holds_at(condition: sp.Basic, point: Point) -> bool:
    """Whether an inequality is true at a finite point."""
    point = {symbol: point[symbol] for symbol in free_symbols_of(condition)}
    return not any(map(is_infinite, point.values())) and bool(Evaluator(is_strict=False).holds(condition, point))
