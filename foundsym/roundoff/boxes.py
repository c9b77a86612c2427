"""A part of the domain: ranges for the variables, and for log2 of their sizes and of their ratios.

Powers and logarithms are held as integers, so that the arithmetic on them is exact.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import product

from foundsym.model import Variable
from foundsym.program.nodes import Node
from foundsym.roundoff.intervals import Interval, log2_of_sizes

Powers = tuple[int, ...]  # of the variables' sizes in a monomial, each times POWER_SCALE
_Range = tuple[int, int]  # of a logarithm, times _LOG_SCALE

POWER_SCALE = 2**6 * 3**3 * 5**4 * 7 * 11 * 13  # so that the usual fractional powers are whole
_LOG_SCALE = 2**36  # a step of 1.5e-11, as fine as the slack of a logarithm
_FAR = 1e9  # a logarithm that stands for infinity: no product of a program's inputs comes near it


def own_powers(index: int, count: int) -> Powers:
    """The powers of the monomial that is one variable's size."""
    return tuple(POWER_SCALE if k == index else 0 for k in range(count))


@lru_cache(maxsize=50_000)
def combine(a: Powers, b: Powers, factor: int) -> Powers:
    """The powers of a b^factor."""
    return tuple([p + factor * q for p, q in zip(a, b, strict=True)])


