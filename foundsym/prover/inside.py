"""A statement with as many of its integrals, sums and limits closed as can be proved. It is quicker to enclose."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from foundsym.model.hazards import BINDERS
from foundsym.prover.calculus import approaches, fresh_variable, path_between, reduced_end
from foundsym.prover.cells import cells_of
from foundsym.prover.proofs import scope_on
from foundsym.prover.reduction import Scope, reduced
from foundsym.prover.statements import Advisor, Statement
from foundsym.prover.substitution import outermost, substituted
from foundsym.support.deadline import tolerantly


def closed_inside(statement: Statement, advisor: Advisor) -> Statement:
    """A statement whose sides equal those of this one, off the ends of the ranges."""
    cell = next(cells_of(statement.variables, (), is_widened=False))
    scope, declared = scope_on(statement, cell, advisor), {value: v for v, value in cell.values.items()}

    def closed(side: sp.Expr) -> sp.Expr:
        found = tolerantly(lambda: _closed(side, scope).xreplace(declared)) if side.has(*BINDERS) else None
        return side if found is None else found

    return replace(statement, left=closed(statement.left), right=closed(statement.right))


def _closed(node: sp.Basic, scope: Scope) -> sp.Basic:
    if isinstance(node, BINDERS):
        for way in (reduced, _with_inner_closed):
            if (value := tolerantly(lambda way=way: way(node, scope))) is not None:  # type: ignore[misc]
                return value
    elif node.has(*BINDERS):
        return node.func(*(_closed(arg, scope) for arg in node.args))
    return substituted(node, scope.values, scope.demands.is_real)


def _with_inner_closed(node: sp.Expr, scope: Scope) -> sp.Expr | None:
    """The outermost integral or limit stays."""
    if isinstance(node, sp.Limit) and node.args[0].has(*BINDERS):
        (place, near), *other_side = approaches(node, scope)
        inner = _closed(node.args[0], scope.within({node.args[1]: place}))
        return None if other_side else sp.Limit(inner, near, sp.oo if near.high == sp.oo else 0, "+")
    if isinstance(node, sp.Integral) and len(node.limits[-1]) == 3 and outermost(node)[0].has(*BINDERS):
        f, (t, *ends) = outermost(node)
        low, high = (reduced_end(end, scope) for end in ends)
        s, place, way = path_between(low, high, lambda a, b: fresh_variable(t, a, b, scope))
        return sp.Integral(way * _closed(f, scope.within({t: place})) * place.diff(s), (s, s.low, s.high))
    return None
