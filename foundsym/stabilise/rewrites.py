"""Exact identities that trade a cancelling or overflowing piece of an expression for a tame one.

A rule may propose a form that holds on only part of the domain. Measurement decides where it is used.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import permutations

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from foundsym.prover.algebra import factored
from foundsym.support.deadline import attempt

Rule = Callable[[sp.Expr], Iterator[sp.Expr]]
_SMALL = 40  # operations; costlier rules are kept from larger pieces

# f(a) - f(b), given a, b and the simplified a - b.
_DIFFERENCES: dict[type, Callable[[sp.Expr, sp.Expr, sp.Expr], sp.Expr]] = {
    sp.sin: lambda a, b, gap: 2 * sp.cos(b + gap / 2) * sp.sin(gap / 2),
    sp.cos: lambda a, b, gap: -2 * sp.sin(b + gap / 2) * sp.sin(gap / 2),
    sp.tan: lambda a, b, gap: sp.sin(gap) / (sp.cos(a) * sp.cos(b)),
    sp.sinh: lambda a, b, gap: 2 * sp.cosh(b + gap / 2) * sp.sinh(gap / 2),
    sp.cosh: lambda a, b, gap: 2 * sp.sinh(b + gap / 2) * sp.sinh(gap / 2),
    sp.tanh: lambda a, b, gap: sp.sinh(gap) / (sp.cosh(a) * sp.cosh(b)),
    sp.atan: lambda a, b, gap: sp.atan2(gap, 1 + a * b),
    sp.log: lambda a, b, gap: log1p(sp.factor_terms(sp.cancel(gap / b))),
    sp.erf: lambda a, b, gap: sp.erfc(b) - sp.erfc(a),
}


def rewritten(expr: sp.Expr) -> Iterator[tuple[str, sp.Expr]]:
    """Every expression one rule away, with the rule's name."""
    for piece in dict.fromkeys(sp.postorder_traversal(expr, keys=sp.default_sort_key)):
        if isinstance(piece, sp.Expr) and piece.args and piece.free_symbols:
            for name, replacement in _alternatives(piece):
                yield name, expr.xreplace({piece: replacement})


@sp.cacheit
def _alternatives(piece: sp.Expr) -> list[tuple[str, sp.Expr]]:
    found = []
    for name, rule in _RULES.items():
        for replacement in attempt(3, lambda rule=rule: list(rule(piece))) or ():  # type: ignore[misc]
            strangers = [each for each in (sp.I, sp.zoo, sp.nan, sp.re, sp.im, sp.arg) if not piece.has(each)]
            if replacement != piece and not replacement.has(*strangers):
                found.append((name, replacement))
    return found


def _tidy(expr: sp.Expr) -> sp.Expr:
    return factored(sp.together(expr).expand(power_exp=False, power_base=False, log=False))


