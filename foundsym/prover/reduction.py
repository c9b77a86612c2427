"""An expression's closed form on one part of the domain, from the inside out.

Each operation's obligations are proved on its arguments before SymPy builds it, so none is lost when SymPy simplifies.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from foundsym.model.hazards import BINDERS
from foundsym.prover.faults import NotReal, Open, Singular
from foundsym.prover.obligations import Demands, Ledger, discharge, is_not_below_zero, mind_switches
from foundsym.prover.signs import has_value, sign_of
from foundsym.prover.smoothness import with_branches_resolved
from foundsym.prover.statements import Advisor
from foundsym.prover.substitution import rebuilt


@dataclass(frozen=True)
class Scope:
    """Where an expression is reduced, and what is asked of it there.

    Attributes
    ----------
    values
        For each symbol, a constant or an expression in variables whose ranges are open.
    binder
        Gives the closed form of an integral, sum, product, limit or derivative.
    tending
        A variable that tends to a limit. The operations that hold it are left to a series, and listed in `deferred`.
    """

    values: Mapping[Any, sp.Expr]
    demands: Demands
    ledger: Ledger
    advisor: Advisor
    binder: Callable[[sp.Expr, Scope], sp.Expr]
    tending: sp.Symbol | None = None
    deferred: list[tuple[sp.Basic, list[sp.Expr]]] = field(default_factory=list)
    known: dict[sp.Basic, sp.Basic] = field(default_factory=dict, init=False)

    def within(self, values: Mapping[Any, sp.Expr], *analytic_in: sp.Symbol) -> Scope:
        """The scope for the inside of an integral, a sum or a limit."""
        demands = replace(self.demands, is_strict=True, analytic_in=frozenset(analytic_in))
        return replace(self, values={**self.values, **values}, demands=demands, tending=None, deferred=[])


def reduced(node: sp.Basic, scope: Scope) -> sp.Basic:
    """An equal expression with no integral, sum, limit or derivative.

    Raises Singular or NotReal if it has no value anywhere in the scope, and Unresolved if that cannot be told.
    """
    if node not in scope.known:
        scope.known[node] = _reduced_anew(node, scope)
    return scope.known[node]


def _reduced_anew(node: sp.Basic, scope: Scope) -> sp.Basic:
    if node.is_Symbol:
        return scope.values.get(node, node)
    if not node.args:
        return _atom(node, scope)
    if isinstance(node, BINDERS):
        return scope.binder(node, scope)
    if isinstance(node, sp.Piecewise):
        return _cases(node, scope)
    args = [reduced(arg, scope) for arg in node.args]
    if isinstance(node, sp.Add | sp.Mul | sp.And | sp.Or | sp.Not | sp.ITE):
        return node if args == list(node.args) else node.func(*args)
    return _operation(node, args, scope)


def _atom(node: sp.Basic, scope: Scope) -> sp.Basic:
    if not (has_value(node) or node in (sp.true, sp.false)):
        raise Open(f"{node} is no exact finite number")
    if node is sp.I and scope.demands.is_real:
        raise NotReal
    return node


def _operation(node: sp.Basic, args: list[sp.Expr], scope: Scope) -> sp.Basic:
    if node.is_Pow and args[0] == 0 and not args[1].is_number:
        return _power_of_zero(args[1])
    value = rebuilt(node, args, scope.demands.is_real)
    if scope.tending is not None and any(arg.has(scope.tending) for arg in args):
        scope.deferred.append((node, args))
        return with_branches_resolved(value) if node.is_Relational else value
    discharge(node, args, scope.demands, scope.ledger)
    value = with_branches_resolved(value)
    mind_switches(value, scope.demands, scope.ledger)
    return value


def _power_of_zero(exponent: sp.Expr) -> sp.Expr:
    if sign_of(exponent) == -1:
        raise Singular
    if sign_of(exponent) != 1:
        raise Open("zero is raised to a power that may not be positive", exponent)
    return sp.S.Zero


def _cases(node: sp.Piecewise, scope: Scope) -> sp.Expr:
    """A branch needs a value only where it is taken, and some branch must be taken everywhere."""
    kept: list[tuple[sp.Basic, sp.Basic]] = []
    for branch, stated in node.args:
        condition = _condition(stated, scope, is_first=not kept)
        if condition == sp.true and not kept:
            return reduced(branch, scope)
        if condition != sp.false:
            earlier = [~each for _, each in kept]
            kept.append((_if_taken(branch, _given(scope, *earlier, condition)), condition))
        if condition == sp.true:
            return sp.Piecewise(*kept)
    raise Open("no case may apply", *scope.ledger.switches)


def _condition(stated: sp.Basic, scope: Scope, is_first: bool) -> sp.Basic:
    condition = reduced(stated, scope) if is_first else _if_taken(stated, scope)
    parts = sp.And.make_args(condition)
    is_implied = all(
        isinstance(part, sp.Le | sp.Ge) and is_not_below_zero(part.gts - part.lts, scope.demands.given)
        for part in parts
    )
    return sp.true if is_implied else condition


def _given(scope: Scope, *conditions: sp.Basic) -> Scope:
    return replace(scope, demands=replace(scope.demands, given=(*scope.demands.given, *conditions)))


def _if_taken(part: sp.Basic, scope: Scope) -> sp.Basic:
    """That it has no value shows nothing of the whole, which may not come to it."""
    try:
        return reduced(part, scope)
    except (Singular, NotReal) as fault:
        raise Open("a case that may apply has no value", *scope.ledger.switches) from fault
