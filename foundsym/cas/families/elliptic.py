"""Rational functions of sin^2 x and of sqrt(1 - m sin^2 x), and the changes of variable that lead to them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from foundsym.cas.families.radicals import plain_root, positive_root
from foundsym.cas.families.terms import coefficients_of, radicands_of
from foundsym.cas.fields import Field, collected, in_lowest_terms, with_split_roots
from foundsym.cas.linear import combination
from foundsym.model import Variable
from foundsym.prover.algebra import with_square_completed
from foundsym.prover.signs import is_nonnegative, sign_of

_SQUARE = sp.Dummy("s")  # sin^2


class Change(NamedTuple):
    """The same integral in another variable."""

    f: sp.Expr
    symbol: sp.Symbol
    low: sp.Expr
    high: sp.Expr
    words: str


def _in_squared_sine(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """With _SQUARE for sin^2 x; anything else of x stays."""
    expr = sp.expand(sp.expand_trig(expr))
    return expr.subs(sp.cos(x) ** 2, 1 - _SQUARE).subs(sp.sin(x) ** 2, _SQUARE)


def _line(expr: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """scale and m of scale (1 - m sin^2 x)."""
    line = _in_squared_sine(expr, x)
    if line.has(x) or not line.is_polynomial(_SQUARE) or max(weights := coefficients_of(line, _SQUARE)) != 1:
        return None
    scale = with_square_completed(expr.xreplace({x: sp.S.Zero}))
    return None if sp.expand(scale) == 0 else (scale, in_lowest_terms(-weights[1]) / scale)


def legendre_forms(f: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Iterator[Change]:
    """Changes after which the one radicand, or else the divisor, is 1 - m sin^2, with m not known to be negative."""
    angle: sp.Expr = Variable("_phi")
    radicands = radicands_of(f, x)
    divisors = [power.base for power in f.atoms(sp.Pow) if power.exp.is_negative and power.base.is_Add and power.has(x)]
    if (
        f.has(sp.sin, sp.cos)
        and len(radicands) < 2
        and (bases := radicands or sorted(divisors, key=sp.default_sort_key))
    ):
        for old in (angle, sp.pi / 2 - angle, sp.pi - 2 * angle, 2 * angle):
            line = _line(bases[0].xreplace({x: old}), angle)
            if line and sign_of(line[1]) != -1:
                ends = ((end - old.subs(angle, 0)) / old.diff(angle) for end in (low, high))
                changed = _normalised(f.xreplace({x: old}) * old.diff(angle), angle)
                yield Change(changed, angle, *ends, f"{x} = {old}".replace("_phi", "phi"))  # type: ignore[call-arg]
                return
    yield from _by_sine(with_split_roots(f), x, low, high, angle)
    if (low, high) == (0, sp.oo):
        yield from _by_cotangent(with_split_roots(f), x)


def _by_cotangent(f: sp.Expr, x: sp.Symbol) -> Iterator[Change]:
    """x = A cot^2(phi), for the roots of x, x + A and x + B: the potential of an ellipse, as in Hertz's contact."""
    offsets = [radicand - x for radicand in radicands_of(f, x) if radicand != x]
    if len(offsets) != 2 or x not in radicands_of(f, x) or not all(not c.has(x) and sign_of(c) == 1 for c in offsets):
        return
    A, B = offsets[::-1] if sign_of(offsets[0] - offsets[1]) == -1 else offsets
    angle = Variable("_phi", 0, sp.pi / 2, ends="()")
    sine, cosine, size = sp.sin(angle), sp.cos(angle), positive_root(A)
    roots = {x: cosine, x + A: sp.S.One, x + B: sp.sqrt(1 - in_lowest_terms(1 - B / A) * sine**2)}
    powers = (power for power in f.atoms(sp.Pow) if power.base in roots and (2 * power.exp).is_odd)
    changed = f.xreplace(
        {x: A * cosine**2 / sine**2} | {p: (size * roots[p.base] / sine) ** (2 * p.exp) for p in powers}
    )
    yield Change(
        changed * 2 * A * cosine / sine**3, angle, sp.S.Zero, sp.pi / 2, f"{x} = {A * sp.cot(sp.Symbol('phi')) ** 2}"
    )


def _by_sine(f: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, angle: sp.Symbol) -> Iterator[Change]:
    """x = a sin(phi), for the roots of two factors in x^2, of which a^2 - x^2 vanishes at the upper end."""
    inside = Variable("_phi", 0, sp.pi / 2, ends="()")
    is_even = f.xreplace({x: -x}) == f  # what is odd is elementary, and plainer in x itself
    for radicand in radicands_of(f, x) if is_even and low == 0 and high.is_finite else ():
        if (
            radicand.is_polynomial(x)
            and sp.expand(radicand.xreplace({x: high})) == 0
            and radicand == radicand.subs(x, -x)
        ):
            rest = sp.expand(in_lowest_terms(radicand / (high**2 - x**2)))
            roots = (power for power in f.atoms(sp.Pow) if power.base == radicand and not power.exp.is_integer)
            opened = f.xreplace({p: (high * sp.cos(inside)) ** (2 * p.exp) * rest**p.exp for p in roots})
            if is_nonnegative(high) and len(radicands_of(opened, x)) == 1:
                changed = _normalised(opened.xreplace({x: high * sp.sin(inside)}) * high * sp.cos(inside), inside)
                yield Change(changed, inside, sp.S.Zero, sp.pi / 2, f"{x} = {high * sp.sin(sp.Symbol('phi'))}")


