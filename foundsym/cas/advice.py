"""The hints that the prover may ask for."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from foundsym.cas.antiderivatives import antiderivatives_along, is_closed
from foundsym.model import Variable
from foundsym.prover.smoothness import with_branches_resolved
from foundsym.prover.statements import Advisor
from foundsym.sampling.loci import roots_of
from foundsym.support.deadline import attempt

_EFFORT = 1.0  # for each antiderivative; what SymPy has not found by then, it seldom finds
_SUM_EFFORT = 0.5


def _antiderivatives(integrand: sp.Expr, s: Variable, place: sp.Expr) -> Iterator[sp.Expr]:
    for found in antiderivatives_along(integrand, s, place, _EFFORT):
        yield found.function.xreplace({found.x: place})


def _partial_sums(term: sp.Expr, k: Variable, first: sp.Integer) -> Iterator[sp.Expr]:
    n, upper = sp.Dummy(integer=True), sp.Dummy(integer=True, positive=True)
    proposed = attempt(_SUM_EFFORT, lambda: sp.summation(term.xreplace({k: n}), (n, first, upper)))
    if proposed is not None and is_closed(partial := with_branches_resolved(proposed.xreplace({upper: k}))):
        yield partial


ADVISOR = Advisor(_antiderivatives, _partial_sums, roots_of)
