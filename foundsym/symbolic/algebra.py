"""A zero test for rational expressions in radicals, by exact polynomial arithmetic.

Radicals and function values become unknowns, and the numerator is reduced by what each radical
satisfies. A zero remainder is a proof; any other says nothing.
"""

from __future__ import annotations

from collections import Counter
from functools import cache, reduce
from math import lcm
from typing import Any

import sympy as sp


def reduces_to_zero(expr: sp.Expr) -> bool:
    expr = with_plain_radicands(expr)
    if expr == 0:
        return True
    if expr.has(sp.oo, -sp.oo, sp.zoo, sp.nan):
        return False
    degrees: dict[sp.Expr, int] = {}
    unknowns: dict[sp.Expr, None] = {}
    _collect(expr, degrees, unknowns)
    bases = list(reversed(degrees))  # outer radicals first, so that each leads its own relation
    ring, *generators = sp.ring([sp.Dummy() for _ in range(len(bases) + len(unknowns) + 1)], sp.ZZ, sp.lex)
    roots = dict(zip(bases, generators, strict=False))
    plain = dict(zip(unknowns, generators[len(bases) :], strict=False))

    @cache
    def fraction(node: sp.Expr) -> tuple[Any, Counter[Any]]:
        """A numerator, and the denominator as a multiset of factors, which spares every gcd."""
        if node.is_Rational:
            return ring(node.p), Counter({ring(prime): n for prime, n in sp.factorint(node.q, limit=100).items()})
        if node.is_Add:
            parts = [fraction(term) for term in node.args]
            common = reduce(Counter.__or__, (below for _, below in parts))
            return sum((above * product(common - below) for above, below in parts), ring.zero), common
        if node.is_Mul:
            parts = [fraction(factor) for factor in node.args]
            return reduce(lambda a, b: (a[0] * b[0], a[1] + b[1]), parts)
        base, exponent = _as_power(node)
        if exponent == 1:
            return plain[node], Counter()
        above, below = fraction(base) if exponent.q == 1 else (roots[base], Counter())
        n = int(exponent * (1 if exponent.q == 1 else degrees[base]))
        below = Counter({factor: power * abs(n) for factor, power in below.items()})
        return (above**n, below) if n > 0 else (product(below), Counter({above: -n}))

    def product(factors: Counter[Any]) -> Any:
        return reduce(lambda a, b: a * b, (factor**power for factor, power in factors.items()), ring.one)

    remainder = fraction(expr)[0]
    for base in bases:
        above, below = fraction(base)
        remainder = _eliminate(remainder, roots[base], degrees[base], above, product(below))
    return not remainder


def _eliminate(polynomial: Any, root: Any, degree: int, above: Any, below: Any) -> Any:
    """Replace root**degree by above/below, and clear the fraction."""
    if not polynomial:
        return polynomial
    total, cleared = polynomial.ring.zero, polynomial.ring.one
    for block in range(polynomial.degree(root) // degree, -1, -1):  # Horner's rule in root**degree
        part = sum(polynomial.coeff_wrt(root, block * degree + k) * root**k for k in range(degree))
        total, cleared = total * above + part * cleared, cleared * below
    return total


def _as_power(node: sp.Expr) -> tuple[sp.Expr, sp.Rational]:
    """Base and rational exponent; exp(3x/2) is a power of exp(x), and i a root of -1."""
    if node is sp.I:
        return sp.S.NegativeOne, sp.S.Half
    if node.is_Pow or isinstance(node, sp.exp):
        base, exponent = node.as_base_exp()
        scale, rest = exponent.as_coeff_Mul()
        if rest == 1 or base is sp.E or base.is_positive:
            return base**rest, scale
    return node, sp.S.One


def _collect(node: sp.Expr, degrees: dict[sp.Expr, int], unknowns: dict[sp.Expr, None]) -> None:
    if node.is_Add or node.is_Mul:
        for arg in node.args:
            _collect(arg, degrees, unknowns)
    elif not node.is_Rational:
        base, exponent = _as_power(node)
        if exponent == 1:
            unknowns[node] = None
            return
        _collect(base, degrees, unknowns)
        if exponent.q != 1:
            degrees[base] = lcm(degrees.get(base, 1), exponent.q)


@sp.cacheit
def with_plain_radicands(expr: sp.Expr) -> sp.Expr:
    """Factor radicands and function arguments, so that equal ones look alike."""
    if not expr.args or not isinstance(expr, sp.Expr) or isinstance(expr, sp.Piecewise | sp.Integral | sp.Limit):
        return expr
    args = [with_plain_radicands(arg) for arg in expr.args]
    if isinstance(expr, sp.exp):
        return sp.Mul(*map(sp.exp, sp.Add.make_args(sp.expand(args[0]))))
    if expr.is_Pow and not expr.exp.is_Integer:
        factors = sp.Mul.make_args(sp.factor(args[0]))
        rest = sp.Mul(*(factor for factor in factors if not factor.is_positive))
        return sp.Mul(*(factor ** args[1] for factor in factors if factor.is_positive), rest ** args[1])
    if isinstance(expr, sp.log):
        return sp.expand_log(sp.log(sp.factor(args[0])))
    return expr.func(*(map(sp.factor, args) if expr.is_Function else args))
