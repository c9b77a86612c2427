"""Putting values into an expression, without letting SymPy hide a part that has no value there."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import sympy as sp

from foundsym.model.hazards import BINDERS
from foundsym.prover.faults import NotReal, Singular, Unresolved
from foundsym.support.deadline import checkpoint

_MOST_BITS = 1_000_000  # of an exact power, which SymPy computes in one call that cannot be interrupted
_LARGEST_FACTORIAL = 20_000  # it has about a quarter of those bits


def substituted(expr: sp.Basic, values: Mapping[Any, sp.Expr], is_real: bool = False) -> sp.Basic:
    """`expr` with the `values` put in, from the inside out.

    Raises Singular where a part becomes infinite, though SymPy would take 1/(1/0) for 0; with `is_real`, NotReal
    where a part becomes complex; and Unresolved where a number would have millions of digits.
    """
    if expr in values or not expr.args:
        return values.get(expr, expr)
    if isinstance(expr, sp.Piecewise):
        return _in_cases(expr, values, is_real)
    if isinstance(expr, BINDERS):
        return _in_binder(expr, values, is_real)
    if expr.is_Pow and isinstance(expr.base, sp.gamma | sp.factorial) and expr.exp.is_negative:
        return expr.base.func(substituted(expr.base.args[0], values, is_real)) ** expr.exp  # zero at the poles
    args = [substituted(arg, values, is_real) for arg in expr.args]
    if all(new is old for new, old in zip(args, expr.args, strict=True)):
        return expr
    return rebuilt(expr, args, is_real)


def rebuilt(node: sp.Basic, args: Sequence[sp.Basic], is_real: bool) -> sp.Basic:
    """The operation of `node` on other arguments. It raises as `substituted` does."""
    checkpoint()
    if _is_huge(node, args):
        raise Unresolved("an exact value would have too many digits")
    if node.is_Pow and args[0] == 0:
        if args[1] == 0 and not (node.exp.is_integer or node.base == 0):
            raise Singular
        if not args[1].is_number:  # SymPy takes 0^(1 - a) for an infinity, whatever a is
            return sp.Pow(*args, evaluate=False)
    if isinstance(node, sp.Min | sp.Max) and any(arg.is_extended_real is False for arg in args):
        raise NotReal if is_real else Unresolved("a complex value is compared")
    value = node.func(*args)
    if node.is_Pow or node.is_Function:
        is_unbounded = value.has(sp.oo, -sp.oo) and not any(arg.has(sp.oo, -sp.oo) for arg in args)
        is_void = value.has(sp.zoo, sp.nan, sp.AccumBounds) and not value.has(sp.Piecewise)
        if is_unbounded or is_void:
            raise Singular
        if is_real and value.has(sp.I) and not any(arg.has(sp.I) for arg in args):
            raise NotReal if _is_plainly_imaginary(value) else Unresolved("a part may have no real value")
    return value


def _is_plainly_imaginary(value: sp.Expr) -> bool:
    """Unlike I*x, which is real at x = 0, and I**n."""
    imaginary = value.coeff(sp.I)
    return bool(imaginary.is_nonzero and not (value - sp.I * imaginary).has(sp.I))


def _in_cases(cases: sp.Piecewise, values: Mapping[Any, sp.Expr], is_real: bool) -> sp.Expr:
    """A branch that cannot be taken is not looked at. One that may be taken, and has no value, becomes NaN."""
    kept: list[tuple[sp.Basic, sp.Basic]] = []
    for branch, condition in cases.args:
        condition = _in_condition(condition, values, is_real)
        if condition == sp.true and not kept:
            return substituted(branch, values, is_real)
        if condition == sp.false:
            continue
        try:
            kept.append((substituted(branch, values, is_real), condition))
        except (Singular, NotReal):
            kept.append((sp.nan, condition))
        if condition == sp.true:
            break
    if not kept:
        raise NotReal("has no value")
    return sp.Piecewise(*kept)


def _in_condition(condition: sp.Basic, values: Mapping[Any, sp.Expr], is_real: bool) -> sp.Basic:
    try:
        return substituted(condition, values, is_real)
    except TypeError as error:  # SymPy's word for an inequality between complex numbers
        raise Unresolved("a complex value is compared") from error


def _in_binder(node: sp.Expr, values: Mapping[Any, sp.Expr], is_real: bool) -> sp.Expr:
    """The variable that it binds is left alone inside it. An empty sum has a value, whatever its terms are."""
    values = {symbol: value for symbol, value in values.items() if symbol in node.free_symbols}
    if not values:
        return node
    if isinstance(node, sp.Derivative) or any(len(limit) != 3 for limit in getattr(node, "limits", ())):
        if not all(values.get(x, x).is_Symbol for x in node.variables):
            raise Unresolved("a derivative has no variable left")
        return node.xreplace(values)
    inner, (bound, *ends) = (node.args[0], node.args[1:3]) if isinstance(node, sp.Limit) else outermost(node)
    ends = [substituted(end, values, is_real) for end in ends]
    if isinstance(node, sp.Sum | sp.Product) and ends[1] - ends[0] == -1:
        return sp.S.One if isinstance(node, sp.Product) else sp.S.Zero
    if isinstance(node, sp.Integral) and ends[0] == ends[1]:
        require_regular(inner, {**values, bound: bound})
        return sp.S.Zero
    is_captured = any(value.has(bound) for value in values.values())
    own = sp.Dummy(bound.name, **bound.assumptions0) if is_captured else bound
    inner = substituted(inner, {**values, bound: own}, is_real)
    return sp.Limit(inner, own, *ends, node.args[3]) if isinstance(node, sp.Limit) else node.func(inner, (own, *ends))


def require_regular(integrand: sp.Expr, values: Mapping[Any, sp.Expr]) -> None:
    """Raise Singular if it is. The mean of f over 0..a, with 1/a inside the integral, is 0/0 at a = 0, and not zero."""
    with suppress(NotReal, Unresolved):
        substituted(integrand, values)


def outermost(node: sp.Integral | sp.Sum | sp.Product) -> tuple[sp.Expr, sp.Tuple]:
    """What stands inside its last limits, and those limits."""
    *inner, last = node.limits
    return node.func(node.function, *inner) if inner else node.function, last


def _is_huge(node: sp.Basic, args: Sequence[sp.Basic]) -> bool:
    if node.is_Pow:
        scale, exponent = args[0].as_coeff_Mul()[0], args[1].as_coeff_Add()[0]
        bits = max(abs(scale.p), scale.q).bit_length() - 1 if scale.is_Rational else 0
        return bool(exponent.is_Rational and bits * abs(exponent) > _MOST_BITS)
    grows = isinstance(node, sp.factorial | sp.gamma | sp.binomial)
    return grows and any(arg.is_Rational and arg.q <= 2 and abs(arg) > _LARGEST_FACTORIAL for arg in args)
