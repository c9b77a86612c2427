"""An expression at an exact point, as a ball that is sure to hold its value. The precision rises as needed."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp
from flint import acb, arb, ctx

from foundsym.model import Variable
from foundsym.model.hazards import BINDERS
from foundsym.prover.constants import exact_sign, numerical_sign
from foundsym.prover.enclosures.balls import Pass, ball_of, number_ball, truth_of
from foundsym.prover.enclosures.integrals import is_analytic_at
from foundsym.prover.enclosures.multiple import integral_ball
from foundsym.prover.enclosures.quadrature import Rule
from foundsym.prover.enclosures.sums import sum_ball
from foundsym.prover.faults import Divergent, Imprecise, NotReal, NoValue, Singular, Unresolved
from foundsym.prover.limits import limit_of
from foundsym.prover.substitution import substituted
from foundsym.support.deadline import checkpoint

Point = Mapping[sp.Symbol, Any]

BINDER_BITS = 88  # for integrals and sums: 26 digits, which show a slip in the twentieth
_GUARD_BITS = 40
_BINDER_PRECISIONS = (128, 320)  # the second is for an integrand that cancels
_USUAL_REACH = 200  # bits added for a huge or tiny input; more would slow every quadrature there
_CHEAP = 10_000  # evaluations; past that, what holds an integral back is not the precision
_BELOW_EVERY_FLOAT = arb(2) ** -1200
_DEEP = 1300  # bits at which a value that is still not told from zero is below every float


@dataclass
class Evaluator:
    """Without `is_strict`, what vanishes at the highest precision is zero, as suits a float's reference value."""

    is_real: bool = True
    is_strict: bool = True
    evaluations: int = 0
    _known: dict[sp.Expr, acb | ArithmeticError] = field(default_factory=dict)

    def ball(self, expr: sp.Expr, point: Point, bits: int) -> acb:
        """Right to `bits` if that can be had. Raises NoValue, Singular or Unresolved."""
        precision, ceiling = bits + _GUARD_BITS, 0
        while True:
            checkpoint()
            is_last = precision >= ceiling > 0
            try:
                with ctx.workprec(precision):
                    ball = ball_of(expr, self._pass(point, is_last))
                right = ball.rel_accuracy_bits()
                if is_last or right >= bits or ball.is_zero() or (right > BINDER_BITS // 2 and is_costly(expr)):
                    return ball
                if precision >= _DEEP and ball.abs_upper() < _BELOW_EVERY_FLOAT and right < 8:
                    return ball
                missing = bits - right + 30 if right > 8 else 2 * precision
            except Imprecise:
                if is_last:
                    raise
                missing = 2 * precision
            ceiling = ceiling or 2 * bits + _DEEP + 300 + 10 * reach_of(point)
            precision = min(precision + missing, ceiling)

    def holds(self, condition: sp.Basic, point: Point) -> bool | None:
        for precision, is_last in ((128, False), (_DEEP, True)):
            try:
                with ctx.workprec(precision):
                    if (truth := truth_of(condition, self._pass(point, is_last))) is not None:
                        return truth
            except ArithmeticError:
                continue
        return None

    def _pass(self, point: Point, snapping: bool) -> Pass:
        def is_zero(part: sp.Expr, radius: arb) -> bool:
            if is_costly(part):
                return False
            if not self.is_strict and radius < 1:  # a wide ball has not vanished: cosh(k) - sinh(k) + 1 is 1
                return True
            try:
                value = substituted(part, exactly(point))
            except (Singular, NotReal):
                return False
            if not self.is_strict:
                return bool(value == 0)
            return all(exact_sign(x) == 0 for x in (value.as_real_imag() if value.has(sp.I) else [value]))

        balls = {symbol: number_ball(value) for symbol, value in point.items()}
        return Pass(balls, self.is_real, False, is_zero if snapping else None, lambda node, _: self._bound(node, point))

    def _bound(self, node: sp.Expr, point: Point) -> acb:
        point = exactly({symbol: point[symbol] for symbol in node.free_symbols})
        key = sp.Tuple(node, *sorted(point.items(), key=sp.default_sort_key))
        if key not in self._known:
            try:
                self._known[key] = self._at_any_size(with_own_symbols(node), point)
            except ArithmeticError as fault:
                self._known[key] = Unresolved(str(fault)) if isinstance(fault, Imprecise) else fault
        if isinstance(found := self._known[key], ArithmeticError):
            raise found
        return found

    def _at_any_size(self, node: sp.Expr, point: dict[sp.Symbol, sp.Expr]) -> acb:
        """cosh(pi b) has no right digit until the precision covers the whole of pi b. That is slow, so it is last."""
        reach = reach_of(point)
        try:
            return self._sharpened(node, point, min(reach, _USUAL_REACH))
        except Unresolved:
            if not (isinstance(node, sp.Sum) and _USUAL_REACH < reach <= _DEEP):
                raise
        return self._sharpened(node, point, reach)

    def _sharpened(self, node: sp.Expr, point: dict[sp.Symbol, sp.Expr], extra_bits: int) -> acb:
        for precision in _BINDER_PRECISIONS:
            rule = Rule(BINDER_BITS, self.is_real, lambda constant: self.ball(constant, {}, BINDER_BITS + 30))
            try:
                with ctx.workprec(precision + extra_bits):
                    ball = self._enclosed(node, point, rule)
            finally:
                self.evaluations += rule.evaluations
            if ball.rel_one_accuracy_bits() > BINDER_BITS // 2 or rule.evaluations > _CHEAP:
                break
        return ball

    def _enclosed(self, node: sp.Expr, point: dict[sp.Symbol, sp.Expr], rule: Rule) -> acb:
        if isinstance(node, sp.Derivative):
            return self._derivative(node, point, rule)
        node = substituted(node, point, self.is_real)
        if node.has(sp.zoo, sp.nan) or (self.is_real and node.has(sp.I)):
            raise Unresolved("a branch has no real value")
        if isinstance(node, sp.Integral):
            return integral_ball(node, rule)
        if isinstance(node, sp.Sum | sp.Product):
            return sum_ball(node, rule)
        if not isinstance(node, sp.Limit):
            return rule.constant(node)
        inner, symbol, target, _ = node.args
        if not is_costly(inner):
            found = limit_of(node, self.is_real, exact_sign if self.is_strict else numerical_sign)
            value = found.ball if found.ball.rel_accuracy_bits() > BINDER_BITS else rule.constant(found.exact)
            return acb(value.real) if self.is_real else value
        if target.is_infinite or not is_analytic_at(inner, {symbol: target}, rule):
            raise Unresolved("a limit is moved inside an integral or sum only where that is plainly smooth")
        return rule.constant(inner.xreplace({symbol: target}))

    def _derivative(self, node: sp.Derivative, point: dict[sp.Symbol, sp.Expr], rule: Rule) -> acb:
        """The rules of differentiation hold where the expression is analytic. Where it jumps there is no derivative."""
        f = node.expr
        if is_analytic_at(f, point, rule):
            if (slope := f.diff(*node.variable_count)).has(sp.Derivative, sp.Subs):
                raise Unresolved(f"no rule is known for the derivative of {f}")
            return self.ball(slope, point, BINDER_BITS)
        if is_costly(f):
            raise Unresolved("a derivative is moved inside an integral or sum only where that is plainly smooth")
        here = self.ball(f, point, BINDER_BITS)
        for x in node.variables:
            if not (isinstance(x, Variable) and point[x] in (x.low, x.high)):
                others = {symbol: value for symbol, value in point.items() if symbol != x}
                try:
                    is_continuous = self.ball(sp.Limit(f, x, point[x], "+-"), others, BINDER_BITS).overlaps(here)
                except Divergent:
                    is_continuous = False
                if not is_continuous:
                    raise NoValue("has no derivative, since it jumps")
        raise Singular


@sp.cacheit
def is_costly(expr: sp.Basic) -> bool:
    return bool(expr.has(*BINDERS))


@sp.cacheit
def with_own_symbols(node: sp.Expr) -> sp.Expr:
    """The running variables as fresh real symbols, which carry no range and clash with no parameter."""
    if isinstance(node, sp.Limit):
        inner, symbol, target, side = node.args
        own = sp.Dummy(symbol.name, **{"integer" if symbol.is_integer else "real": True})
        return sp.Limit(inner.xreplace({symbol: own}), own, target, side)
    if isinstance(node, sp.Derivative) or any(len(limit) != 3 for limit in node.limits):
        return node
    function = node.function
    limits: list[sp.Tuple] = []
    for symbol, *ends in node.limits:
        own = sp.Dummy(symbol.name, **{"real" if isinstance(node, sp.Integral) else "integer": True})
        function = function.xreplace({symbol: own})
        limits = [*(limit.xreplace({symbol: own}) for limit in limits), sp.Tuple(own, *ends)]
    return node.func(function, *limits)


def exactly(point: Point) -> dict[sp.Symbol, sp.Expr]:
    return {symbol: as_sympy(value) for symbol, value in point.items()}


def as_sympy(value: Any) -> sp.Expr:
    """The very number that a float or an mpf holds."""
    if isinstance(value, sp.Basic):
        return value
    if abs(value) == math.inf:
        return sp.oo if value > 0 else -sp.oo
    mantissa, exponent = arb(value).man_exp()
    return sp.Integer(int(mantissa)) * sp.Integer(2) ** int(exponent)


def reach_of(point: Point) -> int:
    """The largest binary exponent, either way, among the coordinates, or their length in bits past a float's."""
    reach = 0
    for value in point.values():
        if isinstance(value, float):
            reach = max(reach, abs(math.frexp(value)[1]))
        elif (number := as_sympy(value)).is_Rational:
            reach = max(reach, max(number.p.bit_length(), number.q.bit_length()) - 53)
    return reach
