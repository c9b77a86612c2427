"""Which way a comparison goes on a box: in exact arithmetic, and as the program computes it."""

from __future__ import annotations

import math
from typing import NamedTuple

from foundsym.program.nodes import Node
from foundsym.roundoff import extended
from foundsym.roundoff.boxes import Box, combine
from foundsym.roundoff.extended import Extended, Quantity
from foundsym.roundoff.intervals import log2_of_sizes
from foundsym.roundoff.operations import REST_DOUBT
from foundsym.roundoff.values import INF, UNIT, Value, log_range

# The signs of left - right at which each comparison is true.
_TRUE_AT = {"lt": {-1}, "le": {-1, 0}, "eq": {0}, "ne": {-1, 1}}
_ANY_SIGN = frozenset((-1, 0, 1))


class Comparison(NamedTuple):
    """`outcomes` are those that the exact comparison may have. If it `is_faithful`, the computed one always agrees."""

    outcomes: set[bool]
    is_faithful: bool


def difference(a: Quantity, b: Quantity, box: Box) -> Quantity:
    """a - b with no rounding, since a comparison has none. Two like infinities are equal."""
    if isinstance(a, Extended) and a == b and extended.strict_sign(a):
        return extended.ZERO
    return extended.add(a, extended.negate(b), box)


def compare(op: str, gap: Quantity, box: Box) -> Comparison:
    """Judge a comparison by the difference of its sides."""
    return Comparison({sign in _TRUE_AT[op] for sign in _exact_signs(gap)}, _keeps_its_sign(gap, box))


def _exact_signs(gap: Quantity) -> frozenset[int]:
    if isinstance(gap, Extended):
        if not gap.is_infinite:
            return frozenset([0])
        return frozenset([gap.sign]) if gap.sign else _ANY_SIGN
    low, high = gap.factor
    return frozenset(sign for sign, is_met in ((-1, low < 0), (0, low <= 0 <= high), (1, high > 0)) if is_met)


def _keeps_its_sign(gap: Quantity, box: Box) -> bool:
    """Whether the computed difference has the exact one's sign, zero included."""
    if isinstance(gap, Extended):
        return gap.sign != 0 or not gap.is_infinite
    if gap.may_overflow and gap.may_flip:
        return False
    # Rounding takes less than a half of the difference, and underflow less than a quarter.
    outlasts_rounding = gap.relative < INF or gap.factor.mig > 2 * gap.absolute * UNIT
    outlasts_underflow = not gap.may_underflow or gap.underflow < log_range(gap, box).low - 2
    return outlasts_rounding and outlasts_underflow


class Threshold(NamedTuple):
    """A comparison of an input, by its number, with a constant. It is `true_at` some signs of their gap."""

    variable: int
    constant: Node
    true_at: set[int]

    def compare(self, box: Box) -> Comparison:
        """Judge it on floats. Only at the constant's own float can what it lost in rounding change the outcome."""
        (low, high), value, rest = box.limits[self.variable], self.constant.value, self.constant.rest
        signs = {sign for sign, is_met in ((-1, low < value), (1, high > value)) if is_met}
        if not low <= value <= high:
            return Comparison({sign in self.true_at for sign in signs}, True)
        if not rest:
            there = {0}
        elif abs(rest) > abs(value) * REST_DOUBT:
            there = {-1 if rest > 0 else 1}
        else:
            there = set(_ANY_SIGN)
        is_faithful = {sign in self.true_at for sign in there} == {0 in self.true_at}
        return Comparison({sign in self.true_at for sign in signs | there}, is_faithful)

    def restrict(self, box: Box, outcome: bool, is_computed: bool) -> Box | None:
        """The part of the box where it has this outcome."""
        signs = self.true_at if outcome else _ANY_SIGN - self.true_at
        (low, high), value = box.limits[self.variable], self.constant.value
        if -1 not in signs:
            low = max(low, value)
        if 1 not in signs:
            high = min(high, value)
        if 0 not in signs and (is_computed or not self.constant.rest):
            if low == high == value:
                return None
            low = math.nextafter(low, INF) if low == value else low
            high = math.nextafter(high, -INF) if high == value else high
        return box.limit(self.variable, low, high)


def threshold_of(comparison: Node, names: list[str]) -> Threshold | None:
    """The comparison as one of an input with a constant, if it is that."""
    left, right = comparison.args
    if left.op == "input" and right.op == "const":
        return Threshold(names.index(left.value), right, _TRUE_AT[comparison.op])
    if left.op == "const" and right.op == "input":
        return Threshold(names.index(right.value), left, {-sign for sign in _TRUE_AT[comparison.op]})
    return None


def restrict_order(smaller: Quantity, larger: Quantity, box: Box, is_exact: bool) -> Box | None:
    """A part of the box that holds every input with smaller <= larger, exactly or as computed.

    It is the whole box, unless that order bounds the ratio of their monomials.
    """
    if isinstance(smaller, Extended) or isinstance(larger, Extended):
        return box
    ratio = combine(smaller.powers, larger.powers, -1)
    is_one_sided = smaller.factor.sign == larger.factor.sign and smaller.factor.mig > 0 and larger.factor.mig > 0
    if not (any(ratio) and is_one_sided):
        return box
    if not is_exact and not (_has_only_relative_error(smaller) and _has_only_relative_error(larger)):
        return box
    slack = 0 if is_exact else 2 * (smaller.relative + larger.relative) * UNIT  # log2(1 + e) is below 2 e
    first, second = log2_of_sizes(smaller.factor), log2_of_sizes(larger.factor)
    if smaller.factor.sign > 0:
        return box.narrow(ratio, -INF, _above(second.high - first.low, slack))
    return box.narrow(ratio, -_above(first.high - second.low, slack), INF)


def _above(log: float, slack: float) -> float:
    """At least their sum, which rounding could otherwise take back to `log`."""
    return math.nextafter(log + slack, INF) if slack else log


def _has_only_relative_error(a: Value) -> bool:
    return a.relative < INF and not a.may_underflow and not a.may_overflow
