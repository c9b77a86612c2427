"""What takes more than values: cases, integrals, sums, products, limits and derivatives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp
from lark import Token

from foundsym.model.hazards import hazards_in
from foundsym.reading.derivatives import derivative
from foundsym.reading.parts import Part, members, place_of, rule_of
from foundsym.reading.vocabulary import HIGHEST_DERIVATIVE, Misread

if TYPE_CHECKING:
    from foundsym.reading.builder import Builder

_OVER_RANGES = {"integral": sp.Integral, "sum": sp.Sum, "product": sp.Product}


def _piecewise(builder: Builder, name: Token, *branches: Part) -> sp.Expr:
    pairs = [members(branch, 2, "(value, condition)") for branch in branches]
    values = [builder.whole(value) for value, _ in pairs]
    later = replace(builder, needed=[])
    conditions = [(later if k else builder).test(part) for k, (_, part) in enumerate(pairs)]
    cases = sp.Piecewise(*zip(values, conditions, strict=True))
    # A later condition needs a value only where it is reached, so only what SymPy has dropped from it is noted.
    builder.needed.extend(need for need in later.needed if need.hazard not in hazards_in(cases))
    return cases


def _over_ranges(builder: Builder, name: Token, function: Part, *ranges: Part) -> sp.Expr:
    if not ranges:
        raise Misread(f"this needs its limits: {name.title()}(f, (x, a, b))", name.start_pos)
    limits = []
    for symbol, low, high in (members(each, 3, "(x, a, b)") for each in reversed(ranges)):
        ends = builder.value(low), builder.value(high)
        builder = builder.binding(symbol, is_integer=name != "integral")
        limits.append((builder.scope[symbol], *ends))
    body = builder.whole(function)
    if any(slope.has(sp.Piecewise) for slope in body.atoms(sp.Derivative)):  # SymPy would lose the jumps
        raise Misread("differentiate the cases one by one, and integrate or sum over each", place_of(function))
    return _OVER_RANGES[name](body, *reversed(limits))


def _limit(builder: Builder, name: Token, *parts: Part) -> sp.Expr:
    if len(parts) not in (3, 4) or (parts[3:] and (rule_of(parts[3]) != "SIDE" or parts[3] not in ("+", "-", "+-"))):
        raise Misread("a limit is written Limit(f, x, a), or Limit(f, x, a, '+')", name.start_pos)
    function, symbol, target, *side = parts
    declared = builder.scope.get(str(symbol))
    place = builder.value(target)
    inner = builder.binding(symbol, is_integer=bool(declared and declared.integer and place.is_infinite))
    return sp.Limit(inner.whole(function), inner.scope[symbol], place, str(*side or ["+-"]))


def _derivative(builder: Builder, name: Token, function: Part, *parts: Part) -> sp.Expr:
    listed = (part.children[1:] if rule_of(part) == "group" else [part] for part in parts)
    by = [builder.value(part) for pair in listed for part in pair]
    if not _are_variables_and_orders(by):
        pattern = f"diff(f, x) or diff(f, x, 2), with x not an integer and an order up to {HIGHEST_DERIVATIVE}"
        raise Misread(f"a derivative is written {pattern}", name.start_pos)
    inner = replace(builder, improper=set())  # the terms of a sum may change
    inner.refuse_losses(f := inner.value(function), function)
    return derivative(f, by, builder.is_complex)


def _are_variables_and_orders(by: Sequence[sp.Expr]) -> bool:
    is_variable = [each.is_Symbol and not each.is_integer for each in by]
    is_order = [bool(each.is_Integer and 0 <= each <= HIGHEST_DERIVATIVE) for each in by]
    return bool(by) and all(is_variable[k] or (is_order[k] and k and is_variable[k - 1]) for k in range(len(by)))


FORM_BUILDERS: dict[str, Callable[..., sp.Expr]] = {
    "piecewise": _piecewise,
    "limit": _limit,
    "diff": _derivative,
    "derivative": _derivative,
    **dict.fromkeys(_OVER_RANGES, _over_ranges),
}
