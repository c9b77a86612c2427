"""What is known on a box of a step's exact value and of its computed one, and how arithmetic carries that on."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple

from foundsym.roundoff import intervals
from foundsym.roundoff.blame import Blame, blame_on, merge, weigh
from foundsym.roundoff.boxes import POWER_SCALE, Box, Powers, combine
from foundsym.roundoff.faults import Unsettled
from foundsym.roundoff.intervals import Interval, hull, log2, log2_of_sizes, product

INF = math.inf
UNIT = 2.0**-53  # of every error here: the most that one rounding costs, relative to the value
SMALL_ERROR = 2.0**25  # units: a larger relative error is not kept, so that the product of two is below 2^-28 of either
_SECOND_ORDER = 1 + 2.0**-24  # covers such products, and the rounding of this package's own sums of errors
_NEGLIGIBLE = 60  # binades below a value: an underflow error so small becomes a relative error of 2^-7 units
NEGLIGIBLE_ERROR = 2.0**-_NEGLIGIBLE / UNIT
_MARGIN = 1e-6  # of a logarithm: more than a relative error of SMALL_ERROR, or its own rounding, can move it
_POLE = 1e9  # the overflow threshold of a quotient that is infinite only where its divisor is exactly zero


class Value(NamedTuple):
    """A step whose exact value is a monomial in the variables' sizes, times a factor in an interval.

    So a range of many decades costs no accuracy. At each input, either the computed value is finite and off by at most

        min(relative |exact|, absolute monomial) UNIT + 2^underflow,

    or both values are at least 2^overflow in size and of one sign. If both errors are infinite, nothing is known.

    may_flip  the computed sign may be wrong where the underflow error prevails, or at a pole
    spacing   the factor is zero or at least this in size, as a difference of two floats is
    depends   the ratios whose ranges made the interval wide
    """

    powers: Powers
    factor: Interval
    relative: float = 0.0
    absolute: float = 0.0
    underflow: float = -INF
    overflow: float = INF
    may_flip: bool = False
    spacing: float = 0.0
    depends: Blame = MappingProxyType({})

    @property
    def may_underflow(self) -> bool:
        return self.underflow > -INF

    @property
    def may_overflow(self) -> bool:
        return self.overflow < INF

    @property
    def is_unknown(self) -> bool:
        """Whether the computed value may be anything, NaN included."""
        return self.relative == INF and self.absolute == INF

    @property
    def is_exact(self) -> bool:
        return self.relative == 0 and not self.may_underflow and not self.may_overflow

    @property
    def least_nonzero(self) -> float:
        return max(self.factor.mig, self.spacing)


class Exponents(NamedTuple):
    """The range of a number format, as log2: below `least` a result is off by 2^`loss` for each unit of rounding."""

    least: float
    loss: float
    most: float


DOUBLE = Exponents(-1022, -1075, 1024)  # a unit of rounding is half the least subnormal number
UNBOUNDED = Exponents(-INF, -INF, INF)


def flat(count: int) -> Powers:
    """The powers of the monomial 1."""
    return (0,) * count


def blame_for(*values: Value) -> Blame:
    """Every ratio that their sizes depend on."""
    blame: Blame = {}
    for value in values:
        blame = merge(merge(blame, blame_on(value.powers)), value.depends)
    return blame


def log_range(a: Value, box: Box) -> Interval:
    """The range of log2 of the exact value's size."""
    monomial, factor = box.range_of(a.powers), log2_of_sizes(a.factor)
    return Interval(monomial.low + factor.low, monomial.high + factor.high)


def log_sum(a: float, b: float) -> float:
    """An upper bound of log2(2^a + 2^b)."""
    top = max(a, b)
    if math.isinf(top):
        return top
    return top + math.log2(1 + 2.0 ** (min(a, b) - top)) + _MARGIN


def log_of_computed(a: Value, box: Box) -> float:
    """An upper bound of log2 of the computed value's size, unless it has overflowed."""
    return log_sum(box.range_of(a.powers).high + log2(a.factor.mag + a.absolute * UNIT), a.underflow)


