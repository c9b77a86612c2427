"""What SymPy is told of the variables' signs."""

from __future__ import annotations

from collections import Counter
from functools import cache

import sympy as sp

from foundsym.model import Variable
from foundsym.model.hazards import BINDERS, parts_of
from foundsym.model.variables import range_of, variable_for
from foundsym.prover.cells import opened
from foundsym.prover.signs import is_nonnegative, is_positive
from foundsym.prover.smoothness import with_branches_resolved
from foundsym.prover.substitution import outermost
from foundsym.support.errors import InputError


class OutsideDeclaredSign(InputError):
    """A variable runs where the sign of its declaration does not hold. SymPy has simplified by that sign already."""

    def __init__(self, message: str, variable: sp.Symbol | None = None) -> None:
        super().__init__(message)
        self.variable = variable


def interior(expr: sp.Basic) -> dict[sp.Symbol, sp.Symbol]:
    """Plain stand-ins for the variables that have a sign, now strictly so: for SymPy's own algorithms."""
    stand_ins, names = {}, Counter[str]()
    for symbol in sorted(expr.free_symbols, key=sp.default_sort_key):
        if symbol.is_nonnegative or symbol.is_nonpositive:
            names[symbol.name] += 1
            sign = "positive" if symbol.is_nonnegative else "negative"
            stand_ins[symbol] = _strict(symbol.name, names[symbol.name], sign, bool(symbol.is_integer))
    return stand_ins


@cache
def _strict(name: str, namesake: int, sign: str, is_integer: bool) -> sp.Symbol:
    return sp.Dummy(name, **{sign: True}, **({"integer": True} if is_integer else {}))


def with_open_ranges(expr: sp.Basic) -> dict[sp.Symbol, sp.Symbol]:
    """For each variable, the stand-in that the prover uses inside its range."""
    return {v: opened(v) for v in expr.free_symbols if isinstance(v, Variable)}


def inverse(stand_ins: dict[sp.Symbol, sp.Symbol]) -> dict[sp.Symbol, sp.Symbol]:
    return {new: old for old, new in stand_ins.items()}


def as_variables(expr: sp.Basic) -> dict[sp.Symbol, sp.Symbol]:
    """A Variable for each plain symbol, on the range that its assumptions give it."""
    found = {}
    for symbol in (each for each in expr.free_symbols if not isinstance(each, Variable)):
        low, high = range_of(symbol)
        ends = ("[" if low == 0 and not symbol.is_positive else "(") + (
            "]" if high == 0 and not symbol.is_negative else ")"
        )
        found[symbol] = variable_for(symbol, low, high, bool(symbol.is_integer)).with_ends(ends)
    return found


def hull_of(symbol: sp.Symbol, *ends: sp.Expr) -> Variable:
    """A stand-in for a bound variable, on an open range that holds all that lies between its `ends`."""
    if all(end.is_comparable for end in ends) and sp.Min(*ends) < sp.Max(*ends):
        return variable_for(symbol, sp.Min(*ends), sp.Max(*ends))
    low = 0 if all(end == sp.oo or is_nonnegative(end) for end in ends) else -sp.oo
    return variable_for(symbol, sp.S(low), sp.oo)


def require_declared_signs(expr: sp.Basic) -> None:
    """Raise OutsideDeclaredSign if the variable of an integral, a sum or a limit may leave its declared sign."""
    for node in (part for part in parts_of(expr) if isinstance(part, BINDERS)):
        if isinstance(node, sp.Limit):
            inner, x, target, side = node.args
            is_turned = target == 0 and str(side) != ("+" if x.is_nonnegative else "-")
            require_within_sign(x, [sp.S(-1 if x.is_nonnegative else 1) if is_turned else target])
        elif isinstance(node, sp.Derivative) or len(node.limits[-1]) != 3:
            inner = node.args[0]
        else:
            inner, (x, *ends) = outermost(node)
            require_within_sign(x, ends, is_counted=not isinstance(node, sp.Integral))
            inner = inner.xreplace({x: hull_of(x, *ends)}) if inner.has(*BINDERS) else inner
        require_declared_signs(inner)


def require_within_sign(x: sp.Symbol, places: list[sp.Expr], is_counted: bool = False) -> None:
    """With `is_counted`, a single value matters, so a positive variable must not be zero either."""
    way = 1 if x.is_nonnegative else -1 if x.is_nonpositive else 0
    keeps_sign = is_positive if is_counted and x.is_nonzero else is_nonnegative
    if way and not all(way * place == sp.oo or keeps_sign(with_branches_resolved(way * place)) for place in places):
        raise OutsideDeclaredSign(
            f"{x} may run past 0, out of its declared range, and SymPy has already simplified by its declared sign, "
            f"as in |{x}| = {way * x}; declare {x} with a range that holds its limits",
            x,
        )
