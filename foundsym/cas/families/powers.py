"""A polynomial times any power of a line in x or in x^2: Froehlich's stresses, and a modulus that grows with depth."""

from __future__ import annotations

import sympy as sp

from foundsym.cas.families.terms import coefficients_of, terms_of


def power_primitive(f: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    primitives = [_of_term(term, x) for term in terms_of(f, x)]
    return None if None in primitives else sp.Add(*primitives)


def _of_term(term: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """With the base as the variable, it is a sum of powers."""
    powers = [p for p in term.atoms(sp.Pow) if p.base.has(x) and not p.exp.is_Integer]
    if len(powers) != 1 or powers[0].exp.has(x) or not powers[0].base.is_polynomial(x):
        return None
    [power], u = powers, sp.Dummy(positive=True)
    weights = coefficients_of(power.base, x)
    degree = max(weights)
    if not set(weights) <= {0, degree}:
        return None
    root = ((u - weights.get(0, 0)) / weights[degree]) ** sp.Rational(1, degree)
    weight = sp.expand(sp.cancel(term / power / power.base.diff(x)).xreplace({x: root}), power_exp=False)
    if not weight.is_polynomial(u):
        return None
    raised = {power.exp + k + 1: c for k, c in coefficients_of(weight, u).items()}
    return sp.Add(*(c * power.base**exponent / exponent for exponent, c in raised.items()))