def tighten(a: Value) -> Value:
    """Bound each kind of error by the other, and cover the products of errors that the rules leave out."""
    relative, absolute = a.relative, a.absolute
    # Without a relative error, rounding may have changed the sign of all that an underflow has left.
    may_flip = a.may_flip or (relative == INF and a.may_underflow)
    if absolute == 0:
        relative = 0.0
    elif a.factor.mig > 0:
        relative = min(relative, absolute / a.factor.mig)
    if relative < SMALL_ERROR:
        absolute = min(absolute, product(relative, a.factor.mag))
    else:
        relative = INF
    return a._replace(relative=relative * _SECOND_ORDER, absolute=absolute * _SECOND_ORDER, may_flip=may_flip)


def add_error(a: Value, units: float) -> Value:
    """The value with a further relative error, which is below SMALL_ERROR."""
    absolute = a.absolute + product(units, a.factor.mag)
    return tighten(a._replace(relative=a.relative + units, absolute=absolute, underflow=a.underflow + _MARGIN))


def round_off(a: Value, box: Box, units: float, exponents: Exponents) -> Value:
    """The value after a rounding of `units`, in a format with these `exponents`."""
    low, high = log_range(a, box)
    least = box.range_of(a.powers).low + log2(a.least_nonzero)
    underflow, overflow, may_flip = a.underflow, min(a.overflow, exponents.most - _MARGIN), a.may_flip
    if a.may_underflow or least < exponents.least + 1:
        underflow = log_sum(underflow, exponents.loss + log2(max(units, 1)))
    if -INF < underflow < low - _NEGLIGIBLE:
        underflow, units = -INF, units + NEGLIGIBLE_ERROR
    if a.relative == INF and underflow < box.range_of(a.powers).low + log2(a.absolute * UNIT) - _NEGLIGIBLE:
        underflow = -INF  # it is lost in the absolute error's _SECOND_ORDER
    if high + _MARGIN < overflow:
        overflow = INF
    if underflow == -INF and overflow == INF:
        may_flip = False
    if underflow + _NEGLIGIBLE > exponents.most:  # large factors have made so much of it that it may overflow
        raise Unsettled(blame_for(a), is_out_of_range=True)
    # Without a relative error, the computed value could overflow where the exact one is far smaller.
    has_only_absolute_error = a.relative == INF and a.absolute < INF
    if has_only_absolute_error and log_of_computed(a, box) + 1 > exponents.most:
        raise Unsettled(blame_for(a), is_out_of_range=True)
    return add_error(a._replace(underflow=underflow, overflow=overflow, may_flip=may_flip), units)


def rescale(a: Value, powers: Powers, box: Box, peer: float = 1.0) -> Value:
    """The same value in terms of another monomial. `peer` is the factor that it is to be compared with."""
    if a.powers == powers:
        return a
    ratio = combine(a.powers, powers, -1)
    low, high = box.range_of(ratio)
    scale = intervals.exp2(low, high)
    blame = blame_on(ratio, 1 - 1 / (1 + max(high - low, 0)), log2(peer) - log2(a.factor.mag))
    return a._replace(
        powers=powers,
        factor=intervals.multiply(a.factor, scale),
        absolute=product(a.absolute, scale.high),
        spacing=0.0,
        depends=merge(a.depends, blame),
    )


def _align(a: Value, b: Value, box: Box, to_larger: bool = True) -> tuple[Value, Value]:
    """Both in terms of the monomial of the one that is mostly the larger, or the smaller. Either would be sound."""
    middle = sum(box.range_of(combine(a.powers, b.powers, -1))) / 2
    lead = middle + log2(a.factor.mag or 1) - log2(b.factor.mag or 1)
    takes_second = lead < 0 if to_larger else lead > 0
    powers = b.powers if takes_second else a.powers
    return rescale(a, powers, box, b.factor.mag), rescale(b, powers, box, a.factor.mag)


def negate(a: Value) -> Value:
    return a._replace(factor=intervals.negate(a.factor))


