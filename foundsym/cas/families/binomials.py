"""Integrands with a power of a x^n + b, from 0 to infinity, as for a beam or a plate on a half-space."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from foundsym.cas.fields import in_lowest_terms
from foundsym.prover.signs import is_positive, sign_of


class _Binomial(NamedTuple):
    """`rest` times (1 + (x/unit)^degree)^-power, where `unit` and `degree` are positive."""

    rest: sp.Expr
    unit: sp.Expr
    degree: sp.Expr
    power: sp.Expr


def _monomial(term: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """c and p of c x^p."""
    weight, varying = term.as_independent(x, as_Add=False)
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(varying) if factor != 1]
    is_plain = all(base == x and not exponent.has(x) for base, exponent in powers)
    return (weight, sp.Add(*(exponent for _, exponent in powers))) if is_plain else None


def _two_terms(total: sp.Expr, x: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]] | None:
    """The power and the positive weight of each, the lower first."""
    weights: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand_mul(total)):
        if not (found := _monomial(term, x)):
            return None
        weights[found[1]] = weights.get(found[1], sp.S.Zero) + found[0]
    if len(weights) != 2 or not all(map(is_positive, weights.values())):
        return None
    first, second = weights
    return list(weights.items())[::way] if (way := sign_of(second - first)) else None


def _binomial(f: sp.Expr, x: sp.Symbol) -> _Binomial | None:
    """The one of the highest degree below the line."""
    found = []
    for factor in sp.Mul.make_args(f):
        base, exponent = factor.as_base_exp()
        if not exponent.has(x) and is_positive(-exponent) and (terms := _two_terms(base, x)):
            (low, b), (high, a) = terms
            rest = f / factor * b**exponent * x ** (low * exponent)
            found.append(_Binomial(rest, in_lowest_terms(b / a) ** (1 / (high - low)), high - low, -exponent))
    return max(found, key=lambda each: sp.default_sort_key(each.degree), default=None)


def beta_integral(f: sp.Expr, x: sp.Symbol) -> tuple[str, sp.Expr] | None:
    """Powers of x over a power of the binomial. Each term must converge on its own."""
    if not (found := _binomial(f, x)):
        return None
    rest, unit, degree, power = found
    terms = [_monomial(term, x) for term in sp.Add.make_args(sp.expand_mul(rest))]
    if degree in (1, 2) and all((2 * p).is_Integer for p in (power, *(term[1] for term in terms if term))):
        return None  # an antiderivative proves more
    total = sp.S.Zero
    for term in terms:
        if not (term and is_positive(s := (term[1] + 1) / degree) and is_positive(power - s)):
            return None
        total += term[0] * unit ** (term[1] + 1) * _beta(s, power) / degree
    return "Euler's beta integral", total


def _beta(s: sp.Expr, total: sp.Expr) -> sp.Expr:
    """B(s, total - s), by the reflection formula where that has no 0/0."""
    if total.is_Integer and (total == 1 or s.is_integer is False):
        return sp.pi / sp.sin(sp.pi * s) * sp.Mul(*(1 - s / j for j in range(1, total)))
    return sp.gamma(s) * sp.gamma(total - s) / sp.gamma(total)


def rescaled(f: sp.Expr, x: sp.Symbol, unit: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """The integrand in the variable that makes its binomial 1 + x^n, and what `unit` stands for."""
    if not (found := _binomial(f, x)) or found.unit == 1:
        return None
    return unit * found.rest.xreplace({x: unit * x}) / (1 + x**found.degree) ** found.power, found.unit
