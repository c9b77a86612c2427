"""Marks for programs that compute a formula in another way. Whatever rewrote it is not trusted."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable, Mapping
from functools import cache, lru_cache, partial
from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from foundsym.model import Variable
from foundsym.model.formulas import written_out
from foundsym.model.functions import Scaled
from foundsym.model.hazards import Kind, hazards_at, parts_of
from foundsym.model.variables import variables_of
from foundsym.program.lower import exact_number, with_values
from foundsym.program.nodes import FUNCTIONS, UNPROVED, Mark, Node, argument, constant, in_order, node, within
from foundsym.prover.cells import opened
from foundsym.prover.zero import zero_rule
from foundsym.roundoff.faults import Unprovable

_EFFORT = 4  # far above what a proof that ends takes, since SymPy's steps vary with its cache
_ENCLOSURE = 2.0**-68  # relative: a reference value is right to 70 bits

_MEANINGS: dict[str, Callable[..., sp.Expr]] = {
    **{name: getattr(sp, name) for name in FUNCTIONS if name not in ("expm1", "log1p")},
    "add": operator.add, "sub": operator.sub, "mul": operator.mul, "div": operator.truediv, "neg": operator.neg,
    "pow": operator.pow, "abs": sp.Abs, "sqrt": sp.sqrt, "cbrt": sp.cbrt, "min": sp.Min, "max": sp.Max,
    "expm1": expm1, "log1p": log1p, "hypot": lambda a, b: sp.sqrt(a**2 + b**2),
}  # fmt: skip


def identity_mark(rewritten: sp.Expr, expr: sp.Expr, effort: float = _EFFORT) -> Mark:
    """The mark that lets the program of `rewritten` stand for `expr`."""
    return Mark(partial(identity_gap, rewritten, expr, effort), range_conditions(expr))


def program_mark(root: Node, expr: sp.Expr) -> Mark:
    """The mark that lets a program stand for `expr`. It is read back as a formula, for that to be proved equal."""
    numbers = {n: exact_number(n) for n in in_order(root) if n.op == "const"}
    return Mark(cache(partial(_program_gap, root, expr, numbers)), range_conditions(expr))


def face_mark(limit: sp.Expr, expr: sp.Expr, variable: Variable, place: float | Variable) -> Mark:
    """The mark that lets the program of `limit` stand for `expr` where a variable is at `place`.

    A bound says nothing where the formula has only a limit, so there is something to prove only if it has a value.
    """
    is_variable = isinstance(place, Variable)
    there = node("eq", argument(variable.name), argument(str(place)) if is_variable else constant(place))
    if not is_variable and math.isinf(place):
        return Mark(0, (there,))
    face = {variable: place if is_variable else sp.Rational(place)}
    if has_no_value(expr, face):
        return Mark(0, (there, *range_conditions(expr)))
    value = with_values(expr, face)
    if value is None or any(map(_may_jump, parts_of(expr))):
        return UNPROVED
    return Mark(partial(identity_gap, limit, value), (there, *range_conditions(expr)))


def end_mark(expr: sp.Expr, tests: tuple[Node, ...]) -> Mark:
    """The mark of a program for `expr` with the ends that the `tests` name put in, which SymPy then simplified."""
    signed = (v for v in variables_of(expr) if v.is_nonzero and 0 in (v.low, v.high))  # as sign(p) is 1 on (0, 1]
    return Mark(0, (*tests, *range_conditions(expr), *(node("ne", argument(v.name), constant(0)) for v in signed)))


def has_no_value(expr: sp.Expr, face: Mapping[Variable, sp.Expr]) -> bool:
    """Whether the formula is singular on the whole of a face. With a jump, it may have a value on a part."""
    if any(map(_may_jump, parts_of(expr))):
        return False
    value = with_values(expr, face)
    if value is None or any(power.base is sp.zoo for power in value.atoms(sp.Pow)):  # SymPy's 0^-y, whatever y is
        return False
    return bool(value.has(sp.nan, sp.zoo))


def point_mark(exact: Any, rounded: complex, tests: tuple[Node, ...]) -> Mark:
    """The mark of the float nearest to a formula's value, which was enclosed at the point that the `tests` name."""
    if exact == rounded and not 0 < abs(rounded) < math.inf:
        return Mark(0, tests)
    if not sys.float_info.min <= abs(rounded) < math.inf:
        return UNPROVED
    return Mark(float(abs((exact - rounded) / exact)) + _ENCLOSURE, tests)


def range_conditions(expr: sp.Expr) -> tuple[Node, ...]:
    """An identity is proved on the variables' ranges, and a caller may pass other values."""
    ranges = (within(argument(v.name), float(v.low), float(v.high)) for v in variables_of(expr))
    return tuple(condition for conditions in ranges for condition in conditions)


def identity_gap(rewritten: sp.Expr, expr: sp.Expr, effort: float = _EFFORT) -> float:
    """0 if the two are proved equal wherever both have a value, and else infinity."""
    return _identity_gap(rewritten, expr, effort)


@lru_cache(maxsize=1000)
def _identity_gap(rewritten: sp.Expr, expr: sp.Expr, effort: float) -> float:
    try:
        _require_equal(rewritten, expr, effort)
    except Unprovable:
        return math.inf
    return 0.0


def _require_equal(first: sp.Expr, second: sp.Expr, effort: float = _EFFORT) -> None:
    """The prover speaks for the inside of the domain, and continuity carries that to its faces.

    So each part that may jump is made an unknown, and each integer a real number.
    """
    sides = sp.Tuple(*(written_out(_in_plain_functions(side)) for side in (first, second)))
    jumps = [part for part in parts_of(sides) if _may_jump(part)]
    stand_ins = {part: Variable(f"_jump{k}") for k, part in enumerate(jumps)}
    stand_ins |= {v: Variable(v.name, v.low, v.high, ends=v.ends) for v in variables_of(sides) if v.integer}
    first, second = sides.xreplace(stand_ins)
    difference = first - second
    if not zero_rule(difference.xreplace({v: opened(v) for v in variables_of(difference)}), effort):
        raise Unprovable


def _may_jump(part: sp.Basic) -> bool:
    """atan2 is left as it is, since a bound is only proved on the side where it is continuous."""
    if not isinstance(part, sp.Expr) or isinstance(part, sp.atan2):
        return False
    return isinstance(part, sp.Piecewise) or any(hazard.kind == Kind.JUMP for hazard in hazards_at(part))


def _in_plain_functions(expr: sp.Expr) -> sp.Expr:
    expr = expr.replace(lambda part: isinstance(part, Scaled), Scaled.unscaled)
    return expr.replace(expm1, lambda x: sp.exp(x) - 1).replace(log1p, lambda x: sp.log(1 + x))


def _program_gap(root: Node, expr: sp.Expr, numbers: Mapping[Node, sp.Expr | None]) -> float:
    known = {**numbers, **{argument(variable.name): variable for variable in variables_of(expr)}}
    try:
        return identity_gap(_read_back(root, known), expr)
    except Unprovable:
        return math.inf


def _read_back(n: Node, known: dict[Node, sp.Expr | None]) -> sp.Expr:
    """The formula that a step computes. Both branches of an "either" must compute the same."""
    if n not in known and n.op == "either":
        if_true, if_false = (_read_back(branch, known) for branch in n.args[1:])
        _require_equal(if_true, if_false)
        known[n] = if_false
    if n not in known and n.op in _MEANINGS:
        known[n] = _MEANINGS[n.op](*(_read_back(arg, known) for arg in n.args))
    if known.get(n) is None:
        raise Unprovable
    return known[n]