def absolute(a: Value) -> Value:
    return a._replace(factor=intervals.absolute(a.factor), may_flip=False)


def add(a: Value, b: Value, box: Box) -> Value:
    """The sum, before its rounding."""
    is_alike = a.factor.sign == b.factor.sign != 0
    overflow = min(_overflow_of_sum(a, b, is_alike, box), _overflow_of_sum(b, a, is_alike, box))
    are_exact = a.is_exact and b.is_exact
    # An exact zero may be computed as +0, and +0 plus a negative term that has underflowed is +0.
    may_lose_minus = min(a.factor.low, b.factor.low) < 0 and _is_zero_beside_underflow(a, b)
    a, b = _align(a, b, box)
    relative = max(a.relative, b.relative) if is_alike else INF
    underflow = log_sum(a.underflow, b.underflow)
    top = max(a.factor.mag, b.factor.mag) or 1
    total = Value(
        a.powers,
        intervals.add(a.factor, b.factor),
        relative,
        a.absolute + b.absolute,
        underflow,
        overflow,
        may_flip=a.may_flip or b.may_flip or may_lose_minus,
        # Floats are at least UNIT/2 of their size apart; the other half is a margin.
        spacing=max(a.factor.mig, b.factor.mig) * UNIT / 4 if are_exact else 0.0,
        depends=merge(weigh(a.depends, a.factor.mag / top), weigh(b.depends, b.factor.mag / top)),
    )
    return tighten(total)


def _is_zero_beside_underflow(a: Value, b: Value) -> bool:
    """Whether one may be exactly zero, with a computed sign that is an accident, where the other has underflowed."""
    return any(zero.factor.mig == 0 and small.may_underflow for zero, small in ((a, b), (b, a)))


def _overflow_of_sum(large: Value, other: Value, is_alike: bool, box: Box) -> float:
    """The overflow threshold of a sum, where `large` has overflowed."""
    if not large.may_overflow:
        return INF
    if other.relative == INF:
        raise Unsettled(blame_for(large, other), is_out_of_range=True)
    if is_alike and not (large.may_flip or other.may_flip):
        return large.overflow
    # A term that could cancel it must stay below an eighth of it, and so leaves more than half.
    if other.may_overflow or log_of_computed(other, box) >= large.overflow - 3:
        raise Unsettled(blame_for(large, other), is_out_of_range=True)
    return large.overflow - 1


def multiply(a: Value, b: Value, box: Box) -> Value:
    """The product, before its rounding."""
    overflow = min(_overflow_of_product(a, b, box), _overflow_of_product(b, a, box))
    underflow = -INF
    for small, other in ((a, b), (b, a)):
        if small.may_underflow:
            underflow = log_sum(underflow, small.underflow + log_of_computed(other, box))
    if a.is_unknown or b.is_unknown:
        error = INF
    else:
        error = product(a.absolute, b.factor.mag + b.absolute * UNIT) + product(b.absolute, a.factor.mag)
    result = Value(
        combine(a.powers, b.powers, 1),
        intervals.multiply(a.factor, b.factor),
        a.relative + b.relative,
        error,
        underflow,
        overflow,
        may_flip=a.may_flip or b.may_flip,
        spacing=hull(a.least_nonzero * b.least_nonzero).low,
        depends=merge(a.depends, b.depends),
    )
    return tighten(result)


def _overflow_of_product(large: Value, other: Value, box: Box) -> float:
    """The overflow threshold of a product, where `large` has overflowed. The other factor must not be zero."""
    if not large.may_overflow:
        return INF
    if other.may_underflow or other.relative == INF or other.factor.mig == 0:
        raise Unsettled(blame_for(large, other), is_out_of_range=True)
    return large.overflow + min(log_range(other, box).low, other.overflow) - _MARGIN


