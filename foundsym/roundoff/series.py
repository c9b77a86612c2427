"""A truncated series as a program, and a proved bound on how far it is from its formula.

Whoever proposes the coefficients is not trusted: the bound is for the very floats that the program holds.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial, reduce
from typing import NamedTuple

import sympy as sp
from flint import arb, arb_poly, ctx

from foundsym.model.functions import QUOTIENTS
from foundsym.program.lower import lower
from foundsym.program.nodes import ONE, Mark, Node, argument, constant, node, polynomial, within
from foundsym.prover.constants import exact_sign
from foundsym.prover.enclosures.balls import number_ball
from foundsym.prover.faults import Singular
from foundsym.prover.substitution import substituted
from foundsym.roundoff import taylor
from foundsym.roundoff.faults import Unprovable
from foundsym.roundoff.taylor import Imprecise, Model
from foundsym.support.deadline import checkpoint

_BITS = (400, 10_000, 30_000)  # each leading term that cancels inexactly takes up to 2,200, and 400 serve if none does
_CANCELLED_POWERS = 8  # of the radius, for which there are further bits: a tail is found as a difference
_PIECES = 64  # of the stretch, on each of which the value is bounded from below
_OVERLAP = 1 + 2.0**-20  # of the radius, for an argument whose rounding takes it to the wrong side of the stretch's end
_MOST_FACTORS = 30  # of a whole power that is taken as a product, which needs no radius of convergence

_FUNCTIONS = {sp.exp: taylor.exp, sp.log: taylor.log, sp.sin: taylor.sin, sp.cos: taylor.cos, sp.atan: taylor.atan}
# Each is an identity wherever both sides are real, and the left side is continuous there.
DEFINITIONS: dict[type, Callable[..., sp.Expr]] = {
    **QUOTIENTS,
    sp.asin: lambda x: sp.atan(x / sp.sqrt(1 - x**2)),
    sp.acos: lambda x: sp.pi / 2 - sp.atan(x / sp.sqrt(1 - x**2)),
    **{f: (lambda x, f=f: f(x).rewrite(sp.exp)) for f in (sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch)},
    **{f: (lambda x, f=f: f(x).rewrite(sp.log)) for f in (sp.asinh, sp.acosh, sp.atanh)},
}


class Truncation(NamedTuple):
    """v^start (c[0] + c[1] v^stride + ...), where v^root is the distance of x from `centre` on one `side`.

    At an infinite centre the distance is 1/|x|.
    """

    x: sp.Symbol
    centre: sp.Expr
    side: int
    root: int
    start: int
    stride: int
    coefficients: tuple[float, ...]

    @property
    def distance(self) -> Node:
        """The program for the distance. A centre that is no float is taken off in two parts, to keep its digits."""
        offset = argument(self.x.name)
        if self.centre.is_infinite:
            return node("div", constant(-self.side), offset)
        centre = lower(self.centre)
        for part in (centre.value, centre.rest):
            offset = node("sub", offset, constant(part)) if part else offset
        return offset if self.side == 1 else node("neg", offset)

    @property
    def program(self) -> Node:
        u, rest = sp.Symbol("u", positive=True), sp.Symbol("rest")
        base, lead = self.distance, sp.Rational(self.start, self.root)
        total = polynomial(lower(u ** sp.Rational(self.stride, self.root), {u: base}), reversed(self.coefficients))
        if self.centre.is_infinite:  # |x| itself, not the reciprocal of its reciprocal
            one, x = base.args
            base, lead = x if one is ONE else node("neg", x), -lead
        return lower(rest * u**lead, {u: base, rest: total}, careful=True)


def series_mark(expr: sp.Expr, series: Truncation, low: float, high: float) -> Mark:
    """The mark that lets `series.program` stand for `expr`, for x in low..high."""
    try:
        radius, ends = _region(series, low, high)
    except Unprovable:
        return Mark(math.inf)
    x = argument(series.x.name)
    return Mark(cache(partial(relative_remainder, expr, series, radius)), within(x, *ends), series.distance)


def _region(series: Truncation, low: float, high: float) -> tuple[float, list[float]]:
    """A distance that covers the stretch, and the least and greatest x within that distance."""
    side = series.side
    if series.centre.is_infinite:
        nearest = min(-side * low, -side * high) / _OVERLAP
        if nearest <= 0:
            raise Unprovable
        return _OVERLAP / nearest, sorted((-side * nearest, -side * math.inf))
    centre = lower(series.centre)
    if centre.rest:
        raise Unprovable
    width = max(side * (low - centre.value), side * (high - centre.value), 0.0) * _OVERLAP
    farthest = centre.value + side * width
    return abs(farthest - centre.value) * _OVERLAP, sorted((centre.value, farthest))


def relative_remainder(expr: sp.Expr, series: Truncation, radius: float) -> float:
    """A bound on |series - expr|/|expr| at the centre, and from 2^LEAST_LOG to `radius`; infinite if unproved."""
    radius = max(radius, 1e-300)  # a stretch may be the centre alone
    for bits in _BITS:
        try:
            with ctx.workprec(bits + _CANCELLED_POWERS * abs(math.frexp(radius)[1])):
                return max(_remainder(expr, series, radius), _gap_at_centre(expr, series))
        except Imprecise:
            continue
        except Unprovable:
            break
    return math.inf


def _remainder(expr: sp.Expr, series: Truncation, radius: float) -> float:
    """The models are in w = v/scale, which is at most 1."""
    scale = arb(radius).root(series.root)
    least = (arb(2) ** taylor.LEAST_LOG).root(series.root) / scale
    if series.centre.is_infinite:
        x = taylor.polynomial(-series.root, [-series.side / arb(radius)])
    else:
        step = taylor.polynomial(series.root, [series.side * arb(radius)])
        x = taylor.add(_number(series.centre), step) if series.centre != 0 else step
    exact = _Expansion(series.x, x, least).of(expr)
    if exact.start != series.start:
        raise Unprovable
    opposite = [arb(0)] * (len(series.coefficients) * series.stride)
    for k, coefficient in enumerate(series.coefficients):
        opposite[k * series.stride] = -arb(coefficient) * scale ** (series.start + k * series.stride)
    error = taylor.add(exact, taylor.polynomial(series.start, opposite))
    smallest = _least_size(exact)
    if not smallest > 0:
        raise Unprovable
    return math.nextafter(float(((taylor.norm(error.terms) + error.tail) / smallest).upper()), math.inf)


def _gap_at_centre(expr: sp.Expr, series: Truncation) -> float:
    """The same where the distance is zero, for which a model does not speak. It is none if `expr` has only a limit."""
    if series.centre.is_infinite:
        return 0.0
    try:
        value = substituted(expr, {series.x: series.centre})
    except Singular:
        return 0.0
    except ArithmeticError as fault:
        raise Unprovable from fault
    if series.start != 0:
        return 0.0 if series.start > 0 and exact_sign(value) == 0 else math.inf
    exact = _number(value).terms[0]
    gap = ((exact - series.coefficients[0]) / exact).abs_upper()
    return math.nextafter(float(gap), math.inf) if gap.is_finite() else math.inf


def _least_size(a: Model) -> arb:
    """A lower bound of the model over its first power."""
    with ctx.workprec(64):
        head = arb_poly([+term for term in a.terms])
        pieces = (arb((k + 0.5) / _PIECES, 0.5 / _PIECES) for k in range(_PIECES))
        return reduce(arb.min, (head(piece).abs_lower() for piece in pieces)) - a.tail


def _number(number: sp.Expr) -> Model:
    try:
        ball = number_ball(number)
    except ArithmeticError as fault:
        raise Unprovable from fault
    if not ball.imag.is_zero():
        raise Unprovable
    return taylor.polynomial(0, [ball.real])


class _Expansion(NamedTuple):
    """Models of expressions in `symbol`, which has the model `x`, for w from `least` to 1."""

    symbol: sp.Symbol
    x: Model
    least: arb

    def of(self, expr: sp.Expr) -> Model:
        """A model whose first coefficient is not zero."""
        checkpoint()
        return taylor.without_leading_zeros(self._model(expr), self.least)

    def _model(self, expr: sp.Expr) -> Model:
        if expr == self.symbol:
            return self.x
        if not expr.free_symbols:
            return _number(expr)
        if expr.is_Add:
            return reduce(taylor.add, map(self.of, expr.args))
        if expr.is_Mul:
            return reduce(taylor.multiply, map(self.of, expr.args))
        if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp < _MOST_FACTORS:
            return reduce(taylor.multiply, [self.of(expr.base)] * int(expr.exp))
        if expr.is_Pow and expr.exp.is_Rational:
            return taylor.power(self.of(expr.base), Fraction(expr.exp.p, expr.exp.q))
        if expr.is_Pow:
            return self.of(sp.exp(expr.exp * sp.log(expr.base), evaluate=False))
        if type(expr) in DEFINITIONS:
            return self.of(DEFINITIONS[type(expr)](*expr.args))
        if type(expr) not in _FUNCTIONS:
            raise Unprovable
        return _FUNCTIONS[type(expr)](self.of(expr.args[0]))
