"""Two general ways to a value, neither of which is taken at its word."""

from __future__ import annotations

import sympy as sp

from foundsym.cas.assumptions import interior, inverse, with_open_ranges
from foundsym.model.hazards import is_complex
from foundsym.prover.algebra import is_identically_zero
from foundsym.prover.faults import Divergent
from foundsym.prover.limits import limit_of
from foundsym.prover.signs import sign_of
from foundsym.support.deadline import attempt


def by_sympy(node: sp.Expr, effort: float) -> sp.Expr | None:
    """SymPy's own value of an integral, a sum or a limit."""
    stand_ins = interior(node)
    if isinstance(node, sp.Limit):
        stand_ins[node.args[1]] = sp.Dummy(real=True)
    value = attempt(effort, lambda: node.xreplace(stand_ins).doit())
    return value if value is None else value.xreplace(inverse(stand_ins))


def sign_in_general(expr: sp.Expr) -> int | None:
    """As `sign_of`, but what is zero wherever it has a value counts as zero."""
    sign = sign_of(expr)
    return 0 if sign is None and is_identically_zero(expr) else sign


def by_series(limit: sp.Limit, effort: float) -> sp.Expr | None:
    """A limit inside the ranges of its parameters. It is infinite if it grows so, and NaN if there is none."""
    inside = with_open_ranges(limit)

    def value() -> sp.Expr:
        try:
            return limit_of(limit.xreplace(inside), not is_complex(limit), sign_in_general).exact.xreplace(
                inverse(inside)
            )
        except Divergent as divergence:
            return divergence.sign * sp.oo  # which is NaN for no sign

    return attempt(effort, value)
