"""Splitting a problem in several variables into problems in fewer."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import permutations

import sympy as sp

from foundsym.model import Variable
from foundsym.model.formulas import Call
from foundsym.model.variables import variables_of
from foundsym.program.accuracy import exact_value
from foundsym.prover.algebra import with_plain_radicands


def independent_factors(expr: sp.Expr) -> list[sp.Expr]:
    """Factors that share no variable; the constant goes with the simplest."""
    groups: list[list[sp.Expr]] = []
    fixed, varying = expr.as_independent(*expr.free_symbols, as_Add=False)
    for factor in sorted(sp.Mul.make_args(varying), key=sp.default_sort_key):
        touching = [g for g in groups if any(factor.free_symbols & other.free_symbols for other in g)]
        groups = [g for g in groups if g not in touching] + [[factor, *(f for g in touching for f in g)]]
    factors = sorted((sp.Mul(*group) for group in groups), key=sp.count_ops)
    return [fixed * factors[0], *factors[1:]]


def single_variable_parts(expr: sp.Expr) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    """`expr` with stand-ins for its largest pieces in one variable each, and those pieces."""
    pieces: dict[sp.Expr, sp.Symbol] = {}

    def visit(piece: sp.Expr) -> sp.Expr:
        if not isinstance(piece, sp.Expr) or isinstance(piece, Call) or not piece.has(sp.Add):
            return piece
        if len(piece.free_symbols) == 1:
            return pieces.setdefault(piece, sp.Symbol(f"_part{len(pieces)}", real=True))
        if not (piece.is_Add or piece.is_Mul):
            return piece.func(*map(visit, piece.args))
        groups: dict[object, list[sp.Expr]] = {}
        for arg in sorted(piece.args, key=sp.default_sort_key):
            groups.setdefault(frozenset(arg.free_symbols) if len(arg.free_symbols) == 1 else arg, []).append(arg)
        return piece.func(*(visit(piece.func(*group)) for group in groups.values()))

    outer = visit(expr)
    return outer, {symbol: piece for piece, symbol in pieces.items()}


def through_one_quantity(expr: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr, Variable, sp.Expr]]:
    """Ways to write `expr` as outer * inner(u), for a ratio or product u of its variables.

    Yields outer, inner, u and the definition of u.
    """
    variables = variables_of(expr)
    inside = [f.args[0] for f in sorted(expr.atoms(sp.Function), key=sp.default_sort_key)]
    monomials = [m.as_coeff_Mul()[1] for m in inside if m.is_Mul and not m.has(sp.Add, sp.Function)]
    for quantity in dict.fromkeys([*monomials, *(a / b for a, b in permutations(variables, 2))]):
        powers = {v: sp.S(quantity.as_powers_dict()[v]) for v in variables}
        u = Variable("u", 0 if all(v.low >= 0 for v in variables if powers[v]) else -sp.oo, sp.oo)
        ways = [way for x in variables if powers[x] == 1 and (way := _in_quantity(expr, x, u, quantity))]
        # One that has a value at u = 0 spares a product of zero and infinity.
        for outer, inner in sorted(ways, key=lambda way: not _is_ordinary_at_zero(way[1], u)) if ways[1:] else ways:
            yield outer, inner, u, quantity


def _in_quantity(expr: sp.Expr, x: Variable, u: Variable, quantity: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    positive = {v: sp.Dummy(positive=True) for v in (*variables_of(expr), u) if v.low >= 0}
    in_u = with_plain_radicands(expr.xreplace({x: u * x / quantity}).xreplace(positive))
    in_u = sp.factor_terms(sp.expand_mul(in_u) if in_u.has(sp.log) else in_u)
    outer, inner = in_u.xreplace({new: old for old, new in positive.items()}).as_independent(u, as_Add=False)
    return (outer, inner) if inner.free_symbols == {u} else None


def _is_ordinary_at_zero(expr: sp.Expr, u: Variable) -> bool:
    value = exact_value(expr, (u,), (0.0,))
    return value is not None and 0 < abs(value) < math.inf
