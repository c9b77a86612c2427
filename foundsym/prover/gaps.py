"""The two sides of a statement at one point: apart, without a value, or equal to so many digits."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

import sympy as sp
from flint import acb, arb, ctx
from mpmath import mp

from foundsym.model import Variable
from foundsym.model.numerals import midpoint
from foundsym.prover.constants import exact_sign
from foundsym.prover.enclosures.balls import Pass, ball_of, number_ball
from foundsym.prover.enclosures.evaluator import Evaluator, is_costly
from foundsym.prover.enclosures.points import ball_or_limit
from foundsym.prover.faults import Divergent, NoValue, Singular, Unresolved
from foundsym.prover.statements import Statement

Point = dict[Variable, sp.Expr]
BITS = 110


class Gap(NamedTuple):
    """`error` is the relative gap, as an mpf. `bits` is how well both values are known, if they do not differ."""

    left: acb | NoValue
    right: acb | NoValue
    error: Any
    differs: bool
    bits: int = 0


def gap_at(statement: Statement, point: Point, evaluator: Evaluator, depth: int = 0) -> Gap | None:
    """None where the statement says nothing: outside its conditions, or on a pole of both sides.

    With a `depth`, the difference is also taken at that precision. Raises Unresolved.
    """
    if not all(evaluator.holds(condition, point) for condition in statement.requires):
        return None
    values: dict[sp.Expr, acb | NoValue] = {}
    for side in sorted(statement.sides, key=is_costly):
        try:
            values[side] = ball_or_limit(evaluator, side, point, BITS, exact_sign)
        except Singular:
            return None
        except NoValue as fault:
            if isinstance(fault, Divergent) and side.free_symbols and not is_costly(side):
                return None  # a closed form's pole; if the other side has none, they differ beside it
            values[side] = fault
    left, right = (values[side] for side in statement.sides)
    if isinstance(left, acb) and isinstance(right, acb):
        return _between(statement, left, right, point, depth)
    if isinstance(left, Divergent) and isinstance(right, Divergent):
        are_infinite_limits = all(isinstance(side, sp.Limit) for side in statement.sides) and left.sign and right.sign
        if are_infinite_limits or any(side.is_infinite for side in statement.sides):
            if not (left.sign and right.sign):
                raise Unresolved("one side has no finite value, but it is not known whether it tends to infinity")
            is_same = left.sign == right.sign
            return Gap(left, right, 0 if is_same else mp.inf, not is_same, BITS)
        if is_on_an_end(point):
            return None
    return Gap(left, right, mp.inf, True)


def is_on_an_end(point: Point) -> bool:
    return any(value in (v.low, v.high) and not v.integer for v, value in point.items())


def _between(statement: Statement, left: acb, right: acb, point: Point, depth: int) -> Gap:
    with ctx.workprec(4 * BITS):
        difference = left - right
        size = left.abs_lower().max(right.abs_lower())
        bits = _bits(size if size > 0 else arb(1), difference.rad())
    if depth and difference.contains(0) and not statement.is_costly:
        with suppress(ArithmeticError), ctx.workprec(depth):
            balls = {v: number_ball(value) for v, value in point.items()}
            deep = ball_of(statement.difference, Pass(balls, statement.is_real))
            for side in () if deep.contains(0) else statement.sides:  # a singular part may cancel; then limits count
                ball_of(side, Pass(balls, statement.is_real))
            difference = deep
    if difference.contains(0):
        return Gap(left, right, 0, False, bits)
    with ctx.workprec(BITS):
        differs = bool(abs(difference) > abs(right) * arb(statement.rtol))
        error = mp.inf if right.contains(0) else +midpoint(acb(abs(difference) / abs(right)))
    return Gap(left, right, error, differs, bits)


def _bits(size: arb, radius: arb) -> int:
    if radius.is_zero():
        return BITS
    ratio = (size / radius).log() / arb(2).log()
    return int(max(min(float(ratio.mid()), BITS), 0)) if ratio.is_finite() else 0