def _pairs(total: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    """Two terms of a sum, and the rest of it."""
    if total.is_Add and len(total.args) <= 5:
        for first, second in permutations(total.as_ordered_terms(), 2):
            yield first, second, total - first - second


def _conjugate(total: sp.Expr) -> Iterator[sp.Expr]:
    if not total.is_Add or sp.count_ops(total) > _SMALL:
        return
    roots = {power.base for power in total.atoms(sp.Pow) if power.exp.is_Rational and power.exp.q == 2}
    for base in sorted(roots, key=sp.default_sort_key):
        odd = [
            t
            for t in total.args
            if any(f.is_Pow and f.base == base and not f.exp.is_Integer for f in sp.Mul.make_args(t))
        ]
        rooted = sp.Add(*odd)
        if odd and rooted != total:
            yield _tidy(rooted**2 - (total - rooted) ** 2) / (2 * rooted - total)


def _difference(total: sp.Expr) -> Iterator[sp.Expr]:
    for first, second, rest in _pairs(total):
        for function in sp.Mul.make_args(first):
            if type(function) not in _DIFFERENCES:
                continue
            scale, a = first / function, function.args[0]
            other = -second / scale
            if type(other) is type(function):
                b = other.args[0]
            elif other == 1 and isinstance(function, sp.cos | sp.cosh):
                b = sp.S.Zero
            else:
                yield from (rest + scale * complement for complement in _complements(function, other))
                continue
            yield rest + scale * _DIFFERENCES[type(function)](a, b, _tidy(a - b))
            if isinstance(function, sp.sin | sp.cos):  # exact even where a + b would round
                half = _tidy(a - b) / 2
                middle = sp.cos(b + half) if isinstance(function, sp.sin) else -sp.sin(b + half)
                yield rest + 2 * scale * sp.sin(half) * _added_angles(middle, b, half)


def _added_angles(wave: sp.Expr, first: sp.Expr, second: sp.Expr) -> sp.Expr:
    p, q = sp.Dummy(), sp.Dummy()
    whole = first + second
    table = {sp.cos(whole): sp.cos(p + q), sp.sin(whole): sp.sin(p + q)}
    return sp.expand_trig(wave.subs(table)).xreplace({p: first, q: second})


def _complements(function: sp.Expr, limit: sp.Expr) -> Iterator[sp.Expr]:
    """f(a) - limit, where f tends to that limit."""
    a = function.args[0]
    for sign in (1, -1):
        if isinstance(function, sp.atan) and limit == sign * sp.pi / 2:
            yield -sign * sp.atan2(1, sign * a)
        if isinstance(function, sp.erf) and limit == sign:
            yield -sign * sp.erfc(sign * a)
        if isinstance(function, sp.sin) and limit == sign:
            yield -sign * sp.cos(a) ** 2 / (1 + sign * function)
        if isinstance(function, sp.cos) and limit == -1 == sign:
            yield 2 * sp.cos(a / 2) ** 2


def _ratio_near_one(total: sp.Expr) -> Iterator[sp.Expr]:
    """A - B = B expm1(log(A/B)), for exponentials and powers."""
    for first, second, rest in _pairs(total):
        ratio = sp.powsimp(-first / second)
        if isinstance(ratio, sp.exp):
            yield rest - second * expm1(_tidy(ratio.args[0]))
            continue
        factors = [factor.as_base_exp() for factor in sp.Mul.make_args(-first / second)]
        for power in sp.Mul.make_args(first) if ratio.as_coeff_Mul()[0] > 0 else ():
            if power.is_Pow and power.exp != -1 and (power.base.is_Add or not power.exp.is_Integer):
                base = sp.Mul(*(each ** (exponent / power.exp) for each, exponent in factors))
                yield rest - second * expm1(power.exp * log1p(_tidy(base - 1)))
                yield rest - second * expm1(power.exp * sp.log(base))


def _logarithm(piece: sp.Expr) -> Iterator[sp.Expr]:
    if isinstance(piece, sp.log | log1p):
        inside = piece.args[0] + int(isinstance(piece, log1p))
        yield log1p(inside - 1)
        yield log1p(_tidy(inside - 1))
        yield sp.expand_log(sp.log(sp.factor_terms(inside)), force=True)
        for term in inside.as_ordered_terms() if inside.is_Add and len(inside.args) <= 3 else ():
            yield sp.expand_log(sp.log(term)) + log1p(sp.expand_mul((inside - term) / term))
    elif piece.is_Pow and piece.base.is_Add and not (piece.exp.is_Rational and abs(piece.exp) <= 12):
        yield sp.exp(piece.exp * log1p(_tidy(piece.base - 1)))
    elif piece.is_Add and piece.has(sp.log) and sp.count_ops(piece) <= _SMALL:
        yield sp.logcombine(piece, force=True)


def _angle(piece: sp.Expr) -> Iterator[sp.Expr]:
    """Inverse functions lose half their digits where they turn vertical."""
    if isinstance(piece, sp.asin | sp.acos):
        other = sp.sqrt(_tidy(1 - piece.args[0] ** 2))
        yield sp.atan2(*((piece.args[0], other) if isinstance(piece, sp.asin) else (other, piece.args[0])))
    if isinstance(piece, sp.acosh):
        yield 2 * sp.asinh(sp.sqrt(_tidy(piece.args[0] - 1) / 2))


def _exponentials(piece: sp.Expr) -> Iterator[sp.Expr]:
    """As a rational function of exp(x), or of exp(-x), whichever stays small."""
    if not (piece.has(sp.exp, HyperbolicFunction) and sp.count_ops(piece) <= _SMALL):
        return
    piece = piece.rewrite(HyperbolicFunction, sp.exp)
    exponents = sorted({each.args[0] for each in piece.atoms(sp.exp)}, key=sp.default_sort_key)
    unit = sp.gcd_list(exponents)
    if not all((exponent / unit).is_Integer for exponent in exponents):
        return
    w = sp.Dummy(positive=True)
    for sign in (1, -1):
        rational = piece.xreplace({sp.exp(exponent): w ** (sign * exponent / unit) for exponent in exponents})
        factored = rational.replace(sp.log, lambda inside: sp.expand_log(sp.log(sp.factor(inside))))
        factored = factored.xreplace({sp.log(w): sign * unit})
        yield sp.factor(factored).xreplace({w - 1: expm1(sign * unit), w: sp.exp(sign * unit)})


def _regrouped(piece: sp.Expr) -> Iterator[sp.Expr]:
    if (piece.is_Add or piece.is_Mul) and sp.count_ops(piece) <= _SMALL:
        yield _tidy(piece)
        yield sp.factor_terms(piece)
        yield sp.expand_mul(piece)
        if piece.is_Add and piece.has(TrigonometricFunction) and sp.count_ops(piece) <= 12:
            yield sp.trigsimp(piece)
            yield _tidy(piece.replace(sp.tan, lambda x: sp.sin(x) / sp.cos(x)))
    if piece.is_Pow and piece.base.is_Mul and not piece.exp.is_Integer:
        yield sp.Mul(*(factor**piece.exp for factor in piece.base.args))


_RULES: dict[str, Rule] = {
    "a conjugate": _conjugate,
    "a difference identity": _difference,
    "expm1": _ratio_near_one,
    "a logarithm identity": _logarithm,
    "another inverse function": _angle,
    "a bounded exponential": _exponentials,
    "regrouping": _regrouped,
}
