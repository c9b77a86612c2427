"""Places where a part of an expression vanishes or turns: kinks, peaks and cancellations sit there."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from itertools import combinations, pairwise
from typing import Any

import sympy as sp
from mpmath import mp, mpf

from foundsym.model.hazards import BINDERS
from foundsym.sampling.values import value_at
from foundsym.support.deadline import checkpoint

_MOST = 24


def landmarks(expr: sp.Basic, symbol: sp.Symbol, others: Mapping[sp.Symbol, Any], low: float, high: float) -> list[Any]:
    """Zeros in low..high of the sums, denominators and conditions inside `expr`, as SymPy numbers."""
    found: list[Any] = []
    with mp.workdps(50):
        for part in _parts(expr, symbol):
            for root in _zeros(part, symbol, others, mpf(low), mpf(high), found):
                if all(abs(root - known) > abs(root) * 1e-18 for known in found):
                    found.append(root)
            if len(found) >= _MOST:
                break
        return [_recognised(root) for root in found[:_MOST]]


@lru_cache(maxsize=512)
def _parts(expr: sp.Basic, symbol: sp.Symbol) -> tuple[sp.Expr, ...]:
    """Inner parts first, so that their zeros can guide the search in the outer ones."""
    parts: list[sp.Expr] = []
    for node in sp.postorder_traversal(expr):
        if node.is_Add or node == symbol or isinstance(node, sp.sin | sp.cos):
            parts.append(node)
        elif isinstance(node, sp.log):
            parts.append(node.args[0] - 1)
        elif isinstance(node, sp.tan):
            parts += [sp.sin(node.args[0]), sp.cos(node.args[0])]
        elif isinstance(node, sp.Min | sp.Max) or node.is_Relational:
            parts += [a - b for a, b in combinations(node.args, 2)]
    return tuple(dict.fromkeys(p for p in parts if p.has(symbol) and not p.has(*BINDERS, sp.I)))


@lru_cache(maxsize=512)
def _compiled(part: sp.Expr, symbol: sp.Symbol) -> tuple[bool, list[sp.Symbol], Callable[..., Any]]:
    """A function for the coefficients of a low polynomial, or else for the terms of the part."""
    symbols = sorted(part.free_symbols - {symbol}, key=sp.default_sort_key)
    small = all(abs(power.exp) <= 6 for power in part.atoms(sp.Pow) if power.exp.is_Integer)
    if small and part.is_polynomial(symbol) and 0 < sp.degree(part, symbol) <= 6:
        return True, symbols, sp.lambdify(symbols, sp.Poly(part, symbol).all_coeffs(), "mpmath", dummify=True)
    return (
        False,
        symbols,
        sp.lambdify([symbol, *symbols], list(sp.Add.make_args(part)), "mpmath", dummify=True),
    )


def _zeros(
    part: sp.Expr, symbol: sp.Symbol, others: Mapping[sp.Symbol, Any], low: Any, high: Any, near: list[Any]
) -> list[Any]:
    if not part.free_symbols - {symbol} <= set(others):
        return []
    polynomial, symbols, function = _compiled(part, symbol)
    values = [+value_at(sp.S(others[s]), {}, mp.prec) for s in symbols]
    if not polynomial:
        return _scan(lambda x: _balance(function, x, values), _grid(low, high, near))
    try:
        return [root for root in _polynomial_landmarks(function(*values)) if low <= root <= high]
    except (ArithmeticError, ValueError, TypeError, mp.NoConvergence):
        return []


def _polynomial_landmarks(coefficients: list[Any]) -> list[Any]:
    """Real zeros, and turning points: a double zero or a narrow peak lies at one."""
    coefficients = [mpf(c) for c in coefficients]
    while coefficients and not coefficients[0]:
        coefficients.pop(0)
    if len(coefficients) < 2:
        return []
    if len(coefficients) == 2:
        return [-coefficients[1] / coefficients[0]]
    degree = len(coefficients) - 1
    turns = _polynomial_landmarks([c * (degree - k) for k, c in enumerate(coefficients[:-1])])
    reach = 1 + max(abs(c / coefficients[0]) for c in coefficients)
    edges = sorted({-reach, reach, *turns})

    def value(x: Any) -> Any:
        return mp.polyval(coefficients, x)

    return [_bisect(value, a, b) for a, b in pairwise(edges) if value(a) * value(b) < 0] + turns


def _balance(terms_at: Callable[..., Any], x: Any, values: list[Any]) -> Any:
    """A sum relative to the size of its terms: near zero where they cancel."""
    checkpoint()
    try:
        terms = terms_at(x, *values)
        return mpf(terms[0] if len(terms) == 1 else mp.fsum(terms) / mp.fsum(terms, absolute=True))
    except (ArithmeticError, ValueError, TypeError, MemoryError, NameError, mp.NoConvergence):
        return mp.nan


def _grid(low: Any, high: Any, near: list[Any]) -> list[Any]:
    a, b = max(low, min(-12, high - 24)), min(high, max(12, low + 24))
    points = [a + (b - a) * k / 61 for k in range(62)]
    points += [sign * mp.ldexp(mpf(7) / 6, k) for sign in (1, -1) for k in range(-10, 11)]
    return sorted({x for x in [*points, *near] if low <= x <= high})


def _scan(function: Callable[[Any], Any], grid: list[Any]) -> list[Any]:
    values = [function(x) for x in grid]
    roots: list[Any] = []
    for k in range(1, len(grid)):
        if len(roots) >= 8:
            break
        if values[k - 1] * values[k] < 0 and max(abs(values[k - 1]), abs(values[k])) > 1e-30:
            roots.append(_bisect(function, grid[k - 1], grid[k]))
        elif k + 1 < len(grid) and abs(values[k]) < min(abs(values[k - 1]), abs(values[k + 1]), 0.1):
            dip = _lowest(function, grid[k - 1], grid[k + 1]) if values[k] else grid[k]
            if abs(function(dip)) < 1e-9:
                roots.append(dip)
    return roots


def _bisect(function: Callable[[Any], Any], a: Any, b: Any) -> Any:
    rising = function(a) < 0
    for _ in range(mp.prec):
        middle = (a + b) / 2
        a, b = (middle, b) if (function(middle) < 0) == rising else (a, middle)
    return mp.zero if abs(a) < 1e-12 and not abs(function(mp.zero)) > 1e-40 else (a + b) / 2


def _lowest(function: Callable[[Any], Any], a: Any, b: Any) -> Any:
    for step in range(130):
        left, right = a + (b - a) / 3, b - (b - a) / 3
        heights = abs(function(left)), abs(function(right))
        a, b = (a, right) if heights[0] < heights[1] else (left, b)
        if step == 25 and min(heights) > 1e-3:
            break
    return mp.zero if abs(a) < 1e-9 else (a + b) / 2


def _recognised(root: Any) -> sp.Expr:
    """A short decimal, a simple fraction or a fraction of pi if the root is one; else 45 digits of it."""
    close = sp.Rational(mp.nstr(root, 45))
    if not root or not 1e-300 < abs(root) < 1e300:
        return close
    guesses = (
        sp.Rational(mp.nstr(root, 12)),
        close.limit_denominator(1000),
        sp.Rational(mp.nstr(root / mp.pi, 30)).limit_denominator(24) * sp.pi,
    )
    return next((g for g in guesses if math.isclose(float(g), float(root), rel_tol=1e-15)), close)