def reciprocal(a: Value) -> Value:
    """One over the value, with no rounding. Underflow and overflow change places."""
    if a.relative == INF:
        raise Unsettled(a.depends)
    if a.may_underflow and a.may_flip:
        raise Unsettled(blame_for(a), is_out_of_range=True)
    has_pole = a.factor.mig == 0  # there the sign of the computed zero is an accident
    overflow = -a.underflow - _NEGLIGIBLE - 1
    result = Value(
        tuple([-power for power in a.powers]),
        intervals.reciprocal(a.factor),
        a.relative + (NEGLIGIBLE_ERROR if a.may_underflow else 0),
        INF,
        -a.overflow,
        min(overflow, _POLE) if has_pole else overflow,
        may_flip=has_pole or a.may_flip,
        depends=a.depends,
    )
    return tighten(result)


def power(a: Value, exponent: Fraction, box: Box) -> Value:
    """The value to a fixed power of at most 64 in size, before its rounding."""
    if exponent < 0:
        return reciprocal(power(a, -exponent, box))
    is_fractional = exponent.denominator != 1
    if a.relative == INF:
        raise Unsettled(a.depends)
    if is_fractional and a.factor.sign <= 0:
        raise Unsettled(a.depends)
    if is_fractional and a.may_flip:
        raise Unsettled(blame_for(a), is_out_of_range=True)
    times = float(exponent)
    powers, residues = _scaled_powers(a.powers, exponent)
    # What the integers cannot hold of the monomial's powers goes into the factor.
    spread = sum(residue * box.log_size(k).mag for k, residue in residues)
    logs = intervals.multiply(log2_of_sizes(a.factor), Interval(times, times))
    factor = intervals.exp2(logs.low - spread, logs.high + spread)
    if exponent % 2 == 1 and a.factor.sign <= 0:
        factor = intervals.negate(factor) if a.factor.sign else Interval(-factor.high, factor.high)
    result = Value(
        powers,
        factor,
        times * (a.relative + (NEGLIGIBLE_ERROR if a.may_underflow else 0)),
        INF,
        times * (a.underflow + _NEGLIGIBLE + 1),
        times * a.overflow,
        may_flip=a.may_flip,
        spacing=min(a.least_nonzero, 1) ** times * 2.0**-spread / 2,  # half is a margin
        depends=a.depends,
    )
    return tighten(result)


@lru_cache(maxsize=10_000)
def _scaled_powers(powers: Powers, exponent: Fraction) -> tuple[Powers, list[tuple[int, float]]]:
    """The nearest powers to those times `exponent`, and the size of what is left of each, where anything is."""
    exact = [power * exponent for power in powers]
    residues = [(k, float(abs(each - round(each))) / POWER_SCALE) for k, each in enumerate(exact) if each % 1]
    return tuple(map(round, exact)), residues


def widen(a: Value, units: float) -> Value:
    """The value as an approximation of another, from which it differs by a relative error of `units`."""
    if units == 0:
        return a
    factor = intervals.multiply(a.factor, hull(1 - 2 * units * UNIT, 1 + 2 * units * UNIT))
    return add_error(a._replace(factor=factor, spacing=a.spacing / 2, overflow=a.overflow - _MARGIN), units)


def extreme(pick: Callable[[float, float], float], a: Value, b: Value, box: Box) -> Value:
    """The `min` or the `max` of two. Whichever the program picks, it is off by no more than the worse of them."""
    if a.may_overflow or b.may_overflow:
        raise Unsettled(blame_for(a, b), is_out_of_range=True)
    are_opposite_underflows = a.may_underflow and b.may_underflow and a.factor.sign != b.factor.sign
    may_tie = are_opposite_underflows or _is_zero_beside_underflow(a, b)  # as +0 and -0 do
    inward = 1 if pick is min else -1  # the sign of two values of which it picks the one nearer to zero
    a, b = _align(a, b, box, to_larger=not a.factor.sign == b.factor.sign == inward)
    underflow = max(a.underflow, b.underflow)
    result = Value(
        a.powers,
        Interval(pick(a.factor.low, b.factor.low), pick(a.factor.high, b.factor.high)),
        max(a.relative, b.relative),
        max(a.absolute, b.absolute),
        underflow,
        may_flip=a.may_flip or b.may_flip or may_tie,
        depends=merge(a.depends, b.depends),
    )
    return tighten(result)
