"""Where an integrand may be singular or switch. One that is missed only keeps the quadrature from converging."""

from functools import lru_cache
from itertools import pairwise

import sympy as sp
from mpmath import mp

from fuzzing.oracle.faults import Fault
from fuzzing.oracle.numbers import add

_TURN_AT_ZERO = (sp.Abs, sp.sign, sp.Heaviside, sp.log, sp.acot, sp.atan2, sp.arg, sp.bessely, sp.besselk)
_TURN_AT_ONE = (sp.asin, sp.acos, sp.acosh, sp.atanh)
_REACH = 12  # how far into an infinite range the search goes
_CELLS = 13


def breakpoints(evaluator, expr, t, low, high, point):
    """`low`, `high` and the zeros between them of each locus of `expr`, in order."""
    places = []
    for locus, is_linear in _loci(expr, t):

        def height(place, locus=locus):
            value = evaluator.value(locus, {**point, t: place})
            return value.imag or value.real  # a complex path meets a cut where it crosses the real axis

        places += _linear_zero(height) if is_linear else _zeros(height, low, high)
    found = [low]
    for place in sorted(places):
        if _is_below(found[-1], place) and _is_below(place, high):
            found.append(place)
    return [*found, high]


def _is_below(a, b):
    return a < b and (mp.isinf(a) or mp.isinf(b) or bool(add(b, -a)))


@lru_cache(maxsize=64)
def _loci(expr, t):
    loci = [locus for node in sp.preorder_traversal(expr) for locus in _loci_of(node)]
    bound = expr.atoms(sp.Symbol) - expr.free_symbols
    kept = [locus for locus in dict.fromkeys(loci) if locus.has(t) and not locus.has(*bound)]
    return [(locus, _is_linear(locus, t)) for locus in kept]


def _is_linear(locus, t):
    return not locus.has(sp.I) and locus.is_polynomial(t) and not locus.diff(t).has(t)


def _loci_of(node):
    if node.is_Pow and not (node.exp.is_Integer and node.exp > 0):
        return [node.base]
    if isinstance(node, _TURN_AT_ZERO):
        return node.args
    if isinstance(node, _TURN_AT_ONE):
        return [node.args[0] - 1, node.args[0] + 1]
    if isinstance(node, sp.tan | sp.sec):
        return [sp.cos(node.args[0])]
    if isinstance(node, sp.cot | sp.csc):
        return [sp.sin(node.args[0])]
    if isinstance(node, sp.floor | sp.ceiling):
        return [sp.sin(sp.pi * node.args[0])]
    if isinstance(node, sp.Min | sp.Max) or node.is_Relational:
        return [a - b for a, b in pairwise(node.args)]
    return []


def _linear_zero(height):
    try:
        start = height(mp.zero)
        slope = add(height(mp.one), -start)
    except Fault:
        return []
    return [-start / slope] if slope else []


def _zeros(height, low, high):
    start = low if mp.isfinite(low) else min(high, 0) - _REACH
    stop = high if mp.isfinite(high) else max(low, 0) + _REACH
    # A double zero changes no sign, so the grid holds the places where one is likely.
    likely = [mp.zero, mp.one, -mp.one, *(k * mp.pi / 2 for k in (-2, -1, 1, 2, 3, 4))]
    grid = sorted([*mp.linspace(start, stop, _CELLS + 1), *(place for place in likely if start < place < stop)])
    heights = []
    for place in grid:
        try:
            heights.append((place, height(place)))
        except Fault:
            continue
    if not any(value for _, value in heights):
        return []
    zeros = [place for place, value in heights if not value]
    for (a, at_a), (b, at_b) in pairwise(heights):
        if at_a * at_b < 0:
            zeros += _refined(height, a, b, at_a, at_b)
    return zeros


def _refined(height, a, b, at_a, at_b):
    """The zero between `a` and `b` by the Illinois method, as a list that is empty if that fails."""
    for _ in range(40):
        place = b - at_b * (b - a) / (at_b - at_a)
        try:
            value = height(place)
        except Fault:
            return []
        if not value or not add(place, -b):
            return [place]
        a, at_a = (b, at_b) if value * at_b < 0 else (a, at_a / 2)
        b, at_b = place, value
    return []
