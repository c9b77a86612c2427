"""Quotients of exponentials and hyperbolic functions, as their limit plus what decays."""

from __future__ import annotations

import sympy as sp

from foundsym.cas.fields import in_lowest_terms
from foundsym.prover.signs import is_nonnegative
from foundsym.prover.smoothness import with_branches_resolved

HYPERBOLIC = (sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch)


def with_limits_apart(term: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """tanh x as 1 - exp(-x)/cosh x, however it is spelled, for each x that grows with `n`. It is multiplied out."""
    term = term.replace(lambda part: part.is_Pow and part.exp.is_Integer and part.has(n), _with_pair_folded)
    term = term.replace(lambda f: isinstance(f, sp.tanh | sp.coth | sp.sech | sp.csch) and f.has(n), _as_quotient)
    return sp.Add(*(_divided(each, n) for each in sp.Add.make_args(_spread(term))))


def without_hyperbolics(expr: sp.Expr) -> sp.Expr:
    """One fraction in exponentials, where cosh^2 - sinh^2 and the like have cancelled exactly."""
    return in_lowest_terms(with_branches_resolved(expr.rewrite(HYPERBOLIC, sp.exp)))


def _as_quotient(function: sp.Expr) -> sp.Expr:
    sinh, cosh = sp.sinh(*function.args), sp.cosh(*function.args)
    return {sp.tanh: sinh / cosh, sp.coth: cosh / sinh, sp.sech: 1 / cosh, sp.csch: 1 / sinh}[type(function)]


def _with_pair_folded(power: sp.Pow) -> sp.Expr:
    """exp(a) + exp(b) below the line is an exponential times a cosh, and their difference one times a sinh."""
    if not (power.exp < 0 and power.base.is_Add and len(power.base.args) == 2 and power.has(sp.exp)):
        return power
    (first, a), (second, b) = map(_scale_and_exponent, power.base.args)
    if first not in (second, -second):
        return power
    function = sp.cosh if first == second else sp.sinh
    return (2 * first * sp.exp((a + b) / 2) * function(sp.factor((a - b) / 2))) ** power.exp


def _scale_and_exponent(term: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    factors = sp.Mul.make_args(term)
    exponent = sp.Add(*(factor.args[0] for factor in factors if isinstance(factor, sp.exp)))
    return sp.Mul(*(factor for factor in factors if not isinstance(factor, sp.exp))), exponent


def _divided(term: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """What grows above the line is written in the function below it, and in exp(-x)."""
    for below, power in (factor.as_base_exp() for factor in sp.Mul.make_args(term)):
        if isinstance(below, sp.sinh | sp.cosh) and below.has(n) and power.is_negative and is_nonnegative(*below.args):
            [x], is_cosh = below.args, isinstance(below, sp.cosh)
            small = sp.exp(-x) * (-1 if is_cosh else 1)
            scale, exponent = _scale_and_exponent(term)
            count = sp.cancel(exponent / x)
            growth = (2 * below + small) ** count if count.is_Integer and count > 0 else sp.exp(sp.factor(exponent))
            other = sp.sinh(x) if is_cosh else sp.cosh(x)
            above = sp.Mul(
                *(f for f in sp.Mul.make_args(scale) if f.as_base_exp()[0] == other and f.as_base_exp()[1] > 0)
            )
            return _spread(scale / above * above.xreplace({other: below + small}) * growth)
    return term


def _spread(term: sp.Expr) -> sp.Expr:
    """Multiplied out, but for the arguments of functions and the powers of anything that holds none."""
    whole = {p for p in term.atoms(sp.Pow) if not (p.exp.is_Integer and p.exp > 0 and p.base.has(sp.Function))}
    kept = {part: sp.Dummy() for part in (*term.atoms(sp.Function), *whole)}
    return sp.expand(term.xreplace(kept)).xreplace({new: old for old, new in kept.items()})
