"""Arithmetic on the extended reals, for the faces of the domain where an input is zero or infinite.

A step there is an ordinary `Value`, or else exactly zero or infinite, both as computed and as a limit from inside.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from foundsym.roundoff import functions, values
from foundsym.roundoff.boxes import Box
from foundsym.roundoff.faults import Unsettled
from foundsym.roundoff.intervals import hull
from foundsym.roundoff.values import INF, Value, blame_for, flat


class Extended(NamedTuple):
    """Zero or infinity. `sign` is that of the float and of the exact values nearby; 0 if those may differ."""

    is_infinite: bool
    sign: int


Quantity = Value | Extended

ZERO, INFINITY = Extended(False, 1), Extended(True, 1)
_MINUS_INFINITY = Extended(True, -1)

# What each function gives. One that is linear at zero keeps a zero as it is.
_AT_ZERO: dict[str, Extended | float] = {
    "exp": 1, "cos": 1, "cosh": 1, "erfc": 1, "acos": math.pi / 2, "log": _MINUS_INFINITY, "floor": Extended(False, 0),
}  # fmt: skip
_AT_INFINITY: dict[str, Extended | float] = {
    **dict.fromkeys(("exp", "expm1", "log", "log1p", "sinh", "cosh", "asinh", "acosh", "floor"), INFINITY),
    "atan": math.pi / 2, "tanh": 1, "erf": 1, "erfc": ZERO,
}  # fmt: skip
_AT_MINUS_INFINITY: dict[str, Extended | float] = {
    **dict.fromkeys(("sinh", "asinh", "floor"), _MINUS_INFINITY),
    "exp": ZERO, "expm1": -1, "cosh": INFINITY, "atan": -math.pi / 2, "tanh": -1, "erf": -1, "erfc": 2,
}  # fmt: skip


def strict_sign(a: Quantity) -> int:
    """The sign of both the exact value and the computed one; 0 if either may be zero, or they may differ."""
    if isinstance(a, Extended):
        return a.sign if a.is_infinite else 0
    is_firm = a.factor.mig > 0 and a.relative < INF and not a.may_underflow and not a.may_flip
    return a.factor.sign if is_firm else 0


def negate(a: Quantity) -> Quantity:
    return Extended(a.is_infinite, -a.sign) if isinstance(a, Extended) else values.negate(a)


def absolute(a: Quantity) -> Quantity:
    return Extended(a.is_infinite, 1) if isinstance(a, Extended) else values.absolute(a)


def add(a: Quantity, b: Quantity, box: Box) -> Quantity:
    if isinstance(a, Value):
        return values.add(a, b, box) if isinstance(b, Value) else add(b, a, box)
    if isinstance(b, Value):
        if a.is_infinite:
            return _infinite_sum(a, b)
        return b._replace(may_flip=b.may_flip or b.may_underflow)  # +0 and -0 add up to +0
    if a.is_infinite != b.is_infinite:
        return a if a.is_infinite else b
    sign = a.sign if a.sign == b.sign else 0
    if a.is_infinite and sign == 0:
        raise Unsettled({})
    return Extended(a.is_infinite, sign)


def _infinite_sum(a: Extended, b: Value) -> Extended:
    """The other term must be neither NaN nor the opposite infinity."""
    is_alike = a.sign != 0 and b.factor.sign == a.sign and not b.may_flip
    if b.is_unknown:
        raise Unsettled(b.depends)
    if b.may_overflow and not is_alike:
        raise Unsettled(blame_for(b), is_out_of_range=True)
    return a


def multiply(a: Quantity, b: Quantity, box: Box) -> Quantity:
    if isinstance(a, Value):
        return values.multiply(a, b, box) if isinstance(b, Value) else multiply(b, a, box)
    if isinstance(b, Extended):
        if a.is_infinite != b.is_infinite:
            raise Unsettled({})
        return Extended(a.is_infinite, a.sign * b.sign)
    if a.is_infinite:
        if strict_sign(b) == 0:
            raise Unsettled(blame_for(b), is_out_of_range=b.may_underflow)
    elif b.is_unknown or b.may_overflow:
        raise Unsettled(blame_for(b), is_out_of_range=b.may_overflow)
    return Extended(a.is_infinite, a.sign * strict_sign(b))


def square(a: Quantity, box: Box) -> Quantity:
    return absolute(multiply(a, a, box))


def reciprocal(a: Quantity) -> Quantity:
    return Extended(not a.is_infinite, a.sign) if isinstance(a, Extended) else values.reciprocal(a)


def power(a: Quantity, exponent: Fraction, box: Box) -> Quantity:
    if isinstance(a, Value):
        return values.power(a, exponent, box)
    if exponent < 0:
        return reciprocal(power(a, -exponent, box))
    if exponent.denominator == 1:
        return a if exponent % 2 else absolute(a)
    if a.is_infinite and a.sign != 1:
        raise Unsettled({})
    return a if a.sign == 1 else Extended(False, 0)


def apply(name: str, a: Quantity, box: Box) -> Quantity:
    """A library function, before its own error."""
    if isinstance(a, Value):
        return functions.apply(name, a, box)
    if not a.is_infinite and functions.is_linear_at_zero(name):
        return a
    table = {1: _AT_INFINITY, -1: _AT_MINUS_INFINITY, 0: {}}[a.sign] if a.is_infinite else _AT_ZERO
    if name not in table:
        raise Unsettled({})
    result = table[name]
    return result if isinstance(result, Extended) else Value(flat(len(box.limits)), hull(result))
