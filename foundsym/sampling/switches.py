"""Floats on both sides of each place where a formula jumps. Only exact operations are used."""

from __future__ import annotations

import struct
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise

import sympy as sp
from mpmath import mp

from foundsym.model import Variable
from foundsym.model.hazards import Kind, hazards_at, is_complex, parts_of
from foundsym.sampling.floats import Sample, satisfies
from foundsym.sampling.values import value_at
from foundsym.support.deadline import checkpoint

_CROSSINGS = 4  # of each switch
_STARTS = 48  # samples among which pairs on different sides are looked for
_MOST_SWITCHES = 12
_OFFSETS = (0, 1, 2, 5, 24, *(2**k for k in range(7, 50, 6)))  # floats from a switch

Side = Callable[[Sample], object]  # equal at two points if they are on one side; None if that is not known


def beside_switches(
    expr: sp.Expr, variables: Sequence[Variable], requires: Sequence[sp.Basic], samples: Sequence[Sample]
) -> list[Sample]:
    """Inputs at each distance from the jumps that lie between some of the `samples`."""
    starts = [sample for sample in samples if all(map(mp.isfinite, sample))][:_STARTS]
    found: list[Sample] = []
    for quantity in _switches(expr)[:_MOST_SWITCHES]:
        side = partial(_side, quantity, variables)
        sides = [(start, own) for start in starts if (own := side(start)) is not None]
        pairs = [(a, b) for (a, first), (b, second) in pairwise(sides) if first != second]
        for first, second in pairs[:_CROSSINGS]:
            found += _around_crossing(first, second, side, variables)
    return [sample for sample in dict.fromkeys(found) if satisfies(requires, variables, sample)]


def _switches(expr: sp.Expr) -> list[sp.Expr]:
    """For each jump, a quantity that changes there and nowhere else."""
    found = []
    for part in parts_of(expr):
        if isinstance(part, sp.floor | sp.ceiling):
            found.append(part)
        else:
            gaps = (hazard.gap for hazard in hazards_at(part) if hazard.kind == Kind.JUMP)
            found += [sp.sign(gap, evaluate=False) for gap in gaps if not is_complex(gap)]
    return [quantity for quantity in dict.fromkeys(found) if quantity.free_symbols]


def _side(quantity: sp.Expr, variables: Sequence[Variable], sample: Sample) -> object:
    checkpoint()
    try:
        return value_at(quantity, dict(zip(variables, sample, strict=True)))
    except ArithmeticError:
        return None


def _around_crossing(first: Sample, second: Sample, side: Side, variables: Sequence[Variable]) -> Iterator[Sample]:
    """Go from one point to the other, one coordinate at a time, and bisect on the first that changes the side."""
    own = side(first)
    index = next(k for k in range(len(first)) if side((*second[: k + 1], *first[k + 1 :])) != own)
    variable = variables[index]
    rank, unrank = (int, float) if variable.integer else (_rank, _unrank)

    def point(place: int) -> Sample:
        return (*second[:index], unrank(place), *first[index + 1 :])

    inside, outside = rank(first[index]), rank(second[index])
    while abs(inside - outside) > 1:
        middle = (inside + outside) // 2
        inside, outside = (middle, outside) if side(point(middle)) == own else (inside, middle)
    least, most = sorted((rank(first[index]), rank(second[index])))
    for offset in _OFFSETS:
        for place in (min(inside, outside) - offset, max(inside, outside) + offset):
            if least <= place <= most:
                yield point(place)


def _rank(x: float) -> int:
    """The float's place in the order of all floats."""
    [bits] = struct.unpack("<q", struct.pack("<d", abs(x)))
    return -bits if x < 0 else bits


def _unrank(place: int) -> float:
    [size] = struct.unpack("<d", struct.pack("<q", abs(place)))
    return -size if place < 0 else size
