"""Keeping clear of overflow: each part is a modest factor times an exponential, and the exponents cancel exactly."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp
from sympy.codegen.cfunctions import expm1

from foundsym.model.functions import SCALINGS
from foundsym.prover.signs import is_nonnegative, sign_of

_SCALED = {plain: (scaled, growth) for scaled, (plain, growth) in SCALINGS.items()}
GROWING = (sp.sinh, sp.cosh, *_SCALED)


class _Split(NamedTuple):
    factor: sp.Expr
    exponent: sp.Expr


@sp.cacheit
def balanced(expr: sp.Expr) -> sp.Expr:
    factor, exponent = _split(expr)
    return factor * sp.exp(sp.factor(exponent))


def _split(expr: sp.Expr) -> _Split:
    if not expr.free_symbols or not expr.has(sp.exp, *GROWING):
        return _Split(expr, sp.S.Zero)
    if expr.is_Add:
        return _of_sum([_split(term) for term in expr.args])
    if expr.is_Mul:
        factors, exponents = zip(*map(_split, expr.args), strict=True)
        return _Split(sp.Mul(*factors), sp.expand_mul(sp.Add(*exponents)))
    if expr.is_Pow and expr.exp.is_Rational:
        factor, exponent = _split(expr.base)
        is_safe = expr.exp.is_Integer or not exponent.has(sp.I)
        return _Split(factor**expr.exp, sp.expand_mul(exponent * expr.exp)) if is_safe else _Split(expr, sp.S.Zero)
    if isinstance(expr, sp.exp):
        return _Split(sp.S.One, expr.args[0])
    if isinstance(expr, sp.sinh | sp.cosh):
        return _hyperbolic(expr)
    if type(expr) in _SCALED:
        scaled, growth = _SCALED[type(expr)]
        return _Split(scaled(*expr.args), growth(expr.args[-1]))
    if isinstance(expr, sp.log) and not expr.has(sp.I):
        factor, exponent = _split(expr.args[0])
        return _Split(sp.log(factor) + exponent, sp.S.Zero)
    if isinstance(expr, sp.Piecewise):
        return _Split(sp.Piecewise(*((balanced(branch), when) for branch, when in expr.args)), sp.S.Zero)
    return _Split(expr.func(*map(balanced, expr.args)) if expr.is_Function else expr, sp.S.Zero)


def _hyperbolic(function: sp.Expr) -> _Split:
    x = function.args[0]
    side = 1 if x.has(sp.I) or is_nonnegative(x) else sign_of(x)
    size = side * x if side else abs(x)
    if isinstance(function, sp.cosh):
        return _Split((1 + sp.exp(-2 * size)) / 2, size)
    return _Split(-(side or sp.sign(x)) * expm1(-2 * size) / 2, size)


def _of_sum(parts: list[_Split]) -> _Split:
    exponents = sorted({part.exponent for part in parts}, key=sp.default_sort_key)
    leads = (lead for lead in exponents if all(is_nonnegative(sp.re(lead - other)) for other in exponents))
    lead = next(leads, None)
    lead = sp.Max(*map(sp.re, exponents)) if lead is None else lead
    return _Split(sp.Add(*(factor * sp.exp(sp.factor(exponent - lead)) for factor, exponent in parts)), lead)
