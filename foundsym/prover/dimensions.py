"""Dimensional analysis of an expression."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

import sympy as sp

from foundsym.model import ONE, Grouped, Variable
from foundsym.model.formulas import Call
from foundsym.model.units import unit_text
from foundsym.prover._seal import SEAL
from foundsym.prover.certificates import Certificate, Rule


class Inconsistent(ValueError):
    """Unlike quantities are added or compared, or a function is given a dimensional argument."""


class NotAsDeclared(Inconsistent):
    """It is consistent in itself, but has another unit."""


def units_proof(exprs: Iterable[sp.Basic], conditions: Iterable[sp.Basic], declared: sp.Expr | None) -> Certificate:
    """The proof that all are consistent, and that the expressions have the `declared` unit, if there is one.

    Raises Inconsistent.
    """
    for condition in conditions:
        unit_of(condition)
    found = units_of(exprs)
    if declared is not None and found - {declared}:
        raise NotAsDeclared("the unit is not the one declared")
    return Certificate(SEAL, Rule.UNITS)


def units_of(exprs: Iterable[sp.Basic]) -> set[sp.Expr]:
    return {_simplified(unit) for unit in map(unit_of, exprs) if unit is not None}


@lru_cache(maxsize=50_000)  # a long formula repeats its parts
def unit_of(expr: sp.Basic) -> sp.Expr | None:
    """The unit of `expr`, or None for zero, which fits any."""
    if expr == 0 or expr in (sp.true, sp.false):
        return None
    if isinstance(expr, Variable):
        return expr.unit
    if expr.is_number:
        return ONE
    if isinstance(expr, Call):
        if all(unit_of(given) in (ONE, None) for given in expr.args):  # the same formula, in scaled quantities
            return ONE
        for given, declared in zip(expr.args, expr.formula.args, strict=True):
            _common(expr, given, declared)
        return unit_of(expr.formula.expr)
    if expr.is_Add or expr.is_Relational or isinstance(expr, sp.Min | sp.Max | sp.Abs | Grouped):
        return _common(expr, *expr.args)
    if expr.is_Mul:
        return sp.Mul(*(unit_of(factor) or ONE for factor in expr.args))
    if expr.is_Pow and expr.exp.is_Rational:
        return (unit_of(expr.base) or ONE) ** expr.exp
    if expr.is_Pow:  # SymPy may have split (d/D)^p into d^p D^-p, whose units cancel again
        _common(expr, expr.exp, ONE)
        return (unit_of(expr.base) or ONE) ** expr.exp
    if isinstance(expr, sp.Piecewise):
        for _, condition in expr.args:
            unit_of(condition)
        return _common(expr, *(branch for branch, _ in expr.args))
    if isinstance(expr, sp.atan2 | sp.sign):
        _common(expr, *expr.args)
        return ONE
    for arg in expr.args:
        unit_of(arg) if arg.is_Relational or arg.is_Boolean else _common(expr, arg, ONE)
    return ONE


@lru_cache(maxsize=1024)
def _simplified(unit: sp.Expr) -> sp.Expr:
    return sp.powsimp(unit)


def _common(whole: sp.Basic, *parts: sp.Basic) -> sp.Expr | None:
    units = list(dict.fromkeys(_simplified(unit) for unit in map(unit_of, parts) if unit is not None))
    if len(units) > 1:
        first, second = (unit_text(unit) or "a pure number" for unit in units[:2])
        raise Inconsistent(f"{whole} mixes {first} with {second}")
    return units[0] if units else None
