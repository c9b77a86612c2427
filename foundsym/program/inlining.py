"""atan, logarithms and powers as plain arithmetic and selections, which a compiler can vectorize, unlike libm."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from functools import cache
from typing import Any

from mpmath import mp

from foundsym.program.nodes import ONE, Form, Node, constant, node, polynomial, rebuilt
from foundsym.program.wide import LN2_HIGH, LN2_LOW

_ZERO, _NAN = constant(0), constant(math.nan)


def inlined(form: Form, operations: Collection[str]) -> Form:
    return rebuilt(form, lambda n, args: _RULES[n.op](*args) if n.op in operations else None)


@cache
def _fitted(function: Callable[[Any], Any], low: float, high: float, count: int) -> list[float]:
    with mp.workprec(150):
        return [float(c) for c in mp.chebyfit(function, [low, high], count)]


def _atan_tail(square: Any) -> Any:
    return (mp.atan(mp.sqrt(square)) / mp.sqrt(square) - 1) / square


def _log2_ratio(square: Any) -> Any:
    return 2 * mp.atanh(mp.sqrt(square)) / mp.sqrt(square) / mp.ln2


def _exp2_tail(x: Any) -> Any:
    return mp.expm1(x * mp.ln2) / x


def _log_tail(square: Any) -> Any:
    return (2 * mp.atanh(mp.sqrt(square)) / mp.sqrt(square) - 2) / square


def _atan(ratio: Node) -> Node:
    """The angle is brought within pi/8 of 0, pi/4 or pi/2 by one division, which takes in a divisor of its own."""
    fused = ratio.op == "div" and ratio.args[0].op == "const" and 1e-100 < ratio.args[0].value < 1e100
    signed = ratio.args[1] if fused else ratio
    y, x = (ratio.args[0], node("abs", signed)) if fused else (node("abs", signed), ONE)
    slope = constant(math.sqrt(2) - 1)
    steep, level = node("lt", x, node("mul", slope, y)), node("le", y, node("mul", slope, x))

    def chosen(if_steep: Node, if_level: Node, otherwise: Node) -> Node:
        return node("where", steep, if_steep, node("where", level, if_level, otherwise))

    z = node("div", chosen(node("neg", x), y, node("sub", y, x)), chosen(y, x, node("add", y, x)))
    square = node("mul", z, z)
    rest = node("add", z, node("mul", node("mul", z, square), polynomial(square, _fitted(_atan_tail, 0, 0.1716, 11))))
    angle = node("add", chosen(constant(math.pi / 2), _ZERO, constant(math.pi / 4)), rest)
    return _odd(signed, angle)


def _odd(x: Node, size: Node) -> Node:
    """An odd function from its value at |x|. A zero's sign counts, since it may be all that an underflow has left."""
    return node("mul", node("side", x), size)


def _power(x: Node, exponent: Node) -> Node | None:
    """For a small, fixed, fractional exponent y: with x = m 2^k, it is 2^(y k + y log2 m).

    y is split so that y k is exact, and powers of one base share their logarithm.
    """
    y = exponent.value
    if exponent.op != "const" or not 0 < y < 4 or y.is_integer():
        return None
    k = node("binade", x)
    m = node("scaled", x, node("neg", k))
    z = node("div", node("sub", m, ONE), node("add", m, ONE))
    log_m = node("mul", z, polynomial(node("mul", z, z), _fitted(_log2_ratio, 0, 0.0295, 8)))
    coarse = round(y * 2**30) / 2**30
    exact = node("mul", constant(coarse), k)
    small = node("add", node("mul", constant(y - coarse), k), node("mul", exponent, log_m))
    whole = node("floor", node("add", node("add", exact, small), constant(0.5)))
    part = node("add", node("sub", exact, whole), small)
    value = node(
        "scaled", node("add", ONE, node("mul", part, polynomial(part, _fitted(_exp2_tail, -0.5, 0.5, 12)))), whole
    )
    ordinary = node("and", node("lt", _ZERO, x), node("lt", x, constant(math.inf)))
    return node("where", ordinary, value, node("where", node("lt", x, _ZERO), _NAN, x))


def _log(x: Node, correction: Node = _ZERO) -> Node:
    """With x = (1 + f) 2^k and z = f/(2 + f), log(1 + f) is f - z (f - tail): the rounded part is the smaller."""
    k = node("binade", x)
    f = node("sub", node("scaled", x, node("neg", k)), ONE)
    z = node("div", f, node("add", f, constant(2)))
    square = node("mul", z, z)
    tail = node("mul", square, polynomial(square, _fitted(_log_tail, 0, 0.0295, 8)))
    small = node(
        "sub", node("add", node("mul", constant(LN2_LOW), k), correction), node("mul", z, node("sub", f, tail))
    )
    value = node("add", node("mul", constant(LN2_HIGH), k), node("add", f, small))
    at_ends = node("where", node("eq", x, _ZERO), constant(-math.inf), node("where", node("lt", _ZERO, x), x, _NAN))
    return node("where", node("and", node("lt", _ZERO, x), node("lt", x, constant(math.inf))), value, at_ends)


def _log1p(x: Node, extra: Node = _ZERO) -> Node:
    """What the sum 1 + x loses is put back to first order."""
    rounded = node("add", ONE, x)
    return _log(rounded, node("add", node("div", node("sub", x, node("sub", rounded, ONE)), rounded), extra))


def _asinh(x: Node) -> Node:
    size = node("abs", x)
    square, is_huge = node("mul", x, x), node("lt", constant(1e150), size)
    excess = node("div", square, node("add", ONE, node("sqrt", node("add", ONE, square))))
    inner = node("where", is_huge, size, node("add", size, excess))
    value = _log1p(inner, node("where", is_huge, constant(math.log(2)), _ZERO))
    return _odd(x, value)


_RULES: dict[str, Callable[..., Node | None]] = {
    "atan": _atan,
    "pow": _power,
    "log": _log,
    "log1p": lambda x: node("where", node("eq", x, _ZERO), x, _log1p(x)),  # with the sign of that zero
    "asinh": _asinh,
}
