"""Guessing which slip of the pen turned one formula into the other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import sympy as sp
from mpmath import mp

from foundsym.model import Variable
from foundsym.model.hazards import BINDERS
from foundsym.model.text import formula_text
from foundsym.sampling.floats import moderate_points
from foundsym.sampling.values import value_at

_MOST_BITS = 4000  # of an exponent; a larger value cannot be written as a fraction in good time


def likely_slip(left: sp.Expr, right: sp.Expr, variables: Sequence[Variable]) -> str:
    """What would make `left` equal `right`, in words; empty if nothing simple does."""
    points = moderate_points(set(variables), 4)
    with mp.workprec(200):
        first, second = (_values(side, points) for side in (left, right))
        if first is None or second is None or _same(first, second):
            return ""
        if all(second) and (factor := _simple_constant([a / b for a, b in zip(first, second, strict=True)])):
            return (
                "the sign is reversed"
                if factor == -1
                else f"a constant factor: the first is {formula_text(factor)} times the second"
            )
        if _same([abs(a) for a in first], [abs(b) for b in second]):
            return "the sign differs on part of the domain"
        if variables and (offset := _simple_constant([a - b for a, b in zip(first, second, strict=True)])):
            return f"a constant term: the first exceeds the second by {formula_text(offset)}"
        for words, mended in _mendings(left, variables) if not left.has(*BINDERS) else ():
            if _has_values(mended, points, second):
                return words
        if all(second) and 1e-18 < max(abs(a / b - 1) for a, b in zip(first, second, strict=True)) < 1e-14:
            return "a constant rounded to double precision, such as math.pi for pi"
    return ""


def are_alike(left: sp.Expr, right: sp.Expr) -> bool:
    """At a few points; enough for a hint."""
    points = moderate_points(left.free_symbols | right.free_symbols, 4)
    with mp.workprec(200):
        first, second = (_values(side, points) for side in (left, right))
        return first is not None and second is not None and _same(first, second)


def _mendings(expr: sp.Expr, variables: Sequence[Variable]) -> Iterator[tuple[str, sp.Expr]]:
    yield "one is the reciprocal of the other", 1 / expr
    for a, b in combinations(variables, 2):
        yield f"{a} and {b} are exchanged", expr.xreplace({a: b, b: a})
    for v in variables:
        yield f"{v} has the wrong sign", expr.xreplace({v: -v})
        yield f"{v} stands where 1/{v} should", expr.xreplace({v: 1 / v})
        for power in (1, -1, 2, -2):
            yield f"a factor {formula_text(v**power)} is missing", expr * v**power
    sums = [part for part in sp.preorder_traversal(expr) if part.is_Add]
    for total in sums[:12]:
        for term in total.args[:8]:
            yield (
                f"the term {formula_text(term)} has the wrong sign",
                expr.xreplace({total: total - 2 * term}),
            )


def _values(expr: sp.Expr, points: Sequence[dict[sp.Symbol, sp.Rational]]) -> list[Any] | None:
    try:
        values = [value_at(expr, point, 180) for point in points]
    except ArithmeticError:
        return None
    return values if all(mp.isfinite(x) and (not x or abs(mp.mag(x)) < _MOST_BITS) for x in values) else None


def _has_values(expr: sp.Expr, points: Sequence[dict[sp.Symbol, sp.Rational]], expected: Sequence[Any]) -> bool:
    """Point by point, since the first one rules out nearly every guess."""
    found = (_values(expr, [point]) for point in points)
    return all(values and _same(values, [value]) for values, value in zip(found, expected, strict=True))


def _same(first: Sequence[Any], second: Sequence[Any]) -> bool:
    return all(abs(a - b) <= 1e-22 * abs(b) for a, b in zip(first, second, strict=True))


def _simple_constant(values: Sequence[Any]) -> sp.Expr | None:
    """The value, if it is the same at every point, as a fraction of 1, pi or a root where it is one."""
    value = values[0]
    if not value or not _same(values, [value] * len(values)):
        return None
    for unit in (sp.S.One, sp.pi, 1 / sp.pi, sp.sqrt(2), sp.sqrt(3), sp.sqrt(sp.pi), sp.pi**2):
        fraction = sp.Rational(mp.nstr(value / value_at(unit, {}, 120), 30)).limit_denominator(1000)
        if abs(fraction.p) < 10**10 and _same([value_at(fraction * unit, {}, 120)], [value]):
            return fraction * unit if len(values) > 1 or abs(fraction.p) * fraction.q <= 1000 else None
    return sp.Float(mp.nstr(value, 10)) if len(values) > 1 and abs(value - 1) > 1e-9 else None
