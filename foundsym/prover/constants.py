"""The exact sign of a constant. A ball shows that a number is not zero; only algebra shows that it is."""

from __future__ import annotations

from functools import lru_cache

import sympy as sp
from flint import acb, ctx

from foundsym.prover.algebra import is_identically_zero
from foundsym.prover.enclosures.balls import number_ball
from foundsym.prover.enclosures.functions import NOT_A_NUMBER
from foundsym.prover.enclosures.switches import side_of

_PRECISIONS = (128, 2400)  # the second spans the range of float64 with room to spare


@lru_cache(maxsize=4096)
def exact_sign(value: sp.Expr) -> int | None:
    """Of a real constant: -1, 0 or 1, or None if it cannot be told."""
    sign = numerical_sign(value)
    return sign if sign != 0 or value == 0 or is_identically_zero(value) else None


def exact_floor(value: sp.Expr) -> int | None:
    """The floor of a real constant, or None if it cannot be told."""
    for precision in _PRECISIONS:
        ball = _ball(value, precision)
        if ball.imag.is_zero() and ball.real.rad() < 0.25:
            with ctx.workprec(precision):
                nearest = int((ball.real.mid() + 0.5).floor().mid().unique_fmpz() or 0)
            side = exact_sign(value - nearest)
            return None if side is None else nearest - (side < 0)
    return None


def numerical_sign(value: sp.Expr) -> int | None:
    """The same, but what vanishes to 700 digits counts as zero. That suits a float's value, but no verdict."""
    if value.is_Rational:
        return (value.p > 0) - (value.p < 0)
    for precision in _PRECISIONS:
        if side := side_of(ball := _ball(value, precision)):
            return side
    return 0 if ball.is_finite() or not value.has(sp.zoo, sp.nan, sp.oo, -sp.oo) else None


def _ball(value: sp.Expr, precision: int) -> acb:
    try:
        with ctx.workprec(precision):
            return number_ball(value)
    except ArithmeticError:
        return NOT_A_NUMBER
