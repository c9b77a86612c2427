"""Linear equations over a field of expressions, and the method of undetermined coefficients."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import sympy as sp

from foundsym.cas.fields import Field, Ratio, with_split_roots


def solved(
    rows: Sequence[Sequence[Ratio]],
    count: int,
    is_nonzero: Callable[[Ratio], bool] = bool,
    divisors: list[Ratio] | None = None,
) -> dict[int, Ratio] | None:
    """Gauss' elimination; None if there is no solution. Each row is `count` coefficients and a right side.

    An unknown that is left out is free, and taken as zero. `divisors` gains the pivots.
    """
    pending, pivots = [list(row) for row in rows], []
    for column in range(count):
        simplest_first = sorted(pending, key=lambda row: len(row[column].top) + len(row[column].bottom))
        if chosen := next((row for row in simplest_first if is_nonzero(row[column])), None):
            if divisors is not None:
                divisors.append(chosen[column])
            pivot = [entry / chosen[column] if entry else entry for entry in chosen]
            pending = [_eliminated(row, pivot, column) for row in pending if row is not chosen]
            pivots.append((column, pivot))
    if any(is_nonzero(row[count]) for row in pending):
        return None
    values: dict[int, Ratio] = {}
    for column, row in reversed(pivots):
        values[column] = reduce(Ratio.__sub__, (row[k] * value for k, value in values.items() if row[k]), row[count])
    return values


def _eliminated(row: list[Ratio], pivot: list[Ratio], column: int) -> list[Ratio]:
    factor = row[column]
    return (
        [entry - factor * other if other else entry for entry, other in zip(row, pivot, strict=True)] if factor else row
    )


def combination(target: sp.Expr, images: Sequence[sp.Expr], x: sp.Symbol) -> list[sp.Expr] | None:
    """Weights free of `x` that make `target` of the `images`. Where there is a choice, the earlier ones are used."""
    exprs = [with_split_roots(expr) for expr in (*images, target)]
    field = Field(exprs[-1], *exprs)
    columns = [field.rationalised(field.of(expr), x) for expr in exprs]
    for _ in range(2):  # clearing a root can bring back the denominator of its radicand
        common = field.ratio(reduce(lambda a, b: a * (b / a.gcd(b)), (column.bottom for column in columns)))
        columns = [column * common for column in columns]
    is_varying = [unknown.has(x) for unknown in field.unknowns] + [False]
    table: dict[Any, list[dict[Any, Any]]] = {}
    for index, column in enumerate(columns):
        for powers, number in column.top.terms():
            varying = tuple(k if moves else 0 for k, moves in zip(powers, is_varying, strict=True))
            fixed = tuple(0 if moves else k for k, moves in zip(powers, is_varying, strict=True))
            table.setdefault(varying, [{} for _ in columns])[index][fixed] = number
    rows = [
        [field.ratio(field.ring.from_dict(terms), column.bottom) for terms, column in zip(row, columns, strict=True)]
        for row in table.values()
    ]
    weights = solved(rows, len(images))
    return (
        None
        if weights is None
        else [field.expression(weights[k]) if k in weights else sp.S.Zero for k in range(len(images))]
    )
