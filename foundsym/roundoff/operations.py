"""The rule for each operation that rounds, in the ordinary program and in the wide one."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from foundsym.program.nodes import Node
from foundsym.roundoff import extended, values
from foundsym.roundoff.boxes import Box
from foundsym.roundoff.extended import Extended, Quantity
from foundsym.roundoff.faults import Unprovable, Unsettled
from foundsym.roundoff.intervals import Interval, is_power_of_two
from foundsym.roundoff.library import Library
from foundsym.roundoff.values import DOUBLE, INF, UNBOUNDED, UNIT, Exponents, Value, flat, log_range

REST_DOUBT = 2.0**-80  # relative to a constant: how well `lower` knows what the constant lost in rounding
_LEAST_ROUNDED = 2.0**-960  # below it, what a constant lost has itself underflowed
_MOST_FIXED_POWER = 64  # past it the wide program takes a power through the logarithm, and so does the proof
_LEAST_FIXED_POWER = 2.0**-20  # below it the wide program's power of zero would not keep the exponent of a zero
_WIDEST_LOG = 745  # the size of the logarithm of any float
_MANTISSA_LOG = 9 * math.log(2)  # the same for a mantissa that the wide program takes a power of
_POWER_CORRECTION = 3  # units for the argument of the exponential that scales such a power, and for their product

_SUM = Exponents(-INF, -INF, DOUBLE.most)  # a sum that is subnormal is exact
# The wide program reduces the argument of exp, and splits the exponent of a power's base, exactly up to 2^(10^6).
_WIDE = Exponents(-5e5, -5e5 + 2, 5e5)
_EXPONENTIAL = ("exp", "expm1", "sinh", "cosh")
_FAR_ARGUMENT = 18  # log2 of an argument up to which an exponential is within those exponents
# These get a plain float in the wide program too. It clamps an angle at 1e308, and takes sin(x) = x at a tiny one.
_ANGLE = Exponents(-INF, -INF, 1023)
_PLAIN_ARGUMENTS = {"sin": _ANGLE, "cos": _ANGLE, "floor": DOUBLE}
# Far out, the wide program builds a function from another one, at the cost of these units more.
_BUILT_FROM = {
    "exp": ("exp", 2), "expm1": ("exp", 2), "sinh": ("exp", 2), "cosh": ("exp", 2),
    "log": ("log", 3), "log1p": ("log", 3), "asinh": ("log", 4), "acosh": ("log", 4),
}  # fmt: skip


def constant(value: float, rest: float, count: int) -> Quantity:
    """A number that lost `rest` in rounding, in a program of `count` variables."""
    if math.isnan(value):
        raise Unsettled({})
    if rest and not _LEAST_ROUNDED <= abs(value) < INF:
        raise Unprovable
    if value == 0:
        return extended.ZERO
    if math.isinf(value):
        return Extended(True, 1 if value > 0 else -1)
    exact = Value(flat(count), Interval(value, value))
    return values.widen(exact, (abs(rest / value) + REST_DOUBT) / UNIT) if rest else exact


@dataclass(frozen=True)
class Operations:
    """The operations on one box."""

    box: Box
    library: Library
    is_wide: bool

    def apply(self, n: Node, args: list[Quantity]) -> Quantity:
        """The value of a step, rounding included."""
        a, b, box = args[0], args[-1], self.box
        if n.op == "add":
            return self._sum(a, b)
        if n.op == "sub":
            return self._sum(a, extended.negate(b))
        if n.op == "mul":
            exact = extended.square(a, box) if n.args[0] is n.args[1] else extended.multiply(a, b, box)
            return self._round(exact, 0 if any(map(_scales_exactly, n.args)) else 1)
        if n.op == "div":
            exact = extended.multiply(a, extended.reciprocal(b), box)
            return self._round(exact, 0 if _scales_exactly(n.args[1]) else 1)
        if n.op == "sqrt":
            return self._round(extended.power(a, Fraction(1, 2), box), 1)
        if n.op == "cbrt":
            return self._round(extended.power(a, Fraction(1, 3), box), self._units("cbrt"))
        if n.op == "hypot":
            squares = extended.add(extended.square(a, box), extended.square(b, box), box)
            return self._round(extended.power(squares, Fraction(1, 2), box), self._units("hypot"))
        if n.op == "pow":
            is_fixed = n.args[1].op == "const" and abs(n.args[1].value) <= _MOST_FIXED_POWER
            return self._fixed_power(a, n.args[1]) if is_fixed else self._any_power(a, b)
        if n.op == "atan2":
            return self._angle(a, b)
        if n.op == "poly":
            return self._polynomial(a, n.value)
        return self._function(n.op, a)

    def _units(self, name: str) -> float:
        """A library function's error. One ULP is up to two units."""
        units = 2 * self.library.ulps[name]
        if self.is_wide and name in _BUILT_FROM:
            other, extra = _BUILT_FROM[name]
            return max(units, 2 * self.library.ulps[other] + extra)
        return units

    def _round(self, a: Quantity, units: float, narrow: Exponents = DOUBLE, wide: Exponents = UNBOUNDED) -> Quantity:
        if isinstance(a, Extended):
            return a
        return values.round_off(a, self.box, units, wide if self.is_wide else narrow)

    def _sum(self, a: Quantity, b: Quantity) -> Quantity:
        total = extended.add(a, b, self.box)
        if isinstance(a, Extended) or isinstance(b, Extended):
            return total
        return self._round(total, 1, narrow=_SUM)

    def _function(self, name: str, a: Quantity) -> Quantity:
        if self.is_wide and name in _PLAIN_ARGUMENTS:
            a = self._round(a, 0, wide=_PLAIN_ARGUMENTS[name])
        if self.is_wide and name in _EXPONENTIAL and isinstance(a, Extended) and extended.strict_sign(a):
            far = Interval(1e308, INF) if a.sign > 0 else Interval(-INF, -1e308)  # it clamps an infinite argument
            a = Value(flat(len(self.box.limits)), far)
        exact = extended.apply(name, a, self.box)
        if name == "floor":
            return exact
        is_far = name in _EXPONENTIAL and isinstance(a, Value) and log_range(a, self.box).high > _FAR_ARGUMENT
        return self._round(exact, self._units(name), wide=_WIDE if is_far else UNBOUNDED)

    def _angle(self, y: Quantity, x: Quantity) -> Quantity:
        """atan2 is atan(y/x) to the right of the axis. It has a jump to the left."""
        is_to_the_right = x.sign == 1 if isinstance(x, Extended) else x.factor.low > 0
        if not is_to_the_right:
            raise Unsettled({} if isinstance(x, Extended) else x.depends)
        ratio = extended.multiply(y, extended.reciprocal(x), self.box)
        return self._round(extended.apply("atan", ratio, self.box), self._units("atan2"))

    def _polynomial(self, x: Quantity, coefficients: tuple[float, ...]) -> Quantity:
        """Horner's rule, with the floats as exact coefficients. The wide program does it in plain floats too."""
        x = self._round(x, 0, narrow=UNBOUNDED, wide=DOUBLE)
        plain, count = Operations(self.box, self.library, is_wide=False), len(self.box.limits)
        total = constant(coefficients[0], 0, count)
        for coefficient in coefficients[1:]:
            scaled = plain._round(extended.multiply(total, x, self.box), 1)
            total = plain._sum(scaled, constant(coefficient, 0, count))
        return total

    def _any_power(self, base: Quantity, exponent: Quantity) -> Quantity:
        """As exp(exponent log(base)), which is how the wide program does it far out, and no better than `pow`."""
        logarithm = self._round(extended.apply("log", base, self.box), self._units("log"), narrow=UNBOUNDED)
        scaled = self._round(extended.multiply(exponent, logarithm, self.box), 1, narrow=UNBOUNDED)
        units = max(self._units("pow"), self._units("exp"))
        return self._round(extended.apply("exp", scaled, self.box), units, wide=_WIDE)

    def _fixed_power(self, base: Quantity, exponent: Node) -> Quantity:
        """What the exponent lost in rounding is an error that grows with the logarithm of the base."""
        if abs(exponent.value) < _LEAST_FIXED_POWER:
            raise Unprovable
        base = self._round(base, 0, narrow=UNBOUNDED, wide=_WIDE)
        result = extended.power(base, _nearest_fraction(exponent), self.box)
        if isinstance(base, Extended) or isinstance(result, Extended):
            return result
        lost = abs(exponent.rest) + abs(exponent.value) * REST_DOUBT if exponent.rest else 0
        if self.is_wide:  # it makes up for that loss, but for the mantissa's share, by a further exponential
            correction = 2 * self.library.ulps["exp"] + _POWER_CORRECTION
            return self._round(result, self._units("pow") + correction + lost * _MANTISSA_LOG / UNIT)
        logarithm = min(log_range(base, self.box).mag * math.log(2), _WIDEST_LOG)
        return self._round(result, self._units("pow") + lost * logarithm / UNIT)


def _nearest_fraction(exponent: Node) -> Fraction:
    """The true exponent, to within REST_DOUBT. A short fraction keeps the monomial's powers exact."""
    known = Fraction(exponent.value) + Fraction(exponent.rest)
    short = known.limit_denominator(10_000)
    return short if exponent.rest and abs(short - known) <= abs(known) * REST_DOUBT else known


def _scales_exactly(n: Node) -> bool:
    return n.op == "const" and is_power_of_two(n.value)
