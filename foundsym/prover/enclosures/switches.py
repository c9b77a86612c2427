"""Functions that change their formula. Across a switch each gives a ball that holds both sides, or none if `smooth`.

With `smooth` the argument may be a complex ball about the real axis, and the formula of its side is continued there.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import Any

import sympy as sp
from flint import acb, arb

from foundsym.prover.enclosures.functions import NOT_A_NUMBER


def side_of(z: acb) -> int | None:
    """The sign of the real part, if the whole ball agrees on it."""
    x = z.real
    return 1 if x > 0 else -1 if x < 0 else 0 if x.is_zero() else None


def _abs(smooth: bool, z: acb) -> acb:
    if smooth:
        return z * side if (side := side_of(z)) else NOT_A_NUMBER
    if z.imag.is_zero() and not z.real.contains(0):
        return acb(abs(z.real))
    return acb(z.abs_lower().union(z.abs_upper()).nonnegative_part())


def _sign(smooth: bool, z: acb) -> acb:
    if smooth:
        return acb(side) if (side := side_of(z)) else NOT_A_NUMBER
    return z.sgn()


def _floor(smooth: bool, z: acb) -> acb:
    if smooth:
        return NOT_A_NUMBER if z.real.contains_integer() else acb(z.real.floor())
    return acb(z.real.floor(), z.imag.floor())


def _larger(smooth: bool, a: acb, b: acb) -> acb:
    if side := side_of(a - b):
        return a if side > 0 else b
    return NOT_A_NUMBER if smooth else acb(a.real.max(b.real))


def _max(smooth: bool, *values: acb) -> acb:
    return reduce(lambda a, b: _larger(smooth, a, b), values)


def _atan2(smooth: bool, y: acb, x: acb) -> acb:
    if not smooth:
        is_at_origin = x.contains(0) and y.contains(0)
        return NOT_A_NUMBER if is_at_origin else acb(arb.atan2(y.real, x.real))
    side = side_of(y)
    ratio, offset = (y / x, acb(0)) if x.real > 0 else (-x / y, acb.pi() * (side or 0) / 2)
    return offset + ratio.atan() if (x.real > 0 or side) and (1 + ratio**2).real > 0 else NOT_A_NUMBER


def _heaviside(smooth: bool, z: acb, at_zero: acb) -> acb:
    if z.is_zero() and not smooth:
        return at_zero
    step = (_sign(smooth, z) + 1) / 2
    return step.union(at_zero) if z.contains(0) else step


SWITCHES: dict[Any, Callable[..., acb]] = {
    sp.Abs: _abs,
    sp.sign: _sign,
    sp.Heaviside: _heaviside,
    sp.floor: _floor,
    sp.ceiling: lambda smooth, z: -_floor(smooth, -z),
    sp.Max: _max,
    sp.Min: lambda smooth, *values: -_max(smooth, *(-value for value in values)),
    sp.atan2: _atan2,
    # Of a real argument, the only kind that has a smooth continuation:
    sp.re: lambda smooth, z: z if smooth else acb(z.real),
    sp.im: lambda smooth, z: acb(0 if smooth else z.imag),
    sp.conjugate: lambda smooth, z: z if smooth else z.conjugate(),
    sp.arg: lambda smooth, z: _atan2(smooth, acb(0 if smooth else z.imag), z if smooth else acb(z.real)),
}
