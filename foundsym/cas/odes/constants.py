"""The constants of a general solution, by elimination with pivots that are shown not to be zero."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import mul
from typing import NamedTuple

import sympy as sp

from foundsym.cas.fields import Field, Ratio, with_split_roots
from foundsym.cas.linear import solved
from foundsym.cas.odes.conditions import Row
from foundsym.model.variables import value_inside
from foundsym.prover.enclosures.evaluator import Evaluator
from foundsym.prover.recurrences import in_lowest_orders
from foundsym.prover.zero import zero_rule
from foundsym.support.deadline import tolerantly
from foundsym.support.errors import DerivationError

_WITNESSES, _BITS = 4, 10  # points at which a pivot is tried, and enough bits to tell it from zero


class Fitted(NamedTuple):
    """A solution, which is the only one wherever the `determinant` of its conditions is not zero."""

    value: sp.Expr
    determinant: sp.Expr


def with_constants(functions: Sequence[sp.Expr], particular: sp.Expr, rows: list[Row]) -> Fitted | None:
    """None if the rows do not fix them all. Raises DerivationError if no constants meet them."""
    rows = [[with_split_roots(in_lowest_orders(entry)) for entry in row] for row in rows]
    field, pivots = Field(*(entry for row in rows for entry in row)), list[Ratio]()
    constants = solved([[field.of(entry) for entry in row] for row in rows], len(functions), _is_not_zero, pivots)
    if constants is None:
        raise DerivationError("no solution meets all the conditions", is_refuted=True)
    if len(constants) < len(functions):
        return None
    free = Field(*(entry for row in rows for entry in row), has_relations=False)
    if len(rows) == len(functions) and (lowest := solved([list(map(free.of, row)) for row in rows], len(functions))):
        constants = {k: field.of(free.expression(value)) for k, value in lowest.items()}
    terms = (field.expression(constants[k]) * function for k, function in enumerate(functions))
    return Fitted(particular + sp.Add(*terms), field.expression(reduce(mul, pivots)))


def _is_not_zero(entry: Ratio) -> bool:
    """Algebra alone does not see that sin(2K) - 2 sin(K) cos(K) is zero. So it is shown either way, or refused."""
    if not entry:
        return False
    top = entry.field.expression(entry.field.ratio(entry.top))
    for turn in range(_WITNESSES):
        point = {symbol: value_inside(symbol, turn) for symbol in top.free_symbols}
        ball = tolerantly(lambda point=point: Evaluator(is_real=False).ball(top, point, _BITS))  # type: ignore[misc]
        if ball is not None and not ball.contains(0):
            return True
    if zero_rule(top):
        return False
    raise DerivationError(f"cannot tell whether {top} is zero, and so whether the conditions fix the solution")