@lru_cache(maxsize=50_000)
def primitive(powers: Powers) -> tuple[Powers, int]:
    """The powers as a multiple of the least integers, of which the first that is not zero is positive."""
    factor = math.gcd(*powers)
    if next(p for p in powers if p) < 0:
        factor = -factor
    return tuple([p // factor for p in powers]), factor


@lru_cache(maxsize=50_000)
def _eliminations(powers: Powers, ratio: Powers, must_shrink: bool) -> list[tuple[int, int, Powers]]:
    """Each (scale, factor, rest) with scale powers = factor ratio + rest, where the rest has no more variables."""
    found = []
    for p, q in zip(powers, ratio, strict=True):
        if p and q:
            scale, factor = abs(q), p if q > 0 else -p
            rest = tuple([scale * own - factor * other for own, other in zip(powers, ratio, strict=True)])
            if rest.count(0) >= powers.count(0) + must_shrink:
                found.append((scale, factor, rest))
    return list(dict.fromkeys(found))


def _times(factor: int, ends: _Range) -> _Range:
    if factor < 0:
        return factor * ends[1], factor * ends[0]
    return factor * ends[0], factor * ends[1]


def _divided(ends: _Range, divisor: int) -> _Range:
    """The range over a positive divisor, rounded outward."""
    return ends[0] // divisor, -(-ends[1] // divisor)


@dataclass(frozen=True)
class Box:
    """The inputs that meet all of these:

    limits  each variable's least and greatest float. They are of one sign, or both zero, or both infinite
    sizes   the range of log2 of each variable's size; not used where it is infinite, or zero and not nudged
    ratios  the same for some monomials, by their primitive powers
    cases   the outcome of some comparisons; the key says whether it is the exact one or the computed one
    nudged  the variables that are zero, but that the program takes for a number of the size in `sizes`
    """

    limits: tuple[Interval, ...]
    sizes: tuple[_Range, ...]
    ratios: Mapping[Powers, _Range] = field(default_factory=dict)
    cases: Mapping[tuple[Node, bool], bool] = field(default_factory=dict)
    nudged: frozenset[int] = frozenset()
    _known: dict[Powers, Interval] = field(default_factory=dict, init=False)

    def range_of(self, powers: Powers) -> Interval:
        """The range of log2 of a monomial."""
        if powers not in self._known:
            low, high = _divided(self._range_of(powers, depth=2), POWER_SCALE)
            self._known[powers] = Interval(low / _LOG_SCALE, high / _LOG_SCALE)
        return self._known[powers]

    def log_size(self, index: int) -> Interval:
        """The range of log2 of a variable's size."""
        return self.range_of(own_powers(index, len(self.limits)))

    def _range_of(self, powers: Powers, depth: int) -> _Range:
        """The sum of each power times its logarithm, by the tightest way to write it with up to `depth` ratios."""
        low = high = 0
        for power, ends in zip(powers, self.sizes, strict=True):
            if power:
                least, most = _times(power, ends)
                low, high = low + least, high + most
        if depth == 0:
            return low, high
        for ratio, ends in self.ratios.items():
            for scale, factor, rest in _eliminations(powers, ratio, must_shrink=depth == 1):
                part, others = _times(factor, ends), self._range_of(rest, depth - 1)
                least, most = _divided((part[0] + others[0], part[1] + others[1]), scale)
                low, high = max(low, least), min(high, most)
        return low, high

    def narrow(self, powers: Powers, low: float, high: float) -> Box | None:
        """The part where log2 of the monomial is in low..high; None if there is none."""
        ratio, factor = primitive(powers)
        wanted = math.floor(max(low, -_FAR) * _LOG_SCALE), math.ceil(min(high, _FAR) * _LOG_SCALE)
        wanted = _divided(_times(POWER_SCALE if factor > 0 else -POWER_SCALE, wanted), abs(factor))
        least, most = self._range_of(ratio, depth=2)
        ends = max(least, wanted[0]), min(most, wanted[1])
        if ends[0] > ends[1]:
            return None
        if ratio.count(0) < len(ratio) - 1:
            return replace(self, ratios={**self.ratios, ratio: ends})
        return replace(self, sizes=tuple(ends if power else old for power, old in zip(ratio, self.sizes, strict=True)))

    def limit(self, index: int, low: float, high: float) -> Box | None:
        """The part where a variable is in low..high; None if there is none."""
        ends = Interval(max(low, self.limits[index].low), min(high, self.limits[index].high))
        if ends.low > ends.high:
            return None
        box = replace(self, limits=(*self.limits[:index], ends, *self.limits[index + 1 :]))
        if not 0 < ends.mag < math.inf:
            return box
        return box.narrow(own_powers(index, len(self.limits)), *log2_of_sizes(ends))

    def nudge(self, index: int, log: int) -> Box:
        """The same inputs, for a program that takes this variable's zero for a number of size 2^log."""
        sizes = (*self.sizes[:index], (log * _LOG_SCALE, log * _LOG_SCALE), *self.sizes[index + 1 :])
        return replace(self, sizes=sizes, nudged=self.nudged | {index})

    def with_case(self, comparison: Node, is_exact: bool, outcome: bool) -> Box:
        return replace(self, cases={**self.cases, (comparison, is_exact): outcome})


def whole_domain(variables: Sequence[Variable], limit: float) -> list[Box]:
    """Boxes that cover zero and the inputs from 1/limit to `limit` in size; with no limit, infinity too."""
    boxes = []
    for limits in product(*(_pieces(variable, limit) for variable in variables)):
        boxes.append(Box(limits, tuple(map(_sizes_of, limits))))
    return boxes


def _pieces(variable: Variable, limit: float) -> Iterator[Interval]:
    low, high = variable.bounds
    least = 1.0 if variable.integer else max(1 / limit, math.ulp(0.0))
    most = min(limit, sys.float_info.max)
    pieces = [Interval(0.0, 0.0), Interval(least, most), Interval(-most, -least)]
    if limit == math.inf:
        pieces += [Interval(math.inf, math.inf), Interval(-math.inf, -math.inf)]
    for piece in pieces:
        if max(low, piece.low) <= min(high, piece.high):
            yield Interval(max(low, piece.low), min(high, piece.high))


def _sizes_of(limits: Interval) -> _Range:
    if not 0 < limits.mag < math.inf:
        return 0, 0
    low, high = log2_of_sizes(limits)
    return math.floor(low * _LOG_SCALE), math.ceil(high * _LOG_SCALE)
