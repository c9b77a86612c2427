"""Replacing the integrals and limits inside an expression by certified closed forms."""

import sympy as sp

from foundsym.symbolic.derivation import Derivation


def closed_form(expr: sp.Expr, seconds: float, work: Derivation | None = None) -> sp.Expr:
    """Raises DerivationError where none is found. The steps go to `work`."""
    work = work or Derivation(seconds=seconds)

    def evaluate(part: sp.Expr) -> sp.Expr:
        if isinstance(part, sp.Integral):
            return work.integrate(part.function, *part.limits)
        inner, symbol, target, side = part.args
        return work.limit(inner, symbol, target, str(side))

    return expr.replace(lambda part: isinstance(part, sp.Integral | sp.Limit), evaluate)
