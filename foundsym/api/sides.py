"""The sides of a question as formulas in the same variables: from text, kernels' names or SymPy."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import sympy as sp

from foundsym.api.topics import find_formula
from foundsym.model import Formula, Variable, exact
from foundsym.model.hazards import divisors_of
from foundsym.model.variables import variables_of
from foundsym.prover.cells import may_jump_in
from foundsym.prover.signs import is_nonnegative
from foundsym.reading.dialects.python import MODULES
from foundsym.reading.parser import Reading
from foundsym.reading.text import read, read_variable
from foundsym.support.errors import InputError
from foundsym.support.host import isolated
from foundsym.support.progress import warn

_KERNEL = re.compile(rf"(?!(?:{'|'.join(MODULES)})\.)[A-Za-z_]\w*\.[A-Za-z_]\w*|.+\.py:\w+")


class Side(NamedTuple):
    """`text` and `reading` are there if it was given as text."""

    formula: Formula
    text: str = ""
    reading: Reading | None = None

    @property
    def dialect(self) -> str:
        return self.reading.dialect if self.reading else ""


def declared(variables: Iterable[str | Variable]) -> dict[str, Variable]:
    found: dict[str, Variable] = {}
    for variable in (read_variable(v) if isinstance(v, str) else v for v in variables):
        if not isinstance(variable, Variable):
            raise InputError(f'give each variable as an argument of its own, such as "x=0..1", not {variable!r}')
        if variable.name in found:
            raise InputError(f"{variable.name} is declared twice")
        found[variable.name] = variable
    return found


@isolated()
def sides_of(given: Sequence[Any], variables: Iterable[str | Variable], dialects: Sequence[str] = ()) -> list[Side]:
    """A declared range replaces the one that a kernel brings. If one side is complex, all are."""
    ranges = declared(variables)
    given = [_with_ranges(_as_kernel(side), ranges) for side in given]
    scope: dict[str, Variable] = {}
    for side in given:
        brought = side.args if isinstance(side, Formula) else () if isinstance(side, str) else variables_of(side)
        scope |= {v.name: v for v in brought}
    scope |= ranges
    readings = _readings(list(zip(given, dialects or ["auto"] * len(given), strict=True)), scope)
    is_complex = any(reading and reading.is_complex for reading in readings)
    sides = []
    for side, reading in zip(given, readings, strict=True):
        formula = (
            Formula("formula", unguarded(reading.expr), tuple(scope.values())) if reading else _in_scope(side, scope)
        )
        sides.append(Side(replace(formula, is_complex=is_complex), side if reading else "", reading))
    return sides


def in_declared_order(given: Any, variables: Sequence[str | Variable], dialect: str = "auto") -> Side:
    """With the declared variables first, unless a kernel brings an order of its own."""
    given = _as_kernel(given)
    [side] = sides_of([given], variables, [dialect])
    if isinstance(given, Formula):
        return side
    args = tuple(dict.fromkeys([*declared(variables).values(), *side.formula.args]))
    return side._replace(formula=replace(side.formula, args=args))


def _readings(given: Sequence[tuple[Any, str]], scope: Mapping[str, Variable]) -> list[Reading | None]:
    first: dict[int, Reading] = {}
    for index, (side, dialect) in enumerate(given):
        with suppress(InputError):  # it may need the other side to be complex; if not, it fails again below
            first |= {index: read(side, scope.values(), dialect)} if isinstance(side, str) else {}
    is_complex = any(reading.is_complex for reading in first.values())
    readings: list[Reading | None] = []
    for index, (side, dialect) in enumerate(given):
        reading = first.get(index)
        if isinstance(side, str) and (reading is None or reading.is_complex != is_complex):
            reading = read(side, scope.values(), dialect, is_complex)
        for warning in reading.warnings if reading else ():
            warn(warning)
        readings.append(reading)
    return readings


def _as_kernel(side: Any) -> Any:
    return find_formula(side.strip()) if isinstance(side, str) and _KERNEL.fullmatch(side.strip()) else side


def _with_ranges(side: Any, given: Mapping[str, Variable]) -> Any:
    """A plain SymPy symbol stands for the variable of its name."""
    if isinstance(side, str | Formula):
        return side
    expr = exact(side)
    return expr.xreplace(
        {s: given[s.name] for s in expr.free_symbols if not isinstance(s, Variable) and s.name in given}
    )


def _in_scope(side: Any, scope: dict[str, Variable]) -> Formula:
    if not isinstance(side, Formula):
        side = Formula("formula", exact(side), tuple(dict.fromkeys([*scope.values()])))
    same = {v: scope[v.name] for v in (*side.args, *variables_of(side.exact))}
    requires = tuple(condition.xreplace(same) for condition in side.requires)
    valid = tuple(condition.xreplace(same) for condition in side.valid)
    args = tuple(same[v] for v in side.args)
    return replace(side, expr=side.exact.xreplace(same), args=args, requires=requires, valid=valid)


def unguarded(expr: sp.Expr) -> sp.Expr:
    """The reader keeps the condition for sqrt(x)^2 to be real. It can go if the ranges see to it."""
    if not (isinstance(expr, sp.Piecewise) and len(expr.args) == 1):
        return expr
    [(value, condition)] = expr.args
    if may_jump_in(sp.Tuple(*(part.lhs for part in condition.atoms(sp.Rel))), True):
        return expr
    # Where a divisor is zero the limit counts, which a value that jumps need not equal.
    if not sp.Tuple(*divisors_of(condition)).free_symbols.isdisjoint(may_jump_in(value, True)):
        return expr
    parts = sp.And.make_args(condition)
    is_met = all(isinstance(part, sp.Ge | sp.Le) and is_nonnegative(part.gts - part.lts) for part in parts)
    return value if is_met else expr
