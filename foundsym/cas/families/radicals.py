"""Rational functions of x and R = sqrt(a (x + shift)^2 + r): Boussinesq's, Cerruti's and Mindlin's kernels.

The antiderivative is an algebraic part, plus one real logarithm or arctangent for each kind of pole.
"""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from foundsym.cas.families.terms import coefficients_of
from foundsym.cas.fields import Field, in_lowest_terms
from foundsym.cas.linear import combination
from foundsym.prover.signs import sign_of

Candidate = tuple[sp.Expr, sp.Expr]  # a function and its derivative


def algebraic_primitive(f: sp.Expr, x: sp.Symbol, radicand: sp.Expr | None) -> sp.Expr | None:
    """With no radicand, `f` is rational."""
    root = sp.S.Zero if radicand is None else sp.sqrt(radicand)
    if radicand is not None and not (radicand.is_polynomial(x) and max(coefficients_of(radicand, x)) == 2):
        return None
    field = Field(root, f, x)
    value = field.rationalised(field.of(f), x)
    poles = [(factor, power) for factor, power in field.factors(value.bottom) if factor.has(x)]
    if not all(factor.is_polynomial(x) and sp.degree(factor, x) <= 2 for factor, _ in poles):
        return None
    place = field.unknowns.index(x)
    growth = max(value.top.degrees()[place] - value.bottom.degrees()[place], 0) + 1
    candidates = [*_algebraic(x, poles, int(growth), root), *_of_poles(x, poles)]
    if radicand is not None:
        candidates += _of_root(x, radicand, [factor for factor, _ in poles])
    weights = combination(f, [slope for _, slope in candidates], x)
    return weights and sp.Add(*(weight * function for weight, (function, _) in zip(weights, candidates, strict=True)))


def _algebraic(x: sp.Symbol, poles: list[tuple[sp.Expr, int]], growth: int, root: sp.Expr) -> Iterator[Candidate]:
    centred = x + _completed(root**2, x)[1] if root != 0 else x
    fractions = [
        (centred**k / factor**j)
        for factor, power in poles
        for j in range(1, power + 1)
        for k in range(sp.degree(factor, x))
    ]
    for weight in (sp.S.One, root) if root != 0 else (sp.S.One,):
        for rational in (*(centred**k for k in range(weight == 1, growth + 1)), *fractions):
            yield weight * rational, (weight * rational).diff(x)


def _completed(quadratic: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """a, shift and r of a (x + shift)^2 + r."""
    c, b, a = (coefficients_of(quadratic, x).get(k, sp.S.Zero) for k in range(3))
    shift = sp.expand(in_lowest_terms(b / (2 * a)))
    as_written = quadratic.xreplace({x: -shift})
    return a, shift, as_written if as_written.is_nonnegative else in_lowest_terms(c - a * shift**2)


def plain_root(square: sp.Expr) -> sp.Expr:
    """A number whose square this is, with the squares taken out. Its sign is positive where that can be proved."""
    outside, inside = sp.S.One, sp.S.One
    for factor, power in (part.as_base_exp() for part in sp.Mul.make_args(in_lowest_terms(square))):
        outside *= ((sign_of(factor) or 1) * factor) ** (power // 2) if power.is_Integer else 1
        inside *= factor ** (power % 2) if power.is_Integer else factor**power
    return sp.sqrt(square) if outside == 1 else outside * sp.sqrt(inside)


def _of_poles(x: sp.Symbol, poles: list[tuple[sp.Expr, int]]) -> Iterator[Candidate]:
    for factor, _ in poles:
        yield sp.log(factor), factor.diff(x) / factor
        if sp.degree(factor, x) == 2:
            a, shift, r = _completed(factor, x)
            u, is_negative = x + shift, sign_of(r / a) == -1
            width = plain_root(-r / a if is_negative else r / a)
            angle = sp.log((u - width) / (u + width)) / 2 if is_negative else sp.atan(u / width)
            yield angle / (a * width), 1 / factor


def _of_root(x: sp.Symbol, radicand: sp.Expr, factors: list[sp.Expr]) -> Iterator[Candidate]:
    a, shift, r = _completed(radicand, x)
    u, root = x + shift, sp.sqrt(radicand)
    if sign_of(a) == -1:
        yield sp.asin(sp.sqrt(-a) * u / positive_root(r)) / sp.sqrt(-a), 1 / root
    elif sign_of(r) == 1:
        yield sp.asinh(sp.sqrt(a) * u / positive_root(r)) / sp.sqrt(a), 1 / root
    else:
        yield sp.log(sp.sqrt(a) * u + root) / sp.sqrt(a), 1 / root
    for factor in factors:
        if sp.degree(factor, x) == 1:
            yield from _of_linear_pole(x, radicand, -factor.xreplace({x: 0}) / factor.diff(x))
        elif in_lowest_terms((pole := _completed(factor, x))[1] - shift) == 0:
            yield from _of_centred_pole(u, root, a, r, pole[2] / pole[0])


def positive_root(square: sp.Expr) -> sp.Expr:
    root = plain_root(square)
    return root if sign_of(root) == 1 else sp.sqrt(square)


def _of_centred_pole(u: sp.Expr, root: sp.Expr, a: sp.Expr, r: sp.Expr, c: sp.Expr) -> Iterator[Candidate]:
    """For 1/((u^2 + c) R) and u/((u^2 + c) R). R^2 is `excess` where the pole lies."""
    if (excess := in_lowest_terms(r - a * c)) == 0:
        return
    pole = (u**2 + c) * root
    if sign_of(excess) == -1:
        s = plain_root(-excess)
        yield sp.atan(root / s) / s, u / pole
    else:
        s = plain_root(excess)
        yield sp.log((root - s) / (root + s)) / (2 * s), u / pole
    if sign_of(excess * c) == -1:
        slope = plain_root(-excess / c)
        yield sp.log((root + slope * u) / (root - slope * u)) / (2 * c * slope), 1 / pole
    else:
        slope = plain_root(excess / c)
        yield sp.atan(slope * u / root) / (c * slope), 1 / pole


def _of_linear_pole(x: sp.Symbol, radicand: sp.Expr, place: sp.Expr) -> Iterator[Candidate]:
    """For 1/((x - place) R)."""
    if (height := in_lowest_terms(radicand.xreplace({x: place}))) == 0:
        return
    root, tangent = sp.sqrt(radicand), height + radicand.diff(x).xreplace({x: place}) * (x - place) / 2
    if sign_of(height) == -1:
        s = plain_root(-height)
        yield sp.atan(tangent / (s * root)) / s, 1 / ((x - place) * root)
    else:
        s = plain_root(height)
        yield -sp.log((tangent / s + root) / (x - place)) / s, 1 / ((x - place) * root)
