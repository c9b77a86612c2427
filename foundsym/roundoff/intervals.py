"""Intervals of floats, rounded outward. Unlike balls they may be very wide, or reach infinity."""

from __future__ import annotations

import math
from typing import NamedTuple

_SLACK = 2.0**-40  # relative: thousands of ULP, which covers one operation or one function of Python's `math`
_LOG_SLACK = 2.0**-36  # absolute: the same for a logarithm of up to 2^13, whose ULP is 2^-39
_LARGE = 1e308  # a lower end stops here, since only an upper end may be infinite
_TINY = 1e-300  # below it a relative slack is lost to underflow, so an end moves outward to this or to zero


class Interval(NamedTuple):
    low: float
    high: float

    @property
    def mag(self) -> float:
        """The largest absolute value."""
        return max(-self.low, self.high)

    @property
    def mig(self) -> float:
        """The smallest absolute value."""
        return max(self.low, -self.high, 0.0)

    @property
    def sign(self) -> int:
        """1 if no value is negative, else -1 if none is positive, else 0."""
        if self.low >= 0:
            return 1
        return -1 if self.high <= 0 else 0


EVERYTHING = Interval(-math.inf, math.inf)


def is_power_of_two(x: float) -> bool:
    return abs(math.frexp(x)[0]) == 0.5


def _down(x: float, is_exact: bool = False) -> float:
    """A lower bound of the number that was rounded to `x`. A zero stands for itself."""
    if abs(x) < _TINY:
        return 0.0 if x >= 0 else -_TINY
    if x > _LARGE:
        return _LARGE
    return x if is_exact else x - abs(x) * _SLACK


def _up(x: float, is_exact: bool = False) -> float:
    return -_down(-x, is_exact)


def hull(*values: float) -> Interval:
    """An interval that holds the numbers that were rounded to `values`."""
    return Interval(_down(min(values)), _up(max(values)))


def product(a: float, b: float) -> float:
    """The product of two ends: zero wins over infinity, and nothing else gives zero."""
    if a == 0 or b == 0:
        return 0.0
    rounded = a * b
    return rounded or math.copysign(_TINY, rounded)


def multiply(a: Interval, b: Interval) -> Interval:
    low, high = math.inf, -math.inf
    for x in a:
        for y in b:
            corner = product(x, y)
            is_exact = is_power_of_two(x) or is_power_of_two(y)
            low = min(low, _down(corner, is_exact))
            high = max(high, _up(corner, is_exact))
    return Interval(low, high)


def add(a: Interval, b: Interval) -> Interval:
    """The sum. Rounding keeps the sign of a sum, and gives zero only where that is exact."""
    return hull(a.low + b.low, a.high + b.high)


def negate(a: Interval) -> Interval:
    return Interval(-a.high, -a.low)


def absolute(a: Interval) -> Interval:
    return Interval(a.mig, a.mag)


def reciprocal(a: Interval) -> Interval:
    if a.sign == 0:
        return EVERYTHING
    if a.sign < 0:
        return negate(reciprocal(negate(a)))
    low = _down(1 / a.high, is_power_of_two(a.high)) if a.high else _LARGE
    high = _up(1 / a.low, is_power_of_two(a.low)) if a.low else math.inf
    return Interval(low, high)


def exp2(low: float, high: float) -> Interval:
    """Two to the power of each number in low..high."""
    return Interval(_down(_two_to(low), low % 1 == 0), _up(_two_to(high), high % 1 == 0))


def _two_to(x: float) -> float:
    return 2.0 ** max(x, -1074) if x < 1024 else math.inf


def log2(size: float) -> float:
    return math.log2(size) if size else -math.inf


def log2_of_sizes(a: Interval) -> Interval:
    """The range of log2 of the absolute values. It is exact at a power of two."""
    low, high = log2(a.mig), log2(a.mag)
    if not is_power_of_two(a.mig):
        low -= _LOG_SLACK
    if not is_power_of_two(a.mag):
        high += _LOG_SLACK
    return Interval(low, high)
