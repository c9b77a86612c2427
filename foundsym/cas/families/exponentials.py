"""Powers of x times exp(c x^p), or times a wave: wells and heat sources, which give Ei, erf, Si and Ci."""

from __future__ import annotations

import sympy as sp

from foundsym.cas.linear import combination
from foundsym.prover.signs import sign_of


def exponential_primitive(f: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    present = [g for g in f.atoms(sp.Function) if g.has(x)]
    if len({g.args[0] for g in present}) != 1 or not all(isinstance(g, sp.exp | sp.sin | sp.cos) for g in present):
        return None
    inside = present[0].args[0]
    shapes = [term.as_independent(x, as_Add=False)[1] for term in sp.Add.make_args(sp.expand_mul(f))]
    powers: list[sp.Expr] = [_power(shape.xreplace(dict.fromkeys(present, sp.S.One)), x) for shape in shapes]
    pace = _power(inside.as_independent(x, as_Add=False)[1], x)
    if None in powers or not pace:
        return None
    if all(isinstance(g, sp.exp) for g in present):
        waves, integrals = [sp.exp(inside)], [sp.Ei(inside)]
        integrals += [sp.erf(sp.sqrt(-inside))] if sign_of(inside) == -1 else []
    else:
        waves, integrals = [sp.sin(inside), sp.cos(inside)], [sp.Si(inside), sp.Ci(inside)]
    # Each integration by parts moves a power by the pace, towards the one that has no elementary integral.
    reached = {p + 1 + k * pace for p in powers for k in range(-int(abs((p + 1) / pace)), int(abs((p + 1) / pace)) + 1)}
    candidates = [*(x**p * wave for p in sorted(reached) for wave in waves), *integrals]
    weights = combination(f, [candidate.diff(x) for candidate in candidates], x)
    return weights and sp.Add(*(weight * candidate for weight, candidate in zip(weights, candidates, strict=True)))


def _power(shape: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    base, exponent = (x, sp.S.Zero) if shape == 1 else shape.as_base_exp()
    return exponent if base == x and exponent.is_Rational else None