def _normalised(f: sp.Expr, x: sp.Symbol) -> sp.Expr:
    def root(power: sp.Pow) -> sp.Expr:
        line = _line(power.base, x)
        return (
            line[0] ** power.exp * (1 - line[1] * sp.sin(x) ** 2) ** power.exp
            if line and sign_of(line[0]) == 1
            else power
        )

    roots = f.replace(lambda part: part.is_Pow and not part.exp.is_Integer and part.has(x), root)
    return roots.replace(lambda part: isinstance(part, sp.sin | sp.cos) and part.has(x), sp.expand_trig)


def by_landen(f: sp.Expr, x: sp.Symbol, along: sp.Expr) -> sp.Expr:
    """K and E of 4k/(1 + k)^2 by those of k^2, where k is a multiple of x or 1/x and below 1 as x runs `along`."""
    lowered = {}
    for complete in (g for g in f.atoms(sp.elliptic_k, sp.elliptic_e) if len(g.args) == 1 and g.has(x)):
        root = plain_root(1 - complete.args[0])
        for k in (in_lowest_terms((1 - each) / (1 + each)) for each in (root, -root)):
            is_plain = k.as_independent(x, as_Add=False)[1] in (x, 1 / x)
            if is_plain and all(sign_of(gap.xreplace({x: along})) == 1 for gap in (k, 1 - k)):
                K, E = sp.elliptic_k(k**2), sp.elliptic_e(k**2)
                is_first = isinstance(complete, sp.elliptic_k)
                lowered[complete] = (1 + k) * K if is_first else (2 * E - (1 - k**2) * K) / (1 + k)
    return collected(f.xreplace(lowered)) if lowered else f


def complete_primitive(f: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """Powers of x times K(m) and E(m), by undetermined coefficients, as for rings summed to a disk."""
    parameters = {g.args[0] for g in f.atoms(sp.elliptic_k, sp.elliptic_e) if len(g.args) == 1 and g.has(x)}
    if len(parameters) != 1:
        return None
    [m] = parameters
    reach = max((abs(p.exp) for p in f.atoms(sp.Pow) if p.base == x and p.exp.is_Integer), default=1) + 2
    candidates = [x**k * kind(m) for k in range(-reach, reach + 1) for kind in (sp.elliptic_k, sp.elliptic_e)]
    weights = combination(f, [candidate.diff(x) for candidate in candidates], x)
    return weights and sp.Add(*(weight * candidate for weight, candidate in zip(weights, candidates, strict=True)))


def elliptic_primitive(f: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """Without a root, the third kind is an arctangent."""
    sine, cosine, radicands = sp.sin(x), sp.cos(x), radicands_of(f, x)
    line = _line(radicands[0], x) if len(radicands) == 1 else None
    if not f.has(sine, cosine) or (radicands and (line is None or line[0] != 1)):
        return None
    delta = sp.sqrt(radicands[0]) if radicands else sp.S.One
    field = Field(delta, f, cosine)
    value = field.rationalised(field.of(f), x)
    poles = [(factor, power) for factor, power in field.factors(value.bottom) if factor.has(x)]
    growth = max(int(value.top.degrees()[field.unknowns.index(sine)]) // 2, 1)
    rationals = [
        *(sine ** (2 * k) for k in range(growth)),
        *(factor**-j for factor, power in poles for j in range(1, power + 1)),
    ]
    functions = [sp.elliptic_f(x, line[1]), sp.elliptic_e(x, line[1])] if line else [x]
    candidates = [
        (function, function.diff(x)) for function in (*functions, *(sine * cosine * delta * r for r in rationals))
    ]
    for factor, _ in poles:
        if pole := _line(factor, x):
            candidates.append(
                (_third_kind(pole[1], x, line[1] if line else None), 1 / ((1 - pole[1] * sine**2) * delta))
            )
    weights = combination(f, [slope for _, slope in candidates], x)
    return weights and sp.Add(*(weight * function for weight, (function, _) in zip(weights, candidates, strict=True)))


def _third_kind(n: sp.Expr, x: sp.Symbol, m: sp.Expr | None) -> sp.Expr:
    if m is not None:
        return sp.elliptic_pi(n, x, m)
    slope = plain_root(1 - n)  # atan(slope tan x), continued past each right angle
    turn = (slope - 1) * sp.sin(x) * sp.cos(x) / (sp.cos(x) ** 2 + slope * sp.sin(x) ** 2)
    return (x + sp.atan(turn)) / slope
