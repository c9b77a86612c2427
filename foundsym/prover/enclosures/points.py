"""An expression at a point where it may be singular, or at infinity. There a closed form's limit counts."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import sympy as sp
from flint import acb, ctx
from mpmath import mpf

from foundsym.model import Variable
from foundsym.prover.constants import numerical_sign
from foundsym.prover.enclosures.evaluator import Evaluator, Point, exactly, is_costly, reach_of
from foundsym.prover.faults import Divergent, NotReal, NoValue, Singular, Unresolved
from foundsym.prover.limits import common_limit, limit_at_zero
from foundsym.prover.series.coefficients import Coefficient
from foundsym.prover.series.scales import Judge, U
from foundsym.prover.substitution import substituted


def ball_or_limit(evaluator: Evaluator, expr: sp.Expr, point: Point, bits: int, judge: Judge = numerical_sign) -> acb:
    """At infinity or a singular point, the limit along several ways in from inside the domain."""
    if expr in (sp.oo, -sp.oo):
        raise Divergent("is infinite", 1 if expr > 0 else -1)
    places = {symbol: k for k, symbol in enumerate(sorted(point, key=lambda symbol: symbol.name))}
    symbols = free_symbols_of(expr)
    point = {symbol: value for symbol, value in point.items() if symbol in symbols}
    infinite = [symbol for symbol, value in point.items() if is_infinite(value)]
    if not infinite:
        with suppress(Singular):
            return evaluator.ball(expr, point, bits)
    _require_value_at_integers(expr, point)
    movable = [symbol for symbol in point if not symbol.is_integer]
    on_ends = [s for s in movable if isinstance(s, Variable) and float(point[s]) in s.bounds]
    for moving in () if is_costly(expr) else filter(None, (infinite, movable, on_ends)):
        try:
            with ctx.workprec(bits + 100 + 4 * reach_of(point)):
                paces = {symbol: places[symbol] for symbol in moving}  # the same for each side of a statement
                limit = common_limit(list(_limits(expr, exactly(point), paces, evaluator, judge)), judge)
            is_sharp = limit.ball.rel_accuracy_bits() >= bits
            return limit.ball if is_sharp else Evaluator(False, evaluator.is_strict).ball(limit.exact, {}, bits)
        except Singular:
            if moving is movable and not infinite:
                raise NoValue("has no value, here or beside it") from None
        except Unresolved:
            continue
    raise NoValue("has no value") if point and not (movable or infinite or is_costly(expr)) else Singular


def _require_value_at_integers(expr: sp.Expr, point: Point) -> None:
    """An integer has no limit. What is singular there for all values of the reals has no value."""
    integers = {symbol: value for symbol, value in point.items() if symbol.is_integer and not is_infinite(value)}
    try:
        substituted(expr, exactly(integers))
    except Singular:
        raise NoValue("has no value") from None
    except Unresolved:
        pass


def _limits(
    expr: sp.Expr, point: dict[sp.Symbol, sp.Expr], moving: dict[sp.Symbol, int], evaluator: Evaluator, judge: Judge
) -> Iterator[Coefficient | Divergent]:
    """Along two paths; and for a verdict along each axis too, on which a switch may stay as it is."""

    def along(path: dict[sp.Symbol, sp.Expr]) -> Coefficient | Divergent:
        try:
            return limit_at_zero(substituted(expr, point | path, evaluator.is_real), evaluator.is_real, judge)
        except Divergent as divergence:
            return divergence

    first, second = (_path(point, moving, turn) for turn in (0, 1))
    try:
        yield from map(along, [first] if first == second else [first, second])
    except NotReal as error:  # the path may have left a domain that is not a box
        raise Unresolved("a singular point lies on the edge of where the formula is real") from error
    has_axes = evaluator.is_strict and len(moving) > 1 and all(x.is_finite for x in point.values())
    for symbol in moving if has_axes else ():
        with suppress(Singular, NotReal, Unresolved):
            yield along(_path(point, {symbol: 0}, 0))


def _path(point: dict[sp.Symbol, sp.Expr], moving: dict[sp.Symbol, int], turn: int) -> dict[sp.Symbol, sp.Expr]:
    """The two turns differ in the side of each coordinate that has two, and in their paces and slopes."""
    path = {}
    for symbol, index in moving.items():
        low, high = symbol.bounds if isinstance(symbol, Variable) else (-math.inf, math.inf)
        at = point[symbol]
        side = 1 if float(at) <= low else -1 if float(at) >= high else (1, -1)[turn]
        step, small = (1, U) if len(moving) == 1 else (2 * index + 1 + turn, U ** (1 + (index + turn) % 2))
        path[symbol] = sp.sign(at) * step / small if at.is_infinite else at + side * step * small
    return path


@sp.cacheit
def free_symbols_of(expr: sp.Basic) -> set[sp.Symbol]:
    return expr.free_symbols


def is_infinite(value: Any) -> bool:
    return math.isinf(value) if isinstance(value, float | mpf) else value in (sp.oo, -sp.oo)
