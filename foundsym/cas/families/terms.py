"""Splitting an integrand into terms that each belong to one family."""

from __future__ import annotations

from itertools import product

import sympy as sp


def terms_of(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Multiplied out, but for what is a rational function of `x` or stands below the line."""
    if expr.is_rational_function(x):
        return [expr]
    if expr.is_Add:
        return [term for part in expr.args for term in terms_of(part, x)]
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 1 and expr.base.is_Add:
        return terms_of(sp.expand_multinomial(expr, deep=False), x)
    if expr.is_Mul:
        return [sp.Mul(*factors) for factors in product(*(terms_of(factor, x) for factor in expr.args))]
    return [expr]


def radicands_of(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    roots = (power for power in expr.atoms(sp.Pow) if not power.exp.is_integer and power.base.has(x))
    spellings = {sp.expand(root.base): root.base for root in sorted(roots, key=sp.default_sort_key)}
    return list(spellings.values())


def polynomial_primitive(f: sp.Expr, x: sp.Symbol) -> sp.Expr:
    return sp.Add(*(weight * x ** (k + 1) / (k + 1) for k, weight in coefficients_of(f, x).items()))


def coefficients_of(polynomial: sp.Expr, x: sp.Symbol) -> dict[int, sp.Expr]:
    """By power. Unlike SymPy's Poly, it leaves what is free of `x` as it stands."""
    if not polynomial.has(x):
        return {0: polynomial}
    if polynomial == x:
        return {1: sp.S.One}
    parts = [polynomial.base] * int(polynomial.exp) if polynomial.is_Pow else polynomial.args
    total, *others = (coefficients_of(part, x) for part in parts)
    for other in others:
        pairs = [*total.items(), *other.items()]
        if not polynomial.is_Add:
            pairs = [(j + k, a * b) for j, a in total.items() for k, b in other.items()]
        total = {power: sp.Add(*(weight for k, weight in pairs if k == power)) for power, _ in pairs}
    return total
